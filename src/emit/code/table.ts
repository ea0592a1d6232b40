// Lays out descriptors with one row to a field. Prettier would give each
// property a line, which is several times as long and as slow.
import {
  inlineData,
  objectKey,
  templateLiteral,
  type Quote,
} from "./literals.js";

export interface TableStyle {
  readonly indent: string;
  readonly quote: Quote;
}

/** A value of a table that is code already. */
export class Expression {
  readonly code: string;

  constructor(code: string) {
    this.code = code;
  }
}

interface Syntax {
  readonly indent: string;
  /** What follows the last row of a block. */
  readonly lastComma: string;
  key(name: string): string;
  scalar(value: unknown): string;
}

const LONG_LIST = 80;
/** From this many characters, loading a table as code delays a program's start. */
const LARGE_TABLE = 100_000;

/**
 * `value` as an expression. Objects down to `openLevels` deep get a line for
 * each key; below that only lists of rows do.
 */
export function tableText(
  value: unknown,
  openLevels: number,
  { indent, quote }: TableStyle,
  margin = "",
): string {
  return layOut(value, openLevels, margin, {
    indent,
    lastComma: ",",
    key: (name) => objectKey(name, quote),
    scalar: (it) => inlineData(it, quote),
  });
}

/** Like `tableText`, but a large table is JSON, which loads several times as fast. */
export function dataText(
  value: object,
  openLevels: number,
  style: TableStyle,
  margin = "",
): string {
  if (JSON.stringify(value).length < LARGE_TABLE)
    return tableText(value, openLevels, style, margin);
  const json = layOut(value, openLevels, margin, {
    indent: style.indent,
    lastComma: "",
    key: (name) => JSON.stringify(name),
    scalar: (it) => (it === Infinity ? "1e999" : JSON.stringify(it)),
  });
  return `/* @__PURE__ */ JSON.parse(${templateLiteral(json)})`;
}

function layOut(
  value: unknown,
  openLevels: number,
  margin: string,
  syntax: Syntax,
): string {
  if (typeof value !== "object" || value === null) return syntax.scalar(value);
  if (value instanceof Expression) return value.code;
  const inner = margin + syntax.indent;

  if (Array.isArray(value)) {
    const rows = value.map((item) => layOut(item, 0, inner, syntax));
    if (!value.some((item) => typeof item === "object")) {
      const line = rows.join(", ");
      if (rows.length <= 1 || line.length <= LONG_LIST) return `[${line}]`;
    }
    return `[\n${inner}${rows.join(`,\n${inner}`)}${syntax.lastComma}\n${margin}]`;
  }
  const open = openLevels > 0;
  const separator = open ? `,\n${inner}` : ", ";
  let members = "";
  for (const key of Object.keys(value)) {
    const member = (value as Record<string, unknown>)[key];
    if (member === undefined) continue;
    const text = layOut(member, openLevels - 1, open ? inner : margin, syntax);
    members += `${members && separator}${syntax.key(key)}: ${text}`;
  }
  if (members === "") return "{}";
  return open
    ? `{\n${inner}${members}${syntax.lastComma}\n${margin}}`
    : `{ ${members} }`;
}
