// The only way that text from a WSDL enters code outside a comment.
import type { Literal } from "../../mapping/contract.js";

export type Quote = '"' | "'";

/** Characters that end a line, or that make code read other than it runs. */
const INVISIBLE = /[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu;

export function stringLiteral(text: string, quote: Quote = '"'): string {
  const json = JSON.stringify(text).replace(INVISIBLE, escapeCodePoint);
  return quote === '"' || text.includes("'") || text.includes('"')
    ? json
    : `'${json.slice(1, -1)}'`;
}

/** Text of many lines, which keeps them. */
export function templateLiteral(text: string): string {
  const escaped = text
    // Bundlers look for `//# sourceMappingURL` even inside a string.
    .replace(/[\\`]|\$(?=\{)|(?<=\/[/*])[#@]/g, "\\$&")
    .replace(/[^\t\n -~]+/g, (rest) =>
      rest.replace(INVISIBLE, escapeCodePoint),
    );
  return `\`${escaped}\``;
}

function escapeCodePoint(character: string): string {
  return `\\u{${character.codePointAt(0)?.toString(16)}}`;
}

export function literal(value: Literal | null, quote?: Quote): string {
  if (typeof value === "string") return stringLiteral(value, quote);
  if (typeof value === "bigint") return `${value}n`;
  return Object.is(value, -0) ? "-0" : String(value);
}

/** A value with its literal type. Below ES2020, a bigint literal compiles only as a type. */
export function constant(value: Literal): string {
  return typeof value === "bigint"
    ? `BigInt("${value}") as ${literal(value)}`
    : literal(value);
}

/** ASCII only: compilers differ on which other letters they know. */
function isIdentifier(name: string): boolean {
  return /^[A-Za-z_$][\w$]*$/.test(name);
}

/** The name of a property in a type. */
export function memberName(name: string, quote?: Quote): string {
  return isIdentifier(name) ? name : stringLiteral(name, quote);
}

/** A key of an object literal, where a plain `__proto__` would set the prototype. */
export function objectKey(name: string, quote?: Quote): string {
  return name === "__proto__"
    ? `[${stringLiteral(name, quote)}]`
    : memberName(name, quote);
}

/** Plain data as an expression on one line. */
export function inlineData(value: unknown, quote?: Quote): string {
  if (typeof value !== "object" || value === null) {
    return literal(value as Literal | null, quote);
  }
  if (Array.isArray(value)) {
    return `[${value.map((item) => inlineData(item, quote)).join(", ")}]`;
  }
  const members = definedEntries(value).map(
    ([key, member]) => `${objectKey(key, quote)}: ${inlineData(member, quote)}`,
  );
  return members.length === 0 ? "{}" : `{ ${members.join(", ")} }`;
}

export function definedEntries(value: object): [string, unknown][] {
  return Object.entries(value).filter(([, member]) => member !== undefined);
}
