// Encrypts the parts of a message.
import { isHeaderFlag, serializeXml, writeXmlText } from "../../../spi.js";
import type { XmlElement } from "../../../spi.js";
import { CIPHERS, uriOf } from "../algorithms.js";
import type { EncryptionAlgorithm } from "../algorithms.js";
import { element, newId, withAttribute } from "../elements.js";
import { contentOf } from "../envelope.js";
import { wsse11, wsu, xenc, XENC_NS } from "../names.js";
import { encryptBytes } from "./cipher.js";
import { cipherData } from "./encrypted-key.js";

/** A key that encrypts one message. */
export interface ContentKey {
  readonly algorithm: EncryptionAlgorithm;
  readonly key: Uint8Array;
  readonly keyInfo: XmlElement;
  /** The tokens that must stand before anything that uses the key. */
  readonly tokens: readonly XmlElement[];
  /** The EncryptedKey after them, if this key alone uses it. It may then hold the ReferenceList. */
  readonly encryptedKey?: XmlElement | undefined;
}

/** Encrypts parts under one key, and lists them. */
export class Encrypter {
  readonly #key: ContentKey;
  readonly #ids: string[] = [];

  constructor(key: ContentKey) {
    this.#key = key;
  }

  /** Encrypts the Body's content in place. */
  body(body: XmlElement): void {
    const written = writeXmlText((writer) => contentOf(body).writeTo(writer));
    // Content that was read from text holds no stream.
    body.children = [
      this.#data(written.body as Uint8Array, "Content", this.#listed()),
    ];
  }

  /** The EncryptedData for an element that holds all the namespaces in its scope. */
  element(plain: XmlElement): XmlElement {
    return this.#data(
      Buffer.from(serializeXml(plain)),
      "Element",
      this.#listed(),
    );
  }

  /** The EncryptedHeader for a header. It shows the flags of the Security header, and not its own. */
  header(plain: XmlElement, security: XmlElement): XmlElement {
    const data = this.#data(Buffer.from(serializeXml(plain)), "Element");
    return security.attributes
      .filter(isHeaderFlag)
      .reduce(
        (header, flag) => withAttribute(header, flag, flag.value),
        withAttribute(
          element(wsse11("EncryptedHeader"), {}, [data]),
          wsu("Id"),
          this.#listed(),
        ),
      );
  }

  /** The ReferenceList of all that has been encrypted, if anything has. */
  referenceList(): XmlElement | undefined {
    const references = this.#ids.map((id) =>
      element(xenc("DataReference"), { URI: `#${id}` }),
    );
    return references.length > 0
      ? element(xenc("ReferenceList"), {}, references)
      : undefined;
  }

  #listed(): string {
    const id = newId();
    this.#ids.push(id);
    return id;
  }

  #data(
    plain: Uint8Array,
    type: "Content" | "Element",
    id?: string,
  ): XmlElement {
    const { algorithm, key, keyInfo } = this.#key;
    return element(
      xenc("EncryptedData"),
      { ...(id && { Id: id }), Type: XENC_NS + type },
      [
        element(xenc("EncryptionMethod"), {
          Algorithm: uriOf(CIPHERS, algorithm),
        }),
        keyInfo,
        cipherData(encryptBytes(algorithm, key, plain)),
      ],
    );
  }
}
