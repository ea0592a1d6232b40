// Decrypts the parts of a message.
import {
  childElements,
  createHeader,
  decodeText,
  headerFlagsOf,
  isBlank,
  readElement,
  sameName,
  serializeXml,
  xmlTextReader,
} from "../../../spi.js";
import type {
  Limits,
  Message,
  QName,
  XmlElement,
  XmlNode,
  XmlReader,
} from "../../../spi.js";
import { acceptAlgorithm, CIPHERS } from "../algorithms.js";
import type { EncryptionAlgorithm } from "../algorithms.js";
import {
  algorithmOf,
  attribute,
  optionalChild,
  refused,
  requiredChild,
} from "../elements.js";
import { detach, indexIds } from "../envelope.js";
import type { Place } from "../envelope.js";
import { ds, wsse, wsse11, xenc } from "../names.js";
import { takeContent } from "../unread-content.js";
import { decryptBytes } from "./cipher.js";
import { cipherValue, unwrapKey } from "./encrypted-key.js";
import { keyOf, readKeyInfo } from "./secret-token.js";
import type { MessageSecret } from "./symmetric.js";
import type { Received } from "./verify.js";

/** The most encrypted parts in a message. */
const MAX_ENCRYPTED_PARTS = 32;
/** The most EncryptedKeys in a message. Each costs an RSA operation, which anyone can ask for. */
const MAX_ENCRYPTED_KEYS = 8;

type Find = (uri: string) => Place;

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

/** The nodes of a plain text, with the namespaces of `scope`. */
function nodesWithin(
  scope: XmlElement,
  text: string,
  limits: Limits,
): XmlNode[] {
  const reader = readerWithin(scope, text, limits);
  const { children } = readElement(reader);
  // Only the end of the document shows that the plain text did not close its parent.
  reader.next();
  return children;
}

/** Puts plain text in the place of `data`. If that is all of the Body, it stays unread. */
function replaceInBody(
  data: XmlElement,
  text: string,
  algorithm: EncryptionAlgorithm,
  body: XmlElement,
  limits: Limits,
): void {
  const { children } = body;
  if (
    children.every(
      (it) => it === data || (typeof it === "string" && isBlank(it)),
    )
  ) {
    const pieces = children.map((it) =>
      typeof it === "string" ? it.replaceAll("\r", "&#13;") : text,
    );
    const reader = readerWithin(body, pieces.join(""), limits);
    reader.next();
    takeContent(body, reader);
    // As in `nodesWithin`, the document must end here.
    reader.next();
  } else {
    const content = nodesWithin(body, text, limits);
    // An empty part changes no digest, so accepting it would confirm a guess at CBC's padding.
    if (content.length === 0 && algorithm.endsWith("-cbc"))
      throw new Error("The part is empty.");
    body.children = children.flatMap((it) => (it === data ? content : [it]));
  }
}

export const isEncryptedHeader = (it: QName): boolean =>
  sameName(it, wsse11("EncryptedHeader"));

/** What an encrypted token or header held. */
export interface DecryptedPart {
  readonly content: readonly XmlNode[];
  readonly algorithm: EncryptionAlgorithm;
  /** Whether the signature covers its cipher text. */
  readonly wasSigned: boolean;
}

/** Decrypts the parts of one message. */
export class Decrypter {
  /** The cipher of the last part. */
  algorithm: EncryptionAlgorithm | undefined;
  /** The parts outside the Body. */
  readonly headerParts: DecryptedPart[] = [];
  readonly #message: Message;
  readonly #received: Received;
  readonly #secret: MessageSecret | undefined;
  readonly #unwrapped = new Map<XmlElement, Buffer>();
  #parts = 0;

  /** With `secret`, no other key is used. */
  constructor(
    message: Message,
    received: Received,
    secret: MessageSecret | undefined,
  ) {
    this.#message = message;
    this.#received = received;
    this.#secret = secret;
  }

  /**
   * Replaces each part that a ReferenceList names by its content. Those of the
   * Body wait for the function that it returns, if there are any, so that an
   * encrypted signature can be checked before the Body's parts are read.
   * The content of a part in `signed` is added to that.
   */
  decryptList(
    list: XmlElement,
    signed: Set<XmlElement> | undefined,
  ): (() => void) | undefined {
    const { envelope, settings, limits } = this.#received;
    if (!this.#secret && !settings.decryptionKey)
      throw refused("The message is encrypted. Set the decrypt option.");
    const references = childElements(list, xenc("DataReference"));
    if ((this.#parts += references.length) > MAX_ENCRYPTED_PARTS)
      throw refused(
        `The message has more than ${MAX_ENCRYPTED_PARTS} encrypted parts.`,
      );
    const find = indexIds(envelope);
    const inBody: XmlElement[] = [];
    for (const reference of references) {
      const { element, parent } = find(attribute(reference, "URI") ?? "");
      const holder = parent?.element;
      if (holder === envelope.body) inBody.push(element);
      else if (isEncryptedHeader(holder ?? element))
        this.#decryptHeader(holder ?? element, find, signed);
      else this.#decryptToken(element, find, signed);
    }
    const decryptBody = (): void => {
      for (const data of inBody)
        this.#decrypt(data, envelope.body.children, find, (text, algorithm) =>
          replaceInBody(data, text, algorithm, envelope.body, limits),
        );
    };
    return inBody.length > 0 ? decryptBody : undefined;
  }

  #decryptToken(
    data: XmlElement,
    find: Find,
    signed: Set<XmlElement> | undefined,
  ): void {
    const { security, limits } = this.#received;
    this.#decrypt(data, security.children, find, (text, algorithm) => {
      // Signed cipher text must not get its meaning from declarations that are not signed.
      const isSigned = !!signed?.has(data);
      const scope = isSigned ? data : security;
      const content = nodesWithin(scope, text, limits).map((it) => {
        if (!isSigned || typeof it === "string") return it;
        const token = detach(it, scope);
        signed!.add(token);
        return token;
      });
      security.children = security.children.flatMap((it) =>
        it === data ? content : [it],
      );
      this.headerParts.push({ content, algorithm, wasSigned: isSigned });
    });
  }

  #decryptHeader(
    holder: XmlElement,
    find: Find,
    signed: Set<XmlElement> | undefined,
  ): void {
    const { envelope, limits } = this.#received;
    const index = envelope.headers.indexOf(holder);
    const data = requiredChild(holder, xenc("EncryptedData"));
    this.#decrypt(
      data,
      index < 0 ? [] : holder.children,
      find,
      (text, algorithm) => {
        const [only, ...rest] = nodesWithin(holder, text, limits).filter(
          (it) => typeof it !== "string" || !isBlank(it),
        );
        if (
          typeof only !== "object" ||
          rest.length > 0 ||
          sameName(only, wsse("Security"))
        )
          throw new Error(
            "An EncryptedHeader must hold one header, other than Security.",
          );
        const header = detach(only, holder);
        const { headers, soapVersion } = this.#message;
        envelope.headers[index] = header;
        headers.items[index] = createHeader(
          header,
          headerFlagsOf(header, soapVersion),
        );
        const wasSigned = !!signed?.has(holder);
        if (wasSigned) signed!.add(header);
        this.headerParts.push({ content: [header], algorithm, wasSigned });
      },
    );
  }

  /** Hands `put` the plain text of `data`, which must be one of `siblings`. */
  #decrypt(
    data: XmlElement,
    siblings: readonly XmlNode[],
    find: Find,
    put: (text: string, algorithm: EncryptionAlgorithm) => void,
  ): void {
    // Elsewhere, a stolen cipher text could be put in a value that is echoed.
    if (!sameName(data, xenc("EncryptedData")) || !siblings.includes(data))
      throw refused(
        "Only children of the Body, of the Security header and of an EncryptedHeader can be decrypted.",
      );
    const uri = algorithmOf(requiredChild(data, xenc("EncryptionMethod")));
    const algorithm = acceptAlgorithm(
      CIPHERS,
      uri,
      this.#received.settings.legacyAlgorithms,
    );
    const key = this.#keyFor(optionalChild(data, ds("KeyInfo")), find);
    const value = cipherValue(data);
    try {
      put(
        decodeText(
          decryptBytes(algorithm, key, value),
          "utf-8",
          "MALFORMED_XML",
        ),
        algorithm,
      );
    } catch (cause) {
      throw refused(
        "The encrypted data was changed, or does not hold XML that can be read.",
        cause,
      );
    }
    this.algorithm = algorithm;
  }

  #keyFor(info: XmlElement | undefined, find: Find): Uint8Array {
    const { security, settings } = this.#received;
    if (this.#secret) {
      const named = readKeyInfo(info, security, find);
      return keyOf(this.#secret.namedBy(named), named);
    }
    const encryptedKey =
      optionalChild(info, xenc("EncryptedKey")) ??
      requiredChild(security, xenc("EncryptedKey"));
    let secret = this.#unwrapped.get(encryptedKey);
    if (!secret) {
      if (this.#unwrapped.size === MAX_ENCRYPTED_KEYS)
        throw refused(
          `The message has more than ${MAX_ENCRYPTED_KEYS} encrypted keys.`,
        );
      secret = unwrapKey(encryptedKey, settings.decryptionKey!, "decrypt.key");
      this.#unwrapped.set(encryptedKey, secret);
    }
    // Senders name their one key in many ways, so the name is read only if it may be a derived key's.
    const derives = childElements(security).some(
      (it) => it.localName === "DerivedKeyToken",
    );
    return derives ? keyOf(secret, readKeyInfo(info, security, find)) : secret;
  }
}
