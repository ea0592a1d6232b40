// The parts that the messages of WS-Trust have in common, read and written.
import { childElements, readFault, sameName, textOf } from "../../../spi.js";
import type { Message, QName, XmlElement } from "../../../spi.js";
import {
  attribute,
  bytesOf,
  element,
  optionalChild,
  refused,
  requiredChild,
  withAttribute,
} from "../elements.js";
import { detach } from "../envelope.js";
import { wsse, wsu } from "../names.js";
import { timeOf } from "../timestamp.js";
import type { Vocabulary } from "./versions.js";

/** The text of a child that may be absent. */
export function childText(parent: XmlElement, name: QName): string | undefined {
  const child = optionalChild(parent, name);
  return child && textOf(child).trim();
}

/** The element inside a wrapper such as RequestedSecurityToken, with all the namespaces in its scope. */
export function wrapped(
  parent: XmlElement,
  name: QName,
): XmlElement | undefined {
  const wrapper = optionalChild(parent, name);
  const [first] = wrapper ? childElements(wrapper) : [];
  return first && detach(first, detach(wrapper!, parent));
}

export function entropyElement(
  { wst, uri }: Vocabulary,
  bytes: Uint8Array,
): XmlElement {
  return element(wst("Entropy"), {}, [
    element(wst("BinarySecret"), { Type: uri("Nonce") }, bytes),
  ]);
}

/** One side's share of a computed key. */
export function entropyOf(
  parent: XmlElement,
  { wst }: Vocabulary,
): Uint8Array | undefined {
  const entropy = optionalChild(parent, wst("Entropy"));
  return entropy && bytesOf(requiredChild(entropy, wst("BinarySecret")));
}

/** The stated size of a key, in bytes. */
export function keyBytesOf(
  parent: XmlElement,
  { wst }: Vocabulary,
): number | undefined {
  const text = childText(parent, wst("KeySize"));
  if (text === undefined) return undefined;
  const bytes = Number(text) / 8;
  if (Number.isInteger(bytes) && bytes >= 16 && bytes <= 64) return bytes;
  throw refused("KeySize must be a multiple of 8 from 128 to 512.");
}

/** When a token begins and ends, by its issuer's clock. */
export interface Lifetime {
  readonly created: number | undefined;
  readonly expires: number | undefined;
}

export function lifetimeOf(
  response: XmlElement,
  { wst }: Vocabulary,
): Lifetime {
  const lifetime = optionalChild(response, wst("Lifetime"));
  const [created, expires] = ["Created", "Expires"].map((name) => {
    const time = optionalChild(lifetime, wsu(name));
    return time && timeOf(time);
  });
  return { created, expires };
}

/** The RequestSecurityTokenResponse of a reply, whether or not a collection holds it. */
export function responseIn(reply: Message, { wst }: Vocabulary): XmlElement {
  const name = wst("RequestSecurityTokenResponse");
  const [top] = reply.payload();
  if (top && sameName(top, name)) return top;
  const [first] =
    top && sameName(top, wst("RequestSecurityTokenResponseCollection"))
      ? childElements(top, name)
      : [];
  if (first) return detach(first, top!);
  throw refused(
    `The reply has no RequestSecurityTokenResponse in the namespace ${name.namespace}. Check the version.`,
  );
}

/** A security context, and which of its keys is meant. Only a renewed key has an instance. */
export interface ContextName {
  readonly identifier: string;
  readonly instance: string | undefined;
}

export function nameInToken(
  token: XmlElement,
  { wsc }: Vocabulary,
): ContextName {
  return {
    identifier: textOf(requiredChild(token, wsc("Identifier"))).trim(),
    instance: childText(token, wsc("Instance")),
  };
}

/** Reads a SecurityTokenReference to a context that is not in the message. */
export function nameInReference(holder: XmlElement): ContextName {
  const reference = requiredChild(holder, wsse("Reference"));
  return {
    identifier: attribute(reference, "URI") ?? "",
    instance: reference.attributes.find((it) => it.localName === "Instance")
      ?.value,
  };
}

/** A SecurityTokenReference to a context, by its identifier or by `#` and its token's id. */
export function contextReference(
  { wsc, contextType }: Vocabulary,
  URI: string,
  instance?: string,
): XmlElement {
  const reference = element(wsse("Reference"), { URI, ValueType: contextType });
  return element(wsse("SecurityTokenReference"), {}, [
    instance ? withAttribute(reference, wsc("Instance"), instance) : reference,
  ]);
}

/** The code that says most about a fault: SOAP 1.2's first subcode, or SOAP 1.1's only code. */
export function specificCode(fault: Message): QName | undefined {
  const { faultCode, subcodes = [] } = readFault(fault);
  return subcodes[0] ?? faultCode;
}
