// Which headers a signature must cover, and what becomes of the others.
import { formatName, isAddressed, sameName } from "../../spi.js";
import type { Header, QName, Warning, XmlElement } from "../../spi.js";
import {
  addressingVersionOf,
  OBJECT_ID,
  wsaName,
} from "../addressing/index.js";
import { attribute, refused } from "./elements.js";

/**
 * A part of a received message that may lack a signature. A `QName` names a
 * header.
 */
export type Unsigned =
  "headers" | "usernameToken" | "attachments" | "prefixes" | QName;

export function isAddressing(header: XmlElement): boolean {
  return (
    !!addressingVersionOf(header.namespace) ||
    attribute(header, wsaName("w3c", "IsReferenceParameter")) !== undefined ||
    // The 2004 submission of WS-Addressing does not mark its reference
    // parameters.
    sameName(header, OBJECT_ID)
  );
}

export function isDestination({ namespace, localName }: QName): boolean {
  return localName === "To" && !!addressingVersionOf(namespace);
}

export function mayBeUnsigned(
  header: QName,
  allowUnsigned: readonly Unsigned[],
): boolean {
  return allowUnsigned.some((it) =>
    typeof it === "string" ? it === "headers" : sameName(it, header),
  );
}

/**
 * Lists a few header names, shortened, since a sender decides how many there
 * are and how long.
 */
export function nameList(names: readonly QName[]): string {
  const shown = names.slice(0, 5).map((it) => formatName(it).slice(0, 200));
  return shown.join(", ") + (names.length > 5 ? ", …" : "");
}

export function unsignedWarning(path: string, message: string): Warning {
  return { code: "UNSIGNED_CONTENT", path, message };
}

/** Refuses a required header that is not signed, and an unsigned twin of a signed one. */
export function requireSigned(
  headers: readonly XmlElement[],
  signed: ReadonlySet<XmlElement>,
  required: readonly QName[],
  option = "verify.headers",
): void {
  const covered = headers.filter((it) => signed.has(it));
  const isCovered = (name: QName): boolean =>
    covered.some((it) => sameName(it, name));
  const missing = required.filter((it) => !isCovered(it));
  if (missing.length > 0)
    throw refused(
      `${option} asks for ${nameList(missing)}, which is missing or not signed.`,
    );
  const twin = headers.find((it) => !signed.has(it) && isCovered(it));
  if (twin)
    throw refused(
      `The signed header ${nameList([twin])} has a duplicate that is not signed.`,
    );
}

/** The unsigned headers that the application must not see. Some cannot just be left out. */
export function headersToWithhold(
  headers: readonly Header[],
  signed: ReadonlySet<XmlElement>,
  required: readonly QName[],
  allowUnsigned: readonly Unsigned[],
  roles: readonly string[],
): XmlElement[] {
  const trees = headers.map((it) => it.toElement());
  requireSigned(trees, signed, required);
  return headers.flatMap((received) => {
    const header = received.toElement();
    if (signed.has(header)) return [];
    if (mayBeUnsigned(header, allowUnsigned)) return [];
    if (
      isAddressed(received, roles) &&
      (received.mustUnderstand || isAddressing(header))
    )
      throw refused(
        `The header ${nameList([header])} is not signed. To accept that, add its name to allowUnsigned.`,
      );
    return header;
  });
}
