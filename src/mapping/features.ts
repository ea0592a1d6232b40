import type { Diagnostics } from "../documents/diagnostics.js";
import { soapBinding } from "../wsdl/extensions/soap-keys.js";
import type { FeatureReference } from "../wsdl/model.js";
import type { NamedPort } from "./ports.js";

const TCP_ADDRESS = /^vnd\.sun\.ws\.tcp:/i;

/** A port's defaults: what extensions added, and the transport that its address needs. */
export function featuresOf(
  { binding, port }: NamedPort,
  platform: "node" | "web" | undefined,
  diagnostics: Diagnostics,
): FeatureReference[] {
  const features = [...binding.features, ...(port?.features ?? [])];
  if (
    !port ||
    !TCP_ADDRESS.test(port.address ?? "") ||
    !binding.get(soapBinding) ||
    features.some(({ name }) => name === "tcp")
  )
    return features;
  if (platform !== "web")
    return [...features, { module: "wsimport/runtime/tcp", name: "tcp" }];
  // An error would cost the contract's other ports too.
  diagnostics.report(
    "UNSUPPORTED_PLATFORM",
    `The port ${port.name} has a SOAP/TCP address, which the web platform cannot call.`,
    port.location,
    "Give its client an HTTP endpoint, choose another port with --port, or use --platform node.",
  );
  return features;
}
