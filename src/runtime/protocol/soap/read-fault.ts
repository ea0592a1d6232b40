import { childElements, textOf } from "../../xml/api.js";
import type { XmlElement } from "../../xml/element.js";
import { XML_NS } from "../../xml/names.js";
import type { QName } from "../../xml/names.js";
import type { SoapFaultInit } from "../../pipeline/message/fault.js";
import type { Message } from "../../pipeline/message/message.js";

/**
 * What a fault says.
 *
 * @inline
 */
export interface FaultParts extends SoapFaultInit<XmlElement[] | undefined> {
  /** The text for people. */
  readonly reason: string;
}

/** The child elements, each holding all the prefixes that are in its scope. */
function children(parent: XmlElement | undefined): XmlElement[] {
  return (parent ? childElements(parent) : []).map((child) => ({
    ...child,
    namespaces: { ...parent?.namespaces, ...child.namespaces },
  }));
}

/**
 * Finds a Fault's child leniently, since servers qualify the names, change
 * their case and mix the two versions.
 */
function child(
  parent: XmlElement | undefined,
  ...lowerCaseNames: string[]
): XmlElement | undefined {
  return children(parent).find((it) =>
    lowerCaseNames.includes(it.localName.toLowerCase()),
  );
}

function text(element: XmlElement | undefined): string | undefined {
  return element && textOf(element);
}

/** Reads `value` as a QName in the scope of `element`, however it is flawed. */
export function lenientQName(value: string, element?: XmlElement): QName {
  const name = value.trim();
  const colon = name.indexOf(":");
  const prefix = name.slice(0, Math.max(colon, 0));
  const scope = element?.namespaces ?? {};
  return {
    namespace: (Object.hasOwn(scope, prefix) && scope[prefix]) || "",
    localName: name.slice(colon + 1),
  };
}

function codeValue(code: XmlElement | undefined): [QName, string] {
  const value = child(code, "value") ?? code;
  const raw = text(value)?.trim() ?? "";
  return [lenientQName(raw, value), raw];
}

function reasonText(reason: XmlElement | undefined): string {
  const texts = children(reason).filter((it) => it.localName === "Text");
  const english = texts.find(({ attributes }) =>
    attributes.some((it) => it.namespace === XML_NS && /^en\b/i.test(it.value)),
  );
  return text(english ?? texts[0] ?? reason) ?? "";
}

/** Takes apart a message whose `isFault` is true, of either version. */
export function readFault(message: Message): FaultParts {
  const [element] = message.payload();
  const code = child(element, "faultcode", "code");
  const [faultCode, rawCode] = codeValue(code);
  const subcodes: QName[] = [];
  for (let it = child(code, "subcode"); it; it = child(it, "subcode"))
    subcodes.push(codeValue(it)[0]);
  const detailElement = child(element, "detail");
  const detail = children(detailElement);
  const detailText = detailElement?.children
    .filter((it) => typeof it === "string")
    .join("")
    .trim();
  return {
    reason: reasonText(child(element, "faultstring", "reason")),
    faultCode,
    rawCode,
    subcodes,
    role: text(child(element, "faultactor", "role"))?.trim(),
    node: text(child(element, "node"))?.trim(),
    detail: detail.length > 0 ? detail : undefined,
    detailText: detailText || undefined,
    element,
    headers: message.headers.items.map((header) => header.toElement()),
  };
}
