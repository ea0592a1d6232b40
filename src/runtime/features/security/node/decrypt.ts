import { privateDecrypt } from "node:crypto";
import type { KeyObject } from "node:crypto";
import {
  childElements,
  decodeText,
  isBlank,
  readElement,
  sameName,
  serializeXml,
  xmlTextReader,
} from "../../../spi.js";
import type { Limits, XmlElement, XmlReader } from "../../../spi.js";
import {
  acceptAlgorithm,
  CIPHERS,
  DIGESTS,
  KEY_TRANSPORTS,
} from "../algorithms.js";
import {
  algorithmOf,
  attribute,
  bytesOf,
  optionalChild,
  refused,
  requiredChild,
} from "../elements.js";
import { indexIds } from "../envelope.js";
import type { Envelope, Place } from "../envelope.js";
import { ds, xenc, xenc11, XENC11_NS } from "../names.js";
import { takeContent } from "../unread-content.js";
import { decryptBytes } from "./cipher.js";
import type { Settings } from "./settings.js";

/**
 * The most encrypted parts in a message. Each may cost an RSA operation, which
 * anyone can ask for.
 */
const MAX_ENCRYPTED_PARTS = 8;

function cipherValue(holder: XmlElement): Uint8Array {
  const data = requiredChild(holder, xenc("CipherData"));
  return bytesOf(requiredChild(data, xenc("CipherValue")));
}

function unwrapKey(encryptedKey: XmlElement, key: KeyObject): Buffer {
  const method = requiredChild(encryptedKey, xenc("EncryptionMethod"));
  const transport = acceptAlgorithm(KEY_TRANSPORTS, algorithmOf(method), []);
  if (transport === "rsa-1_5")
    throw refused(
      "The key is encrypted with rsa-1_5, which cannot be decrypted safely. The sender must use RSA-OAEP.",
    );
  const digest = optionalChild(method, ds("DigestMethod"));
  // OAEP does not need a hash that resists collisions.
  const oaepHash = digest
    ? acceptAlgorithm(DIGESTS, algorithmOf(digest), ["sha1"])
    : "sha1";
  const mgf = optionalChild(method, xenc11("MGF"));
  const mask = mgf ? algorithmOf(mgf) : `${XENC11_NS}mgf1sha1`;
  if (mask !== `${XENC11_NS}mgf1${oaepHash}`)
    throw refused(
      "RSA-OAEP is supported only with one hash for both its digest and its mask.",
    );
  const label = optionalChild(method, xenc("OAEPparams"));
  const value = cipherValue(encryptedKey);
  try {
    return privateDecrypt(
      { key, oaepHash, ...(label && { oaepLabel: bytesOf(label) }) },
      value,
    );
  } catch (cause) {
    throw refused("The message is not encrypted for decrypt.key.", cause);
  }
}

/** A reader on the start of `parent` with this content, so with the namespaces of its place. */
function readerWithin(
  parent: XmlElement,
  content: string,
  limits: Limits,
): XmlReader {
  const shell = serializeXml({ ...parent, attributes: [], children: [" "] });
  const end = shell.lastIndexOf(" </");
  const reader = xmlTextReader(
    shell.slice(0, end) + content + shell.slice(end + 1),
    { limits },
  );
  reader.next();
  return reader;
}

/** Puts plain text in the place of `data`. If that is all of a Body, it stays unread. */
function replaceData(
  data: XmlElement,
  plain: Uint8Array,
  parent: XmlElement,
  isBody: boolean,
  limits: Limits,
): void {
  const text = decodeText(plain, "utf-8", "MALFORMED_XML");
  const { children } = parent;
  let reader: XmlReader;
  if (
    isBody &&
    children.every(
      (it) => it === data || (typeof it === "string" && isBlank(it)),
    )
  ) {
    const pieces = children.map((it) =>
      typeof it === "string" ? it.replaceAll("\r", "&#13;") : text,
    );
    reader = readerWithin(parent, pieces.join(""), limits);
    reader.next();
    takeContent(parent, reader);
  } else {
    reader = readerWithin(parent, text, limits);
    const content = readElement(reader).children;
    parent.children = children.flatMap((it) => (it === data ? content : [it]));
  }
  // Only the end of the document shows that the plain text did not close its parent.
  reader.next();
}

/**
 * Replaces each EncryptedData that a ReferenceList names by its content. Those
 * of the Body wait for the function that it returns, if there are any, so that
 * an encrypted signature can be checked before the Body's parts are read.
 */
export function decryptReferences(
  list: XmlElement,
  security: XmlElement,
  envelope: Envelope,
  { decryptionKey, legacyAlgorithms }: Settings,
  limits: Limits,
): (() => void) | undefined {
  if (!decryptionKey)
    throw refused("The message is encrypted. Set the decrypt option.");
  const references = childElements(list, xenc("DataReference"));
  if (references.length > MAX_ENCRYPTED_PARTS)
    throw refused(
      `The message has more than ${MAX_ENCRYPTED_PARTS} encrypted parts.`,
    );
  const find = indexIds(envelope);
  const keys = new Map<XmlElement, Buffer>();
  const decrypt = (place: Place): void => {
    const [data, parent] = [place.element, place.parent?.element];
    // EncryptedData is allowed only in the Body or the Security header.
    // Elsewhere, a stolen cipher text could be put in a value that is echoed.
    if (
      !sameName(data, xenc("EncryptedData")) ||
      (parent !== envelope.body && parent !== security) ||
      !parent.children.includes(data)
    )
      throw refused(
        "Only children of the Body and of the Security header can be decrypted.",
      );
    const uri = algorithmOf(requiredChild(data, xenc("EncryptionMethod")));
    const algorithm = acceptAlgorithm(CIPHERS, uri, legacyAlgorithms);
    const encryptedKey =
      optionalChild(optionalChild(data, ds("KeyInfo")), xenc("EncryptedKey")) ??
      requiredChild(security, xenc("EncryptedKey"));
    const key =
      keys.get(encryptedKey) ?? unwrapKey(encryptedKey, decryptionKey);
    keys.set(encryptedKey, key);
    const value = cipherValue(data);
    try {
      replaceData(
        data,
        decryptBytes(algorithm, key, value),
        parent,
        parent === envelope.body,
        limits,
      );
    } catch (cause) {
      throw refused(
        "The encrypted data was changed, or does not hold XML that can be read.",
        cause,
      );
    }
  };
  const inBody: Place[] = [];
  for (const reference of references) {
    const place = find(attribute(reference, "URI") ?? "");
    if (place.parent?.element === envelope.body) inBody.push(place);
    else decrypt(place);
  }
  return inBody.length > 0 ? () => inBody.forEach(decrypt) : undefined;
}
