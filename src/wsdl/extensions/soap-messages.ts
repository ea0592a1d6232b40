// Which parts of a message go where in the envelope.
import type { Element } from "@xmldom/xmldom";
import { attributeNode, childElements, token } from "../../documents/dom.js";
import { words } from "../../xsd/syntax.js";
import type { WSDLMessage, WSDLPart } from "../model.js";
import type { NameTable, Warn } from "../name-table.js";
import { MIME_NS } from "./mime-keys.js";
import type { SoapBinding, SoapHeader, SoapMessage } from "./soap-keys.js";

const VERSIONS = new Map<string | null, SoapBinding["version"]>([
  ["http://schemas.xmlsoap.org/wsdl/soap/", "1.1"],
  ["http://schemas.xmlsoap.org/wsdl/soap12/", "1.2"],
]);

/** `undefined` for an element that is not of a SOAP binding. */
export function soapVersionOf(
  element: Element,
): SoapBinding["version"] | undefined {
  return VERSIONS.get(element.namespaceURI);
}

export interface MessageScope {
  readonly messages: NameTable<WSDLMessage>;
  readonly warn: Warn;
  /** What holds where the binding does not say. */
  readonly defaults: Pick<SoapMessage, "use" | "namespace">;
}

/** Reads the SOAP children of an input, output or fault. */
export function readSoapMessage(
  message: WSDLMessage,
  elements: readonly Element[],
  scope: MessageScope,
): SoapMessage {
  const named = (...names: string[]): Element[] =>
    elements.filter(({ localName }) => names.includes(localName!));
  const [body] = named("body", "fault");
  const use = (body && useOf(body, scope.warn)) ?? scope.defaults.use;
  // An empty one means no namespace, unlike one that is left out.
  const namespace =
    body?.getAttribute("namespace")?.trim() ?? scope.defaults.namespace;

  const headers = new Map<WSDLPart, SoapHeader>();
  for (const element of named("header")) {
    const part = headerPart(element, message, scope);
    if (!part || headers.has(part)) continue;
    headers.set(part, {
      part,
      use: useOf(element, scope.warn) ?? use,
      namespace: token(element, "namespace") ?? namespace,
    });
  }
  const listed = body && listedParts(body, message, scope.warn);
  return {
    use,
    namespace,
    body: (listed ?? message.parts).filter(
      (part) => listed || !headers.has(part),
    ),
    headers: [...headers.values()],
    unbound: message.parts.filter(
      (part) => listed && !(listed.includes(part) || headers.has(part)),
    ),
  };
}

/** What a MIME multipart holds. Any other element stands for itself. */
export function withinMultipart(element: Element): Element[] {
  return element.namespaceURI === MIME_NS &&
    (element.localName === "multipartRelated" || element.localName === "part")
    ? childElements(element).flatMap(withinMultipart)
    : [element];
}

/** An attribute with a fixed set of values, in any case. */
export function oneOf<T extends string>(
  element: Element,
  name: string,
  values: readonly T[],
  warn: Warn,
): T | undefined {
  const text = token(element, name);
  const value = values.find((value) => value === text?.toLowerCase());
  if (text && !value) {
    const message = `${name}="${text}" is not ${values.join(" or ")}, and is ignored.`;
    warn("INVALID_ATTRIBUTE", message, attributeNode(element, name));
  }
  return value;
}

function useOf(element: Element, warn: Warn): SoapMessage["use"] | undefined {
  return (
    oneOf(element, "use", ["literal", "encoded"], warn) ??
    (token(element, "encodingStyle") ? "encoded" : undefined)
  );
}

/** A prefix on a part's name is a common slip. */
export function partNamed(
  message: WSDLMessage,
  text: string,
): WSDLPart | undefined {
  const find = (name: string): WSDLPart | undefined =>
    message.parts.find((part) => part.name === name);
  return find(text) ?? find(text.slice(text.indexOf(":") + 1));
}

function listedParts(
  body: Element,
  message: WSDLMessage,
  warn: Warn,
): WSDLPart[] | undefined {
  if (!body.hasAttribute("parts")) return undefined;
  const names = words(body.getAttribute("parts")?.replaceAll(",", " "));
  const parts = new Set(names.map((name) => partNamed(message, name)));
  const listed = message.parts.filter((part) => parts.has(part));
  if (!parts.has(undefined)) return listed;
  const unknown = names.filter((name) => !partNamed(message, name));
  const rest = listed.length > 0 ? "the others" : "all its free parts";
  warn(
    "UNRESOLVED_REFERENCE",
    `The message ${message.name.localName} has no part ${unknown.join(" or ")}; the body holds ${rest}.`,
    attributeNode(body, "parts"),
  );
  return listed.length > 0 ? listed : undefined;
}

function headerPart(
  element: Element,
  own: WSDLMessage,
  { messages, warn }: MessageScope,
): WSDLPart | undefined {
  const lost = "the header is left out";
  const message = token(element, "message")
    ? messages.resolve(element, "message", lost)
    : own;
  if (!message) return undefined;
  const name = token(element, "part") ?? token(element, "parts") ?? "";
  const part = partNamed(message, name);
  if (part) return part;
  const only =
    message !== own && message.parts.length === 1
      ? message.parts[0]
      : undefined;
  warn(
    "UNRESOLVED_REFERENCE",
    `The message ${message.name.localName} has no part "${name}", so ${only ? `its only part, ${only.name}, is used` : lost}.`,
    attributeNode(element, "part"),
  );
  return only;
}
