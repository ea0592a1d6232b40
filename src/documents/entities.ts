import { fail } from "./diagnostics.js";
import type { Diagnostics, SourceLocation } from "./diagnostics.js";
import { LimitError } from "./limits.js";
import type { DocumentLimits } from "./limits.js";
import type { Prolog } from "./prolog.js";

const OTHER_AMPERSAND = /&(?!(?:lt|gt|amp|quot|apos|#\d+|#x[\da-fA-F]+);)/;
const REFERENCE = new RegExp(
  String.raw`<!--[^]*?(?:-->|$)|<!\[CDATA\[[^]*?(?:\]\]>|$)|<\?[^]*?(?:\?>|$)|` +
    OTHER_AMPERSAND.source +
    String.raw`(?:([\p{L}_:][\p{L}\p{N}_:.-]*);)?`,
  "gu",
);

/** Expands internal entities within a bound. External ones are never loaded. */
export function expandEntities(
  { text, entities }: Prolog,
  limits: DocumentLimits,
  diagnostics: Diagnostics,
  at: (offset: number) => SourceLocation,
): string {
  if (!OTHER_AMPERSAND.test(text)) return text;
  const open = new Set<string>();
  const reported = new Set<string>();
  let spent = 0;

  const warnOnce = (message: string, offset: number): void => {
    if (!reported.has(message))
      diagnostics.report("MALFORMED_XML", message, at(offset));
    reported.add(message);
  };

  const expand = (input: string, outer?: number): string =>
    input.replace(REFERENCE, (match, name: string | undefined, own: number) => {
      if (!match.startsWith("&")) return match;
      const offset = outer ?? own;
      if (name === undefined || !entities.has(name)) {
        const defect = name
          ? `The entity ${match} is not declared`
          : `An "&" is not written as "&amp;"`;
        warnOnce(`${defect}; it is read as text.`, offset);
        return `&amp;${match.slice(1)}`;
      }
      const value = entities.get(name);
      if (value === undefined) {
        warnOnce(`The external entity ${match} is never loaded.`, offset);
        return "";
      }
      if (open.has(name)) {
        fail("MALFORMED_XML", `The entity ${match} refers to itself.`, {
          location: at(offset),
        });
      }
      spent += value.length + 1;
      if (spent > limits.maxEntityCharacters) {
        const what = "The text that entities expand to";
        throw new LimitError(what, limits, "maxEntityCharacters", at(offset));
      }
      if (open.size >= limits.maxDepth) {
        const what = "The nesting of entities";
        throw new LimitError(what, limits, "maxDepth", at(offset));
      }
      open.add(name);
      const expanded = expand(inline(value), offset);
      open.delete(name);
      return expanded;
    });

  return expand(text);
}

/** On one line, so that later lines keep their numbers, and safe in an attribute. */
function inline(value: string): string {
  const line = value.replace(/\r\n?|\n/g, " ");
  return line.includes("<")
    ? line
    : line.replaceAll('"', "&quot;").replaceAll("'", "&apos;");
}
