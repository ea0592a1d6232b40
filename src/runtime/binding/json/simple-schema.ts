// The JSON Schema of a simple type. A facet that JSON Schema cannot state, such
// as a bound on a long, is left to `fromJson`.
import { calendarPattern, durationForm } from "../simple/calendar.js";
import { decimalForm, integerForm } from "../simple/digits.js";
import { integerRange } from "../simple/kinds.js";
import { parsePattern } from "../simple/pattern/parse.js";
import type { Branches, Piece } from "../simple/pattern/parse.js";
import { literalValue, Trial } from "../simple/trial.js";
import { noPrefixes } from "./numbers.js";
import type { SimpleForm } from "./simple.js";

/** A schema of JSON Schema 2020-12, as plain data. */
export type JsonSchema = { [keyword: string]: unknown };

/** The schema of an object with these properties and no others. */
export function closedObject(
  properties: Readonly<Record<string, unknown>>,
  required: readonly string[] = [],
): JsonSchema {
  return {
    type: "object",
    properties,
    ...(required.length > 0 && { required }),
    additionalProperties: false,
  };
}

/** `refer` gives the schema of an item's or a member's type. */
export function simpleSchema(
  form: SimpleForm,
  refer: (key: string) => JsonSchema,
): JsonSchema {
  const { steps, item, members } = form.flat;
  const values = steps
    .find((step) => step.enumeration)
    ?.enumeration?.map((text) => literalValue(form.type, text))
    .filter((value) => value !== undefined)
    .map(form.toJson);
  if (values?.length) {
    const unique = new Map(values.map((it) => [JSON.stringify(it), it]));
    const isText = values.every((it) => typeof it === "string");
    return { ...(isText && { type: "string" }), enum: [...unique.values()] };
  }
  if (members) return { anyOf: members.map(refer) };
  if (item)
    return { type: "array", items: refer(item), ...sizes(form, "Items") };
  return builtinSchema(form);
}

function builtinSchema(form: SimpleForm): JsonSchema {
  const { builtin = "", steps } = form.flat;
  const text = { type: "string" };
  if (form.kind === "boolean") return { type: "boolean" };
  if (form.kind === "number") return numberSchema(form);
  if (form.kind === "qname")
    return closedObject({ namespace: text, localName: { ...text } }, [
      "namespace",
      "localName",
    ]);
  if (builtin === "hexBinary")
    return {
      ...text,
      contentEncoding: "base16",
      ...sizes(form, "Length", (bytes) => 2 * bytes),
    };
  if (builtin === "base64Binary")
    return {
      ...text,
      contentEncoding: "base64",
      ...sizes(form, "Length", (bytes) => 4 * Math.ceil(bytes / 3)),
    };

  const lexical = integerRange(builtin)
    ? integerForm.source
    : builtin === "decimal"
      ? decimalForm.source
      : builtin === "duration"
        ? durationForm.source
        : calendarPattern(builtin);
  // A pattern on a number or a date judges its spelling in XML, which the value need not have.
  const facets =
    lexical === undefined
      ? steps.map(({ pattern }) => pattern && ecmaPattern(pattern))
      : [];
  const [pattern, ...more] = [...facets, lexical].filter((it) => it);
  return {
    ...text,
    ...sizes(form, "Length"),
    ...(pattern && { pattern }),
    ...(more.length > 0 && {
      allOf: more.map((pattern) => ({ ...text, pattern })),
    }),
  };
}

function sizes(
  { flat: { steps } }: SimpleForm,
  unit: "Length" | "Items",
  scale = (size: number): number => size,
): JsonSchema {
  const least = Math.max(0, ...steps.map((s) => s.length ?? s.minLength ?? 0));
  const most = Math.min(
    ...steps.map((s) => s.length ?? s.maxLength ?? Infinity),
  );
  return {
    ...(least > 0 && { [`min${unit}`]: scale(least) }),
    ...(most < Infinity && { [`max${unit}`]: scale(most) }),
  };
}

function numberSchema({ flat, type }: SimpleForm): JsonSchema {
  const { builtin = "", steps } = flat;
  const range = integerRange(builtin);
  const schema: JsonSchema = { type: range ? "integer" : "number" };
  if (range) {
    schema["minimum"] = Math.max(Number(range[0]), Number.MIN_SAFE_INTEGER);
    schema["maximum"] = Math.min(Number(range[1]), Number.MAX_SAFE_INTEGER);
  }
  const bounds = [
    ["minInclusive", "minimum"],
    ["maxInclusive", "maximum"],
    ["minExclusive", "exclusiveMinimum"],
    ["maxExclusive", "exclusiveMaximum"],
  ] as const;
  for (const [facet, keyword] of bounds) {
    const bound = Number(steps.find((step) => step[facet])?.[facet]);
    if (Number.isFinite(bound)) schema[keyword] = bound;
  }
  if (range || builtin === "decimal") return schema;
  const words = ["INF", "-INF", "NaN", "-0"].filter(
    (word) => new Trial(true).parse(type, word, noPrefixes) !== undefined,
  );
  if (words.length === 0) return schema;
  return { anyOf: [schema, { type: "string", enum: words }] };
}

/** XSD patterns, of which one must match, as one regular expression for the `u` flag. */
function ecmaPattern(patterns: readonly string[]): string | undefined {
  const parsed = patterns.map(parsePattern);
  if (!parsed.every((it) => it !== undefined)) return undefined;
  const source = `^(?:${branchesSource(parsed.flat())})$`.replace(
    /\\u\{([\da-f]{1,4})\}/g,
    (escape, hex: string) => {
      const code = parseInt(hex, 16);
      const character = String.fromCharCode(code);
      if (/[\w ,:;=@#%<>'"]/.test(character)) return character;
      // Two surrogates in the short form would be read as one character.
      return code >> 11 === 0x1b ? escape : `\\u${hex.padStart(4, "0")}`;
    },
  );
  try {
    new RegExp(source, "u");
    return source;
  } catch {
    return undefined;
  }
}

function branchesSource(branches: Branches): string {
  return branches.map((pieces) => pieces.map(pieceSource).join("")).join("|");
}

function pieceSource({ atom, min, max }: Piece): string {
  const source =
    typeof atom === "string" ? atom : `(?:${branchesSource(atom)})`;
  if (min === max) return min === 1 ? source : `${source}{${min}}`;
  return `${source}{${min},${max === Infinity ? "" : max}}`;
}
