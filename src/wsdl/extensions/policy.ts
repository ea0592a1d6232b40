import type { Element } from "@xmldom/xmldom";
import type { DocumentSet } from "../../documents/document-set.js";
import type {
  WSDLParserExtension,
  WSDLParserExtensionContext,
} from "../extension.js";
import type { WSDLModel, WSDLObject } from "../model.js";
import { Normalizer } from "../policy/normal-form.js";
import { PolicyIndex } from "../policy/references.js";
import { hasFlag, isPolicy, referencedUris } from "../policy/syntax.js";
import { effectivePolicy, unreadPolicy } from "./policy-keys.js";

const SHOWN = 6;

const POINTS = [
  "message",
  "portType",
  "portTypeOperation",
  "portTypeOperationInput",
  "portTypeOperationOutput",
  "portTypeOperationFault",
  "binding",
  "bindingOperation",
  "bindingOperationInput",
  "bindingOperationOutput",
  "bindingOperationFault",
  "service",
  "port",
] as const;

/** Each subject, and then the others whose policies count for it. */
function* subjectsOf({
  bindings,
  services,
}: WSDLModel): Iterable<WSDLObject[]> {
  for (const binding of bindings) {
    yield [binding, binding.portType];
    for (const bound of binding.operations) {
      const { operation, input, output, faults } = bound;
      yield [bound, operation];
      yield [input, operation.input, input.message];
      if (output) yield [output, operation.output!, output.message];
      for (const [index, fault] of faults.entries())
        yield [fault, operation.faults[index]!, fault.message];
    }
  }
  for (const service of services)
    for (const port of service.ports)
      yield [port, port.binding, port.binding.portType, service];
}

function warnOfUnknown(
  elements: readonly Element[],
  context: WSDLParserExtensionContext,
): void {
  if (elements.length === 0) return;
  const names = [...new Set(elements.map((it) => it.localName!))].sort();
  const more = names.length - SHOWN;
  context.report(
    "UNSUPPORTED_POLICY",
    `The generated code does not act on the contract's policy: ${names.slice(0, SHOWN).join(", ")}${more > 0 ? ` and ${more} more` : ""}.`,
    elements[0],
    "Where the service enforces it, give the client the credentials, headers or features that it asks for.",
  );
}

/**
 * Puts effective policies on the model. It comes after the extensions that act
 * on them, so that it can warn, once, of the assertions that they left.
 */
export function policyExtension(documents: DocumentSet): WSDLParserExtension {
  const attached = new Map<WSDLObject, Element[]>();
  const defined: Element[] = [];
  const unread: Element[] = [];
  let normalizer: Normalizer | undefined;

  const attach = (object: WSDLObject, element: Element): void => {
    if (!attached.get(object)?.push(element)) attached.set(object, [element]);
  };
  const onAttributes = (object: WSDLObject, element: Element): void => {
    if (referencedUris(element).length > 0) attach(object, element);
  };
  const onElement = (object: WSDLObject, element: Element): boolean => {
    if (isPolicy(element)) attach(object, element);
    return isPolicy(element);
  };

  return {
    name: "policy",
    ...Object.fromEntries(
      POINTS.flatMap((point) => [
        [`${point}Attributes`, onAttributes],
        [`${point}Elements`, onElement],
      ]),
    ),
    definitionsElements(_, element) {
      if (isPolicy(element, "Policy")) defined.push(element);
      else if (isPolicy(element, "PolicyAttachment")) unread.push(element);
      return isPolicy(element);
    },

    finished(model, context) {
      if (attached.size + defined.length === 0) return;
      normalizer = new Normalizer(new PolicyIndex(documents), (message, at) =>
        context.report("INVALID_POLICY", message, at),
      );
      const impossible = new Set<Element>();
      for (const group of subjectsOf(model)) {
        const elements = group.flatMap((it) => attached.get(it) ?? []);
        const alternatives = elements[0] && normalizer.merge(elements);
        const isRead =
          !elements[0] ||
          (alternatives?.[0] &&
            !elements.some((it) => normalizer!.isIncomplete(it)));
        // A PolicyAttachment may be for any subject.
        if (!isRead || unread[0]) group[0]!.set(unreadPolicy, true);
        if (!alternatives) continue;
        group[0]!.set(effectivePolicy, { alternatives });
        if (alternatives.length === 0) impossible.add(elements[0]!);
      }
      for (const element of impossible)
        context.report(
          "INVALID_POLICY",
          "This policy has no alternative, so it is ignored.",
          element,
        );
      for (const policy of defined) normalizer.merge([policy]);
    },

    postFinished(_, context) {
      const unknown = [...(normalizer?.assertions ?? [])]
        .filter(([, copies]) => !copies.some((it) => it.understood))
        .map(([element]) => element)
        .filter((it) => !hasFlag(it, "Ignorable"));
      warnOfUnknown([...unknown, ...unread], context);
    },
  };
}
