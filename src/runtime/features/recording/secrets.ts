import {
  attributeOf,
  isSecretName,
  serializeXml,
  toElement,
} from "../../spi.js";
import type { XmlElement } from "../../spi.js";

export const MASK = "***";

/** A stand-in that is an integer, hexadecimal and base64 at once. */
const DIGITS = "10101010";
const GUID = "10101010-1010-4010-8010-101010101010";

/** A shorter secret is not looked for under other names, where it could be ordinary text. */
const MIN_SOUGHT_LENGTH = 8;

const STRUCTURAL_ATTRIBUTE =
  /^(nil|href|id|ref|root|arrayType|encodingStyle|mustUnderstand|actor|role|relay|(Encoding|Value)?type)$/i;
const BOOLEAN_OR_TIME =
  /^(true|false|\d{4}-\d\d-\d\d(T[\d:.]+)?(Z|[+-]\d\d:\d\d)?|-?P[\d.YMDTHS]+)$/;

/** An element's text, and `name=value` or `"name": "value"`. The value is only looked at, since it may hold the next name. */
const NAMED_VALUES = [
  /<(?:[\w.-]+:)?([\w.-]+)(?: [^<>]{0,200})?>(?=([^<]+))/g,
  /\b([\w.-]{1,64})"?\s?[:=]\s?"?(?=([^\s"&<,;]+))/g,
];

/** Gives what replaces a reply's secret. It has the secret's form, so that it is read as the same type. */
function standInFor(secret: string): string {
  if (BOOLEAN_OR_TIME.test(secret)) return secret;
  if (/^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i.test(secret)) return GUID;
  if (/^[+-]?[\d.]{1,7}$/.test(secret)) return "0";
  const packed = secret.replace(/\s/g, "");
  const isBase64 = packed.length % 4 === 0 && /^[\w+/]+=*$/.test(packed);
  return isBase64 || /^[+-]?[\da-f]+$/i.test(packed) ? DIGITS : MASK;
}

function parsed(text: string): XmlElement | undefined {
  try {
    return /^\s*<[?\w]/.test(text) ? toElement(text) : undefined;
  } catch {
    return undefined;
  }
}

type Replace = (value: string, isSecret: boolean, name: string) => string;

/** Masks the secrets of one recording: by their names, and then by their values wherever those recur. */
export class Secrets {
  readonly #masked: ReadonlySet<string>;
  readonly #kept: ReadonlySet<string>;
  readonly #values = new Set<string>();

  constructor(mask: readonly string[] = [], keep: readonly string[] = []) {
    this.#masked = new Set(mask.map((name) => name.toLowerCase()));
    this.#kept = new Set(keep.map((name) => name.toLowerCase()));
  }

  isSecret(name: string, inSecret = false): boolean {
    const key = name.toLowerCase();
    return (
      !this.#kept.has(key) &&
      (inSecret || this.#masked.has(key) || isSecretName(name))
    );
  }

  /** Remembers a secret's value, so that it is masked under any name. */
  learn(value: string): void {
    if (value.length >= MIN_SOUGHT_LENGTH && !BOOLEAN_OR_TIME.test(value))
      this.#values.add(value);
  }

  /** Replaces the known secrets in a text, the longest first, since one may hold another. */
  scrub(
    text: string,
    replacement: (secret: string) => string = standInFor,
  ): string {
    const found = [...this.#values].filter((it) => text.includes(it));
    for (const secret of found.sort((a, b) => b.length - a.length))
      text = text.replaceAll(secret, replacement(secret));
    return text;
  }

  /** Copies a reply's elements with stand-ins for their secrets. */
  maskReply(elements: readonly XmlElement[]): XmlElement[] {
    this.#learnFrom(elements);
    return this.#map(elements, (value, isSecret) =>
      isSecret ? standInFor(value.trim()) : this.scrub(value),
    );
  }

  /** Copies a request's elements with one mask for all secrets, so that it equals a request that sends stand-ins back. */
  maskRequest(elements: readonly XmlElement[]): XmlElement[] {
    this.#learnFrom(elements);
    return this.#map(elements, (value, isSecret) =>
      isSecret
        ? MASK
        : this.scrub(value, () => MASK)
            .replaceAll(GUID, MASK)
            .replaceAll(DIGITS, MASK),
    );
  }

  /** Masks the start of a body that could not be read, which may be cut anywhere. */
  maskText(text: string): string {
    for (const pattern of NAMED_VALUES) {
      for (const [start, name, value] of [...text.matchAll(pattern)])
        if (this.isSecret(name!))
          text = text.replace(start + value!, () => start + MASK);
    }
    return this.scrub(text, () => MASK);
  }

  /** Tells quickly whether a known secret may be in a text, however XML and JSON have escaped it. */
  occurIn(text: string): boolean {
    return [...this.#values].some((it) =>
      it.split(/[^\w]+/).every((piece) => text.includes(piece)),
    );
  }

  /** How many secrets are known by their values. */
  get count(): number {
    return this.#values.size;
  }

  #learnFrom(elements: readonly XmlElement[]): void {
    this.#map(elements, (value, isSecret, name) => {
      // What is only inside a secret element, such as an account's number, may be data elsewhere.
      if (isSecret && this.isSecret(name)) this.learn(value.trim());
      return value;
    });
  }

  #map(
    elements: readonly XmlElement[],
    replace: Replace,
    nesting = 0,
  ): XmlElement[] {
    // SOAP encoding may put a secret's value in a later element, which then takes the secret's name.
    const referrers = new Map<string | undefined, string>();
    const value = (text: string, isSecret: boolean, name: string): string => {
      if (text.trim() === "") return text;
      // Many services carry a whole document in a string. It is rewritten only if it has a secret.
      const inner = !isSecret && nesting < 3 && parsed(text);
      if (!inner) return replace(text, isSecret, name);
      const masked = serializeXml(this.#map([inner], replace, nesting + 1)[0]!);
      return masked === serializeXml(inner) ? text : masked;
    };
    const copy = (element: XmlElement, inSecret: boolean): XmlElement => {
      const referrer = referrers.get(
        `#${attributeOf(element, { namespace: "", localName: "id" })}`,
      );
      const name = referrer ?? element.localName;
      const isSecret = this.isSecret(name, inSecret || referrer !== undefined);
      if (isSecret)
        referrers.set(
          attributeOf(element, { namespace: "", localName: "href" }),
          name,
        );
      return {
        ...element,
        attributes: element.attributes.map((it) => {
          const inherits = isSecret && !STRUCTURAL_ATTRIBUTE.test(it.localName);
          return {
            ...it,
            value: value(
              it.value,
              this.isSecret(it.localName, inherits),
              it.localName,
            ),
          };
        }),
        children: element.children.map((it) =>
          typeof it === "string"
            ? value(it, isSecret, name)
            : copy(it, isSecret),
        ),
      };
    };
    return elements.map((it) => copy(it, false));
  }
}
