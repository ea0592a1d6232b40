// What the extensions that act on assertions have in common.
import { effectivePolicy } from "../extensions/policy-keys.js";
import type {
  PolicyAlternative,
  PolicyAssertion,
} from "../extensions/policy-keys.js";
import { soapBinding } from "../extensions/soap-keys.js";
import type {
  FeatureReference,
  WSDLBinding,
  WSDLFeatureHolder,
  WSDLModel,
  WSDLObject,
} from "../model.js";

/** What gets a client: a SOAP port, or a SOAP binding that has none. */
export interface Endpoint {
  readonly name: string;
  readonly holder: WSDLFeatureHolder;
  readonly binding: WSDLBinding;
}

export function endpointsOf({ services, bindings }: WSDLModel): Endpoint[] {
  const ports = services.flatMap((service) => service.ports);
  const served = new Set(ports.map((port) => port.binding));
  return [
    ...ports.map((it) => ({ name: it.name, holder: it, binding: it.binding })),
    ...bindings
      .filter((it) => !served.has(it))
      .map((it) => ({ name: it.name.localName, holder: it, binding: it })),
  ].filter(({ binding }) => binding.get(soapBinding));
}

/** No policy asks for nothing, and one that cannot be met is reported elsewhere. */
export function alternativesOf(
  subject: WSDLObject | undefined,
): readonly PolicyAlternative[] {
  const alternatives = subject?.get(effectivePolicy)?.alternatives;
  return alternatives?.length ? alternatives : [[]];
}

/** The assertions that pass `test`, marked as understood, and whether each alternative has one. */
export function claim(
  subject: WSDLObject,
  test: (assertion: PolicyAssertion) => boolean,
): { found: PolicyAssertion[]; required: boolean } {
  const each = alternativesOf(subject).map((it) => it.filter(test));
  const found = [...new Set(each.flat())];
  for (const assertion of found) assertion.understood = true;
  return { found, required: each.every(({ length }) => length > 0) };
}

/** Adds one of the runtime's features, unless another extension has. */
export function switchOn(
  { holder, binding }: Endpoint,
  feature: Omit<FeatureReference, "module"> & { module?: string },
): void {
  const all = [...binding.features, ...holder.features];
  if (!all.some(({ name }) => name === feature.name))
    holder.addFeature({ module: "wsimport/runtime", ...feature });
}
