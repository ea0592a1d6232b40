// The DerivedKeyToken of WS-SecureConversation, which makes a key for one use from a secret.
import { createHmac, randomBytes } from "node:crypto";
import { excerpt, textOf } from "../../../spi.js";
import type { XmlElement, XmlName } from "../../../spi.js";
import {
  attribute,
  bytesOf,
  element,
  newId,
  optionalChild,
  refused,
  requiredChild,
  withAttribute,
} from "../elements.js";
import { wsu } from "../names.js";
import { tokenReference } from "./key-reference.js";

/** A version of WS-SecureConversation: that of February 2005, which is WCF's default, or OASIS's. */
export type ConversationVersion = "2005/02" | "200512";

export const CONVERSATION_NS: Readonly<Record<ConversationVersion, string>> = {
  "2005/02": "http://schemas.xmlsoap.org/ws/2005/02/sc",
  "200512": "http://docs.oasis-open.org/ws-sx/ws-secureconversation/200512",
};

/** The label of a token that has none: the client's default, and then the service's. */
const DEFAULT_LABEL = "WS-SecureConversationWS-SecureConversation";
const DEFAULT_LENGTH = 32;
/** No signature need cover a token's Length, so a forger could ask for a key short enough to guess. */
export const MIN_KEY_BYTES = 16;
const MAX_KEY_BYTES = 64;
/** These bound the work that a sender can ask for before it is known. */
const MAX_OFFSET = 1024;
const MAX_SEED_PART_BYTES = 256;

const wsc = (version: ConversationVersion, localName: string): XmlName => ({
  namespace: CONVERSATION_NS[version],
  localName,
  prefix: "wsc",
});

/** The first `length` bytes of P_SHA1, the expansion function of TLS 1.0 (RFC 2246, section 5). */
export function pSha1(
  secret: Uint8Array,
  seed: Uint8Array,
  length: number,
): Buffer {
  const output = Buffer.alloc(length);
  let chain = seed;
  for (let filled = 0; filled < length;) {
    chain = createHmac("sha1", secret).update(chain).digest();
    const block = createHmac("sha1", secret).update(chain).update(seed);
    filled += block.digest().copy(output, filled);
  }
  return output;
}

/** Which bytes of a secret's expansion make a key. */
export interface Derivation {
  readonly version: ConversationVersion;
  readonly label: string;
  readonly nonce: Uint8Array;
  readonly offset: number;
  readonly length: number;
}

export function deriveKey(
  secret: Uint8Array,
  { label, nonce, offset, length }: Derivation,
): Buffer {
  const seed = Buffer.concat([Buffer.from(label), nonce]);
  return pSha1(secret, seed, offset + length).subarray(offset);
}

/** A new key from the secret that `source` refers to, with its token and a reference to that. */
export function newDerivedKey(
  secret: Uint8Array,
  source: XmlElement,
  version: ConversationVersion,
  length: number,
): { key: Buffer; token: XmlElement; reference: XmlElement } {
  const [id, nonce] = [newId(), randomBytes(16)];
  const token = element(wsc(version, "DerivedKeyToken"), {}, [
    source,
    element(wsc(version, "Offset"), {}, "0"),
    element(wsc(version, "Length"), {}, String(length)),
    element(wsc(version, "Nonce"), {}, nonce),
  ]);
  return {
    key: deriveKey(secret, {
      version,
      label: DEFAULT_LABEL,
      nonce,
      offset: 0,
      length,
    }),
    token: withAttribute(token, wsu("Id"), id),
    // The type is optional, and Mono, which knows only the older version, refuses it.
    reference: tokenReference(
      `#${id}`,
      version === "200512" ? `${CONVERSATION_NS[version]}/dk` : undefined,
    ),
  };
}

function versionOf(namespace: string): ConversationVersion | undefined {
  return (Object.keys(CONVERSATION_NS) as ConversationVersion[]).find(
    (it) => CONVERSATION_NS[it] === namespace,
  );
}

function wholeNumber(
  name: string,
  text: string,
  least: number,
  most: number,
): number {
  const value = /^\s*\+?\d+\s*$/.test(text) ? Number(text) : NaN;
  if (value >= least && value <= most) return value;
  throw refused(
    `The ${name} of a derived key is ${excerpt(text)}, but must be from ${least} to ${most}.`,
  );
}

/** Reads a derivation from its fields, which `field` gives by their local names. */
function derivationFrom(
  version: ConversationVersion,
  nonce: Uint8Array,
  field: (localName: string) => string | undefined,
): Derivation {
  const number = (
    name: string,
    least: number,
    most: number,
  ): number | undefined => {
    const text = field(name);
    return text === undefined ? text : wholeNumber(name, text, least, most);
  };
  const length =
    number("Length", MIN_KEY_BYTES, MAX_KEY_BYTES) ?? DEFAULT_LENGTH;
  const offset = number("Offset", 0, MAX_OFFSET);
  const generation = number("Generation", 0, Math.floor(MAX_OFFSET / length));
  if (offset !== undefined && generation !== undefined)
    throw refused("A derived key has both an Offset and a Generation.");
  const label = field("Label") ?? DEFAULT_LABEL;
  if (nonce.length === 0) throw refused("The Nonce of a derived key is empty.");
  if (Math.max(nonce.length, Buffer.byteLength(label)) > MAX_SEED_PART_BYTES)
    throw refused(
      `The Nonce or the Label of a derived key has more than ${MAX_SEED_PART_BYTES} bytes.`,
    );
  return {
    version,
    label,
    nonce,
    length,
    offset: offset ?? (generation ?? 0) * length,
  };
}

/** What a token asks for, if it is a DerivedKeyToken. */
export function readDerivedKeyToken(token: XmlElement): Derivation | undefined {
  const version = versionOf(token.namespace);
  if (!version || token.localName !== "DerivedKeyToken") return undefined;
  const algorithm = attribute(token, "Algorithm");
  const known = Object.values(CONVERSATION_NS).map((it) => `${it}/dk/p_sha1`);
  if (algorithm !== undefined && !known.includes(algorithm))
    throw refused(`The key derivation ${excerpt(algorithm)} is not supported.`);
  const nonce = bytesOf(requiredChild(token, wsc(version, "Nonce")));
  const properties = optionalChild(token, wsc(version, "Properties"));
  if (properties)
    throw refused("The Properties of a derived key are not supported.");
  return derivationFrom(version, nonce, (name) => {
    const child = optionalChild(token, wsc(version, name));
    return child && textOf(child);
  });
}

/** What a SecurityTokenReference asks for, if its own attributes imply a derived key. */
export function readImpliedKey(reference: XmlElement): Derivation | undefined {
  for (const { namespace, localName, value } of reference.attributes) {
    const version = versionOf(namespace);
    if (!version || localName !== "Nonce") continue;
    const nonce = bytesOf(element(wsc(version, "Nonce"), {}, value));
    return derivationFrom(version, nonce, (name) =>
      attribute(reference, wsc(version, name)),
    );
  }
  return undefined;
}
