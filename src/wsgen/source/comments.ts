// We read JSDoc from the text. The compiler gives tags such as `@throws` a
// syntax of its own, and skips a comment on the line of a brace.
import { distance } from "fastest-levenshtein";
import { ts } from "ts-morph";
import type { SourceLocation } from "../../documents/diagnostics.js";
import { isNCName } from "../../runtime/xml/qname.js";
import { isAnnotation, readAnnotation } from "./annotations.js";
import { isLibrary } from "./program.js";
import type { Problems } from "./problems.js";

// prettier-ignore
export const FACETS = [
  "length", "minLength", "maxLength", "pattern", "minInclusive", "maxInclusive",
  "minExclusive", "maxExclusive", "totalDigits", "fractionDigits",
] as const;

// prettier-ignore
const TAGS = [
  ...FACETS, "webService", "targetNamespace", "serviceName", "portName",
  "soapVersion", "address", "style", "mtom", "addressing", "operationName",
  "action", "exclude", "oneWay", "paramName", "resultName", "header", "throws",
  "faultCode", "xmlName", "attribute", "minOccurs", "maxOccurs", "contentType",
  "seeAlso", "param", "returns",
] as const;

export type TagName = (typeof TAGS)[number];

export interface Tag {
  readonly name: TagName;
  /** Up to the next tag. */
  readonly text: string;
  /** Up to the end of its line. */
  readonly value: string;
  readonly location: SourceLocation;
}

export interface Comment {
  readonly text: string | undefined;
  readonly tags: readonly Tag[];
}

export const NO_COMMENT: Comment = { text: undefined, tags: [] };

const SPELLINGS = new Map<string, TagName>([
  ...TAGS.map((name) => [name.toLowerCase(), name] as const),
  ["return", "returns"],
  ["namespace", "targetNamespace"],
  ["exception", "throws"],
  ["soapaction", "action"],
  // What JSDoc calls not public is not published either.
  ["private", "exclude"],
  ["protected", "exclude"],
  ["internal", "exclude"],
]);
/** Code and `{@link}` hide what looks like a tag. */
const TOKEN =
  /```[^]*?```|`[^`\n]*`|\{@[^}]*\}|(?<=^|\s)@([A-Za-z]+)(?=[\s{(:=]|[.,;](?!\S)|$)/g;

export function commentOf(
  node: ts.Node | undefined,
  problems: Problems,
): Comment {
  const range = node && rangeOf(node);
  if (!range) return NO_COMMENT;
  const source = node.getSourceFile();
  const start = range.pos + "/**".length;
  // The stars are masked first, so that positions hold.
  const body = source.text
    .slice(start, range.end - "*/".length)
    .replace(/(?<=\n)[ \t]*\*/g, (margin) => "\ufeff".repeat(margin.length));
  const found = [...body.matchAll(TOKEN)].filter(
    // "Ask @ann, who knows" is prose.
    ({ 0: whole, 1: word, index }) =>
      word &&
      (/[\s{]|^$/.test(body.charAt(index + whole.length)) ||
        SPELLINGS.has(word.toLowerCase()) ||
        isAnnotation(word)),
  );
  const tags = found.flatMap((match, index): Tag[] => {
    const raw = body.slice(
      match.index + match[0].length,
      found[index + 1]?.index,
    );
    const location = problems.at(source, start + match.index);
    const word = match[1]!;
    const name = SPELLINGS.get(word.toLowerCase());
    if (isAnnotation(word) && (!name || /^[ \t]*(\(|\w+ *=)/.test(raw)))
      return readAnnotation(
        word,
        raw.replaceAll("\ufeff", ""),
        (message, hint) =>
          problems.error("INVALID_TAG", location, message, hint),
      ).map(([name, value]) => ({
        name: name as TagName,
        text: value,
        value,
        location,
      }));
    if (!name && !isLibrary(node)) warnOfTypo(word, location, problems);
    if (!name) return [];
    const rest = raw.replace(/^[:=.,;]/, "");
    const line = rest.split("\n")[0]!.trim();
    // `@maxLength(8)`. A pattern's parentheses are its own.
    const enclosed = name !== "pattern" && /^\("?(.*?)"?\)$/.exec(line);
    return [
      {
        name,
        text: prose(rest),
        value: enclosed ? enclosed[1]! : line,
        location,
      },
    ];
  });
  return { text: prose(body.slice(0, found[0]?.index)) || undefined, tags };
}

function rangeOf(node: ts.Node): ts.CommentRange | undefined {
  const { text } = node.getSourceFile();
  // A comment that ends its line there belongs to what came before.
  const sameLine = (ts.getTrailingCommentRanges(text, node.pos) ?? []).filter(
    ({ end }) => !text.slice(end, node.getStart()).includes("\n"),
  );
  return [...sameLine, ...(ts.getLeadingCommentRanges(text, node.pos) ?? [])]
    .filter(({ pos, end }) => text.startsWith("/**", pos) && end - pos > 4)
    .at(-1);
}

function prose(raw: string): string {
  return raw
    .replace(/\ufeff+ ?/g, "")
    .replace(/\r\n?/g, "\n")
    .replace(/\{@link(?:code|plain)?\s+([^}]*)\}/g, "$1")
    .trim();
}

/** A mistyped `@exclude` would publish what was meant to be hidden. */
function warnOfTypo(
  word: string,
  location: SourceLocation,
  problems: Problems,
): void {
  const near = TAGS.find(
    (name) =>
      name.length > 5 &&
      distance(name.toLowerCase(), word.toLowerCase()) <=
        (name.length > 8 ? 2 : 1),
  );
  if (near)
    problems.warn(
      "UNKNOWN_TAG",
      location,
      `wsgen has no tag @${word}.`,
      `Did you mean @${near}?`,
    );
}

export function tagOf(comment: Comment, name: TagName): Tag | undefined {
  return comment.tags.find((tag) => tag.name === name);
}

export function tagsOf(comment: Comment, name: TagName): Tag[] {
  return comment.tags.filter((tag) => tag.name === name);
}

export function checkName(
  name: string,
  location: SourceLocation,
  problems: Problems,
  hint = "Start with a letter or _, and go on with those, digits, - and dots.",
): string {
  if (!isNCName(name))
    problems.error(
      "INVALID_TAG",
      location,
      `${JSON.stringify(name)} cannot be a name in XML.`,
      hint,
    );
  return name;
}

/** The XML name that a tag gives. */
export function nameIn(
  comment: Comment,
  name: TagName,
  problems: Problems,
): string | undefined {
  const tag = tagOf(comment, name);
  return tag && checkName(tag.value, tag.location, problems);
}

export function uriIn(
  comment: Comment,
  name: TagName,
  problems: Problems,
): string | undefined {
  const tag = tagOf(comment, name);
  if (tag && !/^[^\s\p{C}]+$/u.test(tag.value)) {
    problems.error(
      "INVALID_TAG",
      tag.location,
      `@${name} takes a URI, with no blanks.`,
      `For example: @${name} https://example.com/shop`,
    );
  }
  return tag?.value;
}

export function choiceIn<T extends string>(
  comment: Comment,
  name: TagName,
  choices: readonly T[],
  problems: Problems,
): T | undefined {
  const tag = tagOf(comment, name);
  const choice = choices.find(
    (it) => it.toLowerCase() === tag?.value.toLowerCase(),
  );
  if (tag && choice === undefined) {
    problems.error(
      "INVALID_TAG",
      tag.location,
      `@${name} cannot be ${JSON.stringify(tag.value)}.`,
      `Write one of: ${choices.filter(Boolean).join(", ")}.`,
    );
  }
  return choice;
}
