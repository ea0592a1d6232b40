import { constants, publicEncrypt } from "node:crypto";
import type { X509Certificate } from "node:crypto";
import { writeXmlText } from "../../../spi.js";
import type { XmlElement } from "../../../spi.js";
import { CIPHERS, DIGESTS, KEY_TRANSPORTS, uriOf } from "../algorithms.js";
import { element, newId, withAttribute } from "../elements.js";
import { contentOf } from "../envelope.js";
import {
  ds,
  WSS_11,
  wsse,
  wsse11,
  xenc,
  xenc11,
  XENC11_NS,
  XENC_NS,
} from "../names.js";
import { encryptBytes } from "./cipher.js";
import { keyInfo, referTo } from "./key-reference.js";
import type { EncryptOptions } from "./options.js";

const cipherData = (bytes: Uint8Array): XmlElement =>
  element(xenc("CipherData"), {}, [element(xenc("CipherValue"), {}, bytes)]);

/** Encrypts the Body's content in place, and gives what the header must hold. */
export function encryptBody(
  body: XmlElement,
  recipient: X509Certificate,
  options: EncryptOptions,
): XmlElement[] {
  const { algorithm = "aes256-gcm", keyTransport = "rsa-oaep-mgf1p" } = options;
  const written = writeXmlText((writer) => contentOf(body).writeTo(writer));
  // Content that was read from text holds no stream.
  const plain = written.body as Uint8Array;
  const { key, value } = encryptBytes(algorithm, plain);
  const [keyId, dataId] = [newId(), newId()];
  const reference = withAttribute(
    element(wsse("SecurityTokenReference"), {}, [
      element(wsse("Reference"), { URI: `#${keyId}` }),
    ]),
    wsse11("TokenType"),
    `${WSS_11}#EncryptedKey`,
  );
  body.children = [
    element(xenc("EncryptedData"), { Id: dataId, Type: `${XENC_NS}Content` }, [
      element(xenc("EncryptionMethod"), {
        Algorithm: uriOf(CIPHERS, algorithm),
      }),
      keyInfo(reference),
      cipherData(value),
    ]),
  ];

  const sha256 = keyTransport === "rsa-oaep";
  const wrapped = publicEncrypt(
    keyTransport === "rsa-1_5"
      ? { key: recipient.publicKey, padding: constants.RSA_PKCS1_PADDING }
      : { key: recipient.publicKey, oaepHash: sha256 ? "sha256" : "sha1" },
    key,
  );
  const parameters = [
    element(ds("DigestMethod"), { Algorithm: uriOf(DIGESTS, "sha256") }),
    element(xenc11("MGF"), { Algorithm: `${XENC11_NS}mgf1sha256` }),
  ];
  const [info, ...tokens] = referTo(
    recipient,
    options.keyReference ?? "issuerSerial",
  );
  return [
    ...tokens,
    element(xenc("EncryptedKey"), { Id: keyId }, [
      element(
        xenc("EncryptionMethod"),
        { Algorithm: uriOf(KEY_TRANSPORTS, keyTransport) },
        sha256 ? parameters : [],
      ),
      info,
      cipherData(wrapped),
      element(xenc("ReferenceList"), {}, [
        element(xenc("DataReference"), { URI: `#${dataId}` }),
      ]),
    ]),
  ];
}
