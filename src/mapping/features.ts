import type { Diagnostics } from "../documents/diagnostics.js";
import { wcfTransportOf } from "../runtime/transport/wcf-transports.js";
import { soapBinding } from "../wsdl/extensions/soap-keys.js";
import type { FeatureReference, WSDLModel } from "../wsdl/model.js";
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

/** Warns of a port on a transport of WCF's own, and names the HTTP ports with the same operations. */
export function warnOfWcfTransport(
  { binding, port }: NamedPort,
  { services }: WSDLModel,
  diagnostics: Diagnostics,
): void {
  const transport = wcfTransportOf(port?.address ?? "");
  if (!port || !transport) return;
  const others = services
    .flatMap(({ ports }) => ports)
    .filter((it) => it.binding.portType === binding.portType)
    .filter((it) => /^https?:/i.test(it.address ?? ""))
    .map((it) => it.name);
  diagnostics.report(
    "UNSUPPORTED_BINDING",
    `The port ${port.name} uses ${transport}, which wsimport does not support.`,
    port.location,
    others.length > 0
      ? `The same operations are served over HTTP: use ${others.join(" or ")}, and leave this port out with --port.`
      : "The contract has no HTTP port for its operations. Ask the service's owner for a basicHttpBinding or wsHttpBinding endpoint.",
  );
}
