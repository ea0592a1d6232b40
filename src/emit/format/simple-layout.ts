// Most statements of a large contract are interfaces and unions of plain lines,
// which prettier would only indent or list. Sparing it those saves most of its time.
import type { Style } from "./style.js";

const NAME = String.raw`[A-Za-z_$][\w$]*`;
const REFERENCE = String.raw`(?:${NAME}\.)?${NAME}`;
/** Prettier never breaks this union, unless the name is a keyword such as `string`. */
const NULLABLE = String.raw`(?:${NAME}\.)?[A-Z][\w$]* \| null`;
const LITERAL = String.raw`"[\w$]*"`;
const MEMBER = String.raw`(?:${REFERENCE}(?:\[\])*|${LITERAL}|\(${REFERENCE} \| null\)\[\])`;
const UNION = String.raw`${MEMBER}(?: \| ${MEMBER})*`;
const TYPE = String.raw`(?:${UNION}|${REFERENCE}<${UNION}(?:, ${UNION})*>)`;
const INTERFACE = String.raw`export interface ${NAME}(?: extends ${NAME})? \{\}?`;
const KEY = String.raw`  (?:readonly )?${NAME}\??:`;
const SOLID_TYPE = String.raw`(?:${REFERENCE}(?:\[\])*|${LITERAL}|${NULLABLE}|\(${NULLABLE}\)\[\])`;

const whole = (...patterns: string[]): RegExp =>
  new RegExp(`^(?:${patterns.join("|")})$`);

const SIMPLE_LINE = whole(
  INTERFACE,
  String.raw`export type ${NAME} = (?:${TYPE}|\(typeof ${NAME}\)\[number\]);`,
  `${KEY} ${TYPE};`,
  String.raw`\}`,
);
/** What has no place to break, however long it is. */
const SOLID_LINE = whole(INTERFACE, `${KEY} ${SOLID_TYPE};`);
const SOLID_ARGUMENT = whole(`${SOLID_TYPE},?`);
const COMMENT_LINE = /^ *(?:\/\*\*|\*)/;
/** A property whose type has several arguments, such as an operation. */
const GENERIC_PROPERTY = /^ {2}([^<]+<)(.+, .+)(>;)$/;
const LITERALS_PROPERTY = whole(
  String.raw`(${KEY}) (${LITERAL}(?: \| ${LITERAL})+);`,
);
const UNION_ALIAS = whole(String.raw`(export type ${NAME} =) (\{.*);`);
/** One of the types that a base type stands for. */
const TAGGED_MEMBER = whole(
  String.raw`\{ (\$type\??: ${LITERAL}) \} & (${NAME})`,
);

const VALUES = whole(
  String.raw`(export const ${NAME} = \[)(${LITERAL}(?:, ${LITERAL})+)(\] as const;)`,
);

type Line = readonly [depth: number, text: string];

/** What prettier would make of one printed statement, if that is plain to see. */
export function simpleLayout(code: string, style: Style): string | undefined {
  const result: string[] = [];
  for (const raw of code.replace(/ \{\n\}$/, " {}").split("\n")) {
    const line: Line = raw.startsWith("  ") ? [1, raw.slice(2)] : [0, raw];
    if (COMMENT_LINE.test(raw)) {
      result.push(style.indent.repeat(line[0]) + line[1]);
      continue;
    }
    const lines = SIMPLE_LINE.test(raw)
      ? simpleLines(raw, line, style)
      : (taggedUnionLines(raw, style) ?? valuesLines(raw, style));
    if (!lines) return undefined;
    for (const [depth, text] of lines) {
      result.push(style.indent.repeat(depth) + restyled(text, style));
    }
  }
  return result.join("\n");
}

function simpleLines(
  raw: string,
  line: Line,
  style: Style,
): Line[] | undefined {
  // Without its semicolon, such a property would modify the next member.
  if (/^ {2}(?:readonly )?(?:get|set|static)\b/.test(raw)) return undefined;
  if (fits(line, style) || SOLID_LINE.test(raw)) return [line];
  return argumentPerLine(raw, style) ?? literalPerLine(raw, style);
}

function argumentPerLine(raw: string, style: Style): Line[] | undefined {
  const [, head, types, tail] = GENERIC_PROPERTY.exec(raw) ?? [];
  if (!head || !types || !tail) return undefined;
  const each = types.split(/(?<=,) /).map((type): Line => [2, type]);
  return each.every((it) => fits(it, style) || SOLID_ARGUMENT.test(it[1]))
    ? [[1, head], ...each, [1, tail]]
    : undefined;
}

function literalPerLine(raw: string, style: Style): Line[] | undefined {
  const [, key, union] = LITERALS_PROPERTY.exec(raw) ?? [];
  // Prettier decides about a union that would fit on a line of its own.
  if (!key || !union || fits([2, union], style)) return undefined;
  const members = `${union};`.split(" | ");
  return [[1, key.slice(2)], ...members.map((it): Line => [2, `| ${it}`])];
}

function taggedUnionLines(raw: string, style: Style): Line[] | undefined {
  const [, head, union] = UNION_ALIAS.exec(raw) ?? [];
  // With tabs, or with no spaces in braces, the members look different.
  if (style.options.useTabs || !style.options.bracketSpacing) return undefined;
  if (!head || !union || fits([1, union], style)) return undefined;
  const members = union.split(" | ");
  if (members.length < 2) return undefined;
  const lines: Line[] = [[0, head]];
  for (const [index, member] of members.entries()) {
    const [, tag, name] = TAGGED_MEMBER.exec(member) ?? [];
    if (!tag) return undefined;
    const end = index === members.length - 1 ? ";" : "";
    const line: Line = [1, `| (${member})${end}`];
    if (fits(line, style)) lines.push(line);
    else lines.push([1, "| ({"], [2, `  ${tag};`], [1, `  } & ${name})${end}`]);
  }
  return lines;
}

/** The list of an enumeration's values. */
function valuesLines(raw: string, style: Style): Line[] | undefined {
  const [, head, values, tail] = VALUES.exec(raw) ?? [];
  if (!head || !values || !tail) return undefined;
  if (fits([0, raw], style)) return [[0, raw]];
  if (!fits([0, head], style)) return undefined;
  const comma = style.options.trailingComma === "none" ? "" : ",";
  const each = `${values}${comma}`.split(" ").map((it): Line => [1, it]);
  return [[0, head], ...each, [0, tail]];
}

function fits([depth, text]: Line, style: Style): boolean {
  const dropped = !style.semicolon && text.endsWith(";") ? 1 : 0;
  return depth * style.tabWidth + text.length - dropped <= style.printWidth;
}

function restyled(text: string, { semicolon, quote }: Style): string {
  if (!semicolon && text.endsWith(";")) text = text.slice(0, -1);
  return quote === '"' ? text : text.replaceAll('"', quote);
}
