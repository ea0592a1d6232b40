// What `SignedParts` and `EncryptedParts` ask of the messages of one direction.
import { ADDRESSING_HEADERS } from "../../runtime/features/policy/alternative.js";
import { childElements } from "../../documents/dom.js";
import type { ProtectedParts } from "../../runtime/features/policy/alternative.js";
import type { PolicyAlternative } from "../extensions/policy-keys.js";
import { nameOf } from "./security-assertions.js";

/** The assertions that choose parts of a message. */
export const PROTECTION =
  /^((Signed|Encrypted)Parts|(Signed|(Content)?Encrypted)Elements)$/;

export interface PartsReading {
  readonly parts: ProtectedParts;
  /** What cannot be met, unless TLS protects the whole message. */
  readonly unmet: readonly string[];
}

export const unlessEmpty = (
  parts: ProtectedParts,
): ProtectedParts | undefined =>
  Object.keys(parts).length > 0 ? parts : undefined;

const ADDRESSING = /\/(2005|2004)\/08\/addressing$/;

/** Sorts header names, and writes all seven of WS-Addressing as their namespace, which keeps tables short. */
function shortened(headers: ReadonlySet<string>): string[] {
  const short = [...headers].map((header) => {
    const namespace = header.slice(0, header.lastIndexOf("}") + 1);
    const isWhole =
      ADDRESSING.test(namespace.slice(1, -1)) &&
      ADDRESSING_HEADERS.every((it) => headers.has(namespace + it));
    return isWhole ? namespace : header;
  });
  return [...new Set(short)].sort();
}

export function readParts(assertions: PolicyAlternative): PartsReading {
  const unmet: string[] = [];
  const read = (kind: "Signed" | "Encrypted") => {
    const found = { body: false, everything: false };
    const headers = new Set<string>();
    for (const it of assertions) {
      if (nameOf(it) !== `${kind}Parts`) continue;
      const parts = childElements(it.element);
      // A list with no parts means the Body, and for a signature every header too.
      if (parts.length === 0) found.body = found.everything = true;
      for (const part of parts) {
        const attribute = (name: string): string =>
          part.getAttribute(name)?.trim() ?? "";
        if (part.localName === "Body") found.body = true;
        else if (part.localName === "Attachments")
          unmet.push(`${kind}Attachments`);
        else if (part.localName === "Header")
          headers.add(`{${attribute("Namespace")}}${attribute("Name")}`);
      }
    }
    return { ...found, headers };
  };
  const [signed, encrypted] = [read("Signed"), read("Encrypted")];
  for (const it of assertions)
    if (nameOf(it).endsWith("Elements") && PROTECTION.test(nameOf(it)))
      if (childElements(it.element).length > 0) unmet.push(nameOf(it));
  const parts: ProtectedParts = {
    ...(signed.body && { signBody: true }),
    ...(signed.headers.size > 0 && { signHeaders: shortened(signed.headers) }),
    ...(signed.everything && { signHeaders: "all" }),
    ...(encrypted.body && { encryptBody: true }),
    ...(encrypted.headers.size > 0 && {
      encryptHeaders: [...encrypted.headers].sort(),
    }),
  };
  return { parts, unmet };
}

/** The service chooses among the alternatives for a reply, so only what all of them protect can be required. */
export function commonParts(readings: readonly PartsReading[]): PartsReading {
  return readings.reduce((first, second) => {
    const [a, b] = [first.parts, second.parts];
    const common = (x: readonly string[] = [], y: readonly string[] = []) => {
      const both = x.filter((it) => y.includes(it));
      return both.length > 0 ? both : undefined;
    };
    const signHeaders =
      a.signHeaders === "all"
        ? b.signHeaders
        : b.signHeaders === "all"
          ? a.signHeaders
          : common(a.signHeaders, b.signHeaders);
    const encryptHeaders = common(a.encryptHeaders, b.encryptHeaders);
    return {
      parts: {
        ...(a.signBody && b.signBody && { signBody: true }),
        ...(signHeaders && { signHeaders }),
        ...(a.encryptBody && b.encryptBody && { encryptBody: true }),
        ...(encryptHeaders && { encryptHeaders }),
      },
      unmet: common(first.unmet, second.unmet) ?? [],
    };
  });
}
