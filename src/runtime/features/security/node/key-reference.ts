// How messages name certificates.
import { X509Certificate } from "node:crypto";
import { excerpt, invalidOption, sameName, textOf } from "../../../spi.js";
import type { XmlElement } from "../../../spi.js";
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
import type { Place } from "../envelope.js";
import { BASE64, ds, WSS_10, WSS_11, wsse, wsu } from "../names.js";
import {
  endOfPath,
  issuerName,
  serialOf,
  subjectKeyIdentifier,
  thumbprint,
} from "./certificate-names.js";

const X509 = `${WSS_10}-x509-token-profile-1.0#X509v3`;
const PATH = `${WSS_10}-x509-token-profile-1.0#X509PKIPathv1`;
const SKI = `${WSS_10}-x509-token-profile-1.0#X509SubjectKeyIdentifier`;
const THUMBPRINT = `${WSS_11}#ThumbprintSHA1`;
const MAX_CERTIFICATE_BYTES = 65_536;

export function keyInfo(reference: XmlElement): XmlElement {
  return element(ds("KeyInfo"), {}, [reference]);
}

/** A SecurityTokenReference to `#id` in the message, or to a token's identifier. */
export function tokenReference(uri: string, valueType?: string): XmlElement {
  return element(wsse("SecurityTokenReference"), {}, [
    element(wsse("Reference"), {
      URI: uri,
      ...(valueType && { ValueType: valueType }),
    }),
  ]);
}

/** A KeyInfo, and the tokens that must stand before it in the header. */
export function referTo(
  certificate: X509Certificate,
  how: KeyReference,
): [keyInfo: XmlElement, ...tokens: XmlElement[]] {
  const by = (child: XmlElement): XmlElement =>
    keyInfo(element(wsse("SecurityTokenReference"), {}, [child]));
  const binary = (name: string, ValueType: string, bytes: Buffer): XmlElement =>
    element(wsse(name), { EncodingType: BASE64, ValueType }, bytes);

  if (how === "binarySecurityToken") {
    const id = newId();
    const token = binary("BinarySecurityToken", X509, certificate.raw);
    return [
      keyInfo(tokenReference(`#${id}`, X509)),
      withAttribute(token, wsu("Id"), id),
    ];
  }
  if (how === "thumbprint")
    return [by(binary("KeyIdentifier", THUMBPRINT, thumbprint(certificate)))];
  if (how === "subjectKeyIdentifier") {
    const identifier = subjectKeyIdentifier(certificate);
    if (identifier) return [by(binary("KeyIdentifier", SKI, identifier))];
    throw invalidOption(
      "The certificate has no subject key identifier. Choose another keyReference.",
    );
  }
  const issuerSerial = element(ds("X509IssuerSerial"), {}, [
    element(ds("X509IssuerName"), {}, issuerName(certificate)),
    element(ds("X509SerialNumber"), {}, serialOf(certificate)),
  ]);
  return [by(element(ds("X509Data"), {}, [issuerSerial]))];
}

function enclosed(source: XmlElement): X509Certificate[] {
  const bytes = bytesOf(source);
  const isPath = attribute(source, "ValueType") === PATH;
  try {
    if (bytes.length <= MAX_CERTIFICATE_BYTES)
      return [new X509Certificate(isPath ? endOfPath(bytes) : bytes)];
  } catch {
    // OpenSSL's error is dropped, since the one below says more.
  }
  throw refused(`${source.localName} is not one X.509 certificate.`);
}

/**
 * The certificates that a KeyInfo may mean: one that it encloses, or those of
 * `known` that fit. It is only a hint, and gives no trust.
 */
export function certificatesFor(
  info: XmlElement,
  known: readonly X509Certificate[],
  find: (uri: string) => Place,
): X509Certificate[] {
  const holder = optionalChild(info, wsse("SecurityTokenReference")) ?? info;
  const reference = optionalChild(holder, wsse("Reference"));
  if (reference) {
    const token = find(attribute(reference, "URI") ?? "").element;
    if (sameName(token, wsse("BinarySecurityToken"))) return enclosed(token);
    throw refused(
      `The key is a ${excerpt(token.localName)}. Only X.509 certificates are supported.`,
    );
  }
  const identifier = optionalChild(holder, wsse("KeyIdentifier"));
  if (identifier) {
    const type = attribute(identifier, "ValueType") ?? "";
    if (type === X509) return enclosed(identifier);
    if (type !== SKI && type !== THUMBPRINT)
      throw refused(
        `The KeyIdentifier ${excerpt(type.slice(type.lastIndexOf("#") + 1))} is not supported.`,
      );
    const name = type === SKI ? subjectKeyIdentifier : thumbprint;
    const bytes = bytesOf(identifier);
    return known.filter((it) => name(it)?.equals(bytes));
  }
  const data = requiredChild(holder, ds("X509Data"));
  const certificate = data.children.find(
    (it) => typeof it !== "string" && sameName(it, ds("X509Certificate")),
  );
  if (certificate) return enclosed(certificate as XmlElement);
  // Toolkits spell an issuer in many ways, so only the serial number is
  // matched. The signature then confirms the certificate.
  const issuerSerial = requiredChild(data, ds("X509IssuerSerial"));
  const serial = textOf(requiredChild(issuerSerial, ds("X509SerialNumber")));
  return known.filter((it) => serialOf(it) === serial.trim());
}

/** How a message names a certificate. */
export type KeyReference =
  | "binarySecurityToken"
  | "issuerSerial"
  | "subjectKeyIdentifier"
  | "thumbprint";
