import type { Element } from "@xmldom/xmldom";
import { childElements, isTrue } from "../../documents/dom.js";
import { WSDL_NS } from "../../xsd/namespaces.js";
import { detached } from "../detached.js";
import type { WSDLParserExtension } from "../extension.js";
import type { WSDLObject } from "../model.js";
import { claim, endpointsOf, switchOn } from "../policy/subjects.js";
import { explicitAction, portReference } from "./addressing-keys.js";
import type { PolicyAssertion } from "./policy-keys.js";

/** Its metadata (wsam), its WSDL binding (wsaw) and that one's drafts. */
const W3C_NS =
  /^http:\/\/www\.w3\.org\/200\d\/\d\d\/addressing(\/metadata|\/wsdl)?$/;
const SUBMISSION_NS =
  /^http:\/\/schemas\.xmlsoap\.org\/ws\/2004\/(08\/addressing(\/policy)?|09\/policy\/addressing)$/;

const isOurs = (namespace: string | null): boolean =>
  W3C_NS.test(namespace ?? "") || SUBMISSION_NS.test(namespace ?? "");

const isSwitch = ({ namespaceURI, localName }: Element): boolean =>
  /^(Using)?Addressing$/.test(localName!) && isOurs(namespaceURI);

function readAction(message: WSDLObject, element: Element): void {
  const action = Array.from(element.attributes)
    .find((it) => it.localName === "Action" && isOurs(it.namespaceURI))
    ?.value.trim();
  if (action) message.set(explicitAction, action);
}

function parametersOf(reference: Element): string[] {
  return childElements(reference)
    .filter((it) => it.namespaceURI === reference.namespaceURI)
    .filter((it) => /^Reference(Parameters|Properties)$/.test(it.localName!))
    .flatMap(childElements)
    .map(detached);
}

/** Whether the assertions leave only one kind of address for responses. */
function onlyResponses(
  assertions: readonly PolicyAssertion[],
): "anonymous" | "nonAnonymous" | undefined {
  const all = (localName: string): boolean =>
    assertions.length > 0 &&
    assertions.every(
      ({ nested }) =>
        nested?.length === 1 && nested[0]!.name.localName === localName,
    );
  if (all("AnonymousResponses")) return "anonymous";
  return all("NonAnonymousResponses") ? "nonAnonymous" : undefined;
}

/** Reads actions, and switches `addressing()` on where a policy, `UsingAddressing` or a port's reference asks. */
export function addressingExtension(): WSDLParserExtension {
  const direct = new Map<WSDLObject, Element>();
  const readSwitch = (object: WSDLObject, element: Element): boolean => {
    if (isSwitch(element)) direct.set(object, element);
    return isSwitch(element);
  };
  const readReference = (port: WSDLObject, element: Element): boolean => {
    const found =
      element.localName === "EndpointReference" && isOurs(element.namespaceURI);
    if (found) port.set(portReference, element);
    return found;
  };
  return {
    name: "addressing",
    portTypeOperationInputAttributes: readAction,
    portTypeOperationOutputAttributes: readAction,
    portTypeOperationFaultAttributes: readAction,
    bindingElements: readSwitch,
    portElements: (port, it) => readSwitch(port, it) || readReference(port, it),

    postFinished(model, context) {
      for (const endpoint of endpointsOf(model)) {
        const { holder, binding, name } = endpoint;
        const policy = claim(holder, (it) => isSwitch(it.element));
        const marks = [holder, binding].flatMap((it) => direct.get(it) ?? []);
        const elements = [...policy.found.map((it) => it.element), ...marks];
        const reference = holder.get(portReference);
        const parameters = reference ? parametersOf(reference) : [];
        if (elements.length === 0) {
          if (parameters.length === 0) continue;
          elements.push(reference!);
        }
        const w3c = elements.filter((it) => W3C_NS.test(it.namespaceURI!));
        const required =
          policy.required ||
          marks.some((it) => isTrue(it.getAttributeNS(WSDL_NS, "required")));
        const responses = onlyResponses(policy.found);
        const options = {
          // With both, a client sends W3C's and a server takes either.
          ...(w3c.length === 0 && { version: "submission" }),
          ...(w3c.length === elements.length && { version: "w3c" }),
          ...(required && { required }),
          ...(responses && { responses }),
          ...(parameters.length > 0 && { parameters }),
        };
        switchOn(endpoint, { name: "addressing", options });
        if (
          responses === "nonAnonymous" &&
          binding.operations.some((it) => it.output)
        ) {
          context.report(
            "UNSUPPORTED_OPERATION",
            `${name} sends replies only to an address of the caller's, and a generated client cannot wait for them there.`,
            elements[0],
            "Send with a Dispatch's invokeOneWay and addressing({ replyTo }), and serve that address with a provider.",
          );
        }
      }
    },
  };
}
