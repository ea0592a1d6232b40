// The addressing headers of a message, read and written.
import { attributeOf, createHeader, sameName, textOf } from "../../spi.js";
import type { Header, Message, PacketKey } from "../../spi.js";
import type { Invalidity } from "./faults.js";
import { readReference, referenceElement } from "./reference.js";
import type { EndpointReference } from "./reference.js";
import {
  addressingNamespace,
  addressingVersionOf,
  wsaElement,
  wsaName,
  WSA_NS,
} from "./versions.js";
import type { AddressingVersion } from "./versions.js";

/** The WS-Addressing headers of a message. */
export interface AddressingHeaders {
  /** The version of WS-Addressing that the headers use. */
  readonly version: AddressingVersion;
  /** The destination, from `wsa:To`. */
  readonly to?: string | undefined;
  /** The message's purpose, from `wsa:Action`. */
  readonly action?: string | undefined;
  /** The message's id, from `wsa:MessageID`. */
  readonly messageId?: string | undefined;
  /** The id of the message that this one answers. */
  readonly relatesTo?: string | undefined;
  /** The sender, from `wsa:From`. */
  readonly from?: EndpointReference | undefined;
  /** Where the reply should go, from `wsa:ReplyTo`. */
  readonly replyTo?: EndpointReference | undefined;
  /** Where a fault should go, from `wsa:FaultTo`. */
  readonly faultTo?: EndpointReference | undefined;
}

/**
 * The property that holds the received WS-Addressing headers: the request's on
 * a server, the reply's on a client.
 */
export const receivedAddressingKey: PacketKey<AddressingHeaders> = {
  name: "wsimport.receivedAddressing",
  scope: "application",
};

export type Flaw = readonly [header: string, Invalidity, cause: string];

const TEXTS = [
  ["To", "to"],
  ["Action", "action"],
  ["MessageID", "messageId"],
  ["RelatesTo", "relatesTo"],
] as const;
const REFERENCES = [
  ["From", "from"],
  ["ReplyTo", "replyTo"],
  ["FaultTo", "faultTo"],
] as const;

function versionOfHeader({ name }: Header): AddressingVersion | undefined {
  const version = addressingVersionOf(name.namespace);
  return version &&
    [...TEXTS, ...REFERENCES].some(([it]) => it === name.localName)
    ? version
    : undefined;
}

/**
 * The version of a message's first addressing header, or `only` if the message
 * has a header of that version.
 */
export function versionIn(
  message: Message,
  only?: AddressingVersion,
): AddressingVersion | undefined {
  return message.headers
    .addressedTo()
    .map(versionOfHeader)
    .find((it) => it && it === (only ?? it));
}

/**
 * Whether a RelatesTo header names the request that is answered. A message may
 * have other relationships too.
 */
function isReply(header: Header): boolean {
  const type = attributeOf(header.toElement(), "RelationshipType")?.trim();
  return !type || type === `${WSA_NS}/reply` || /(^|:)Reply$/.test(type);
}

/**
 * Reads the addressing headers and marks them as understood. Flawed ones are
 * left out, and the first flaw is reported.
 */
export function readAddressing(
  message: Message,
  version: AddressingVersion,
): { headers: AddressingHeaders; flaw: Flaw | undefined } {
  const namespace = addressingNamespace(version);
  const own = message.headers
    .addressedTo()
    .filter(({ name }) => name.namespace === namespace);
  const values: Record<string, string | EndpointReference> = {};
  let flaw: Flaw | undefined;
  const take = (localName: string): Header | undefined => {
    const named = own.filter(({ name }) => name.localName === localName);
    for (const header of named) header.understood = true;
    const found = localName === "RelatesTo" ? named.filter(isReply) : named;
    if (found.length <= 1) return found[0];
    flaw ??= [localName, "InvalidCardinality", "there are several"];
    return undefined;
  };
  for (const [localName, key] of TEXTS) {
    const header = take(localName);
    const text = header && textOf(header.toElement()).trim();
    if (text) values[key] = text;
  }
  for (const [localName, key] of REFERENCES) {
    const header = take(localName);
    if (!header) continue;
    const reference = readReference(header.toElement(), version);
    if (reference?.address) values[key] = reference;
    else flaw ??= [localName, "MissingAddressInEPR", "it needs one Address"];
  }
  return { headers: { version, ...values }, flaw };
}

/**
 * Adds the addressing headers that the message lacks, and the parameters of its
 * `destination`.
 */
export function writeAddressing(
  { headers: list }: Message,
  headers: AddressingHeaders,
  destination?: Omit<EndpointReference, "address">,
  mustUnderstand = false,
): void {
  const { version } = headers;
  for (const [localName, key] of [...TEXTS, ...REFERENCES]) {
    const value = headers[key];
    const name = wsaName(version, localName);
    if (value === undefined || list.has(name)) continue;
    const element =
      typeof value === "string"
        ? wsaElement(version, localName, value)
        : referenceElement({ ...value, version }, name);
    const insists = mustUnderstand && (key === "action" || key === "to");
    list.add(createHeader(element, insists ? { mustUnderstand } : {}));
  }
  const mark = { ...wsaName("w3c", "IsReferenceParameter"), value: "true" };
  const { properties = [], parameters = [] } = destination ?? {};
  for (const parameter of [...properties, ...parameters]) {
    // Later tubes change headers in place, and a reference serves many calls.
    const element = structuredClone(parameter);
    if (version === "w3c") {
      const others = element.attributes.filter((it) => !sameName(it, mark));
      element.attributes = [...others, mark];
    }
    list.add(createHeader(element));
  }
}
