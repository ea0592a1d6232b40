// Guesses at the text of a simple type, the most natural first. The type itself
// judges them, so a guess may be wrong.
import type { FlatSimpleType } from "../../runtime/binding/simple/flatten.js";
import { integerRange } from "../../runtime/binding/simple/kinds.js";
import { compilePattern } from "../../runtime/binding/simple/pattern/matcher.js";
import { parsePattern } from "../../runtime/binding/simple/pattern/parse.js";
import { encodeBase64 } from "../../runtime/core/base64.js";
import { maxTextLength, patternText, picker } from "./pattern-text.js";

export interface Wish {
  /** What a string should say, such as its property's name. */
  readonly word: string;
  /** Which of several values this is, from 0. */
  readonly serial: number;
}

/** `sample` gives valid text for another type: an item's or a member's. */
export function* candidates(
  { steps, builtin, item, members }: FlatSimpleType,
  wish: Wish,
  sample: (key: string, serial: number) => string,
): Generator<string> {
  const literals = steps.find((step) => step.enumeration)?.enumeration;
  if (literals) {
    yield* rotated(literals, wish.serial);
    return;
  }
  const least = Math.max(0, ...steps.map((s) => s.length ?? s.minLength ?? 0));
  const most = Math.min(
    ...steps.map((s) => s.length ?? s.maxLength ?? Infinity),
  );
  const fit = (length: number): number =>
    Math.min(Math.max(length, least), most, maxTextLength);

  if (item) {
    for (const count of [2, 1, 3])
      yield Array.from({ length: fit(count) }, (_, i) =>
        sample(item, wish.serial + i),
      ).join(" ");
  }
  for (const member of members ?? []) yield sample(member, wish.serial);
  if (builtin) yield* usualTexts(builtin, wish, fit);

  for (const step of steps) {
    for (const bound of [
      step.minInclusive,
      step.maxInclusive,
      step.minExclusive,
      step.maxExclusive,
    ])
      if (bound !== undefined) yield* neighbours(bound.trim());
  }

  const patterns = steps
    .flatMap((step) => step.pattern ?? [])
    .flatMap((source) =>
      compilePattern(source) ? [parsePattern(source)!] : [],
    );
  for (let attempt = 0; attempt < 300; attempt++) {
    const pick = picker(attempt + wish.serial * 300);
    const length = item ? attempt % 20 : fit(attempt ? 1 + (attempt % 24) : 3);
    for (const pattern of patterns)
      yield patternText(
        pattern,
        builtin === "hexBinary" ? length * 2 : length,
        pick,
      );
  }
}

export function rotated<T>(items: readonly T[], by: number): T[] {
  const start = by % items.length;
  return [...items.slice(start), ...items.slice(0, start)];
}

function usualTexts(
  builtin: string,
  { word, serial }: Wish,
  fit: (length: number) => number,
): string[] {
  const n = serial + 1;
  const day = String((serial % 28) + 1).padStart(2, "0");
  const zones = ["", "Z", "+01:00"];
  const zoned = (text: string): string[] => zones.map((zone) => text + zone);
  const times = (date: string): string[] =>
    ["", ".123", ".1", ".12", ".123456", ".1234567"].flatMap((fraction) =>
      rotated(zoned(`${date}09:30:${day}${fraction}`), 1),
    );
  if (integerRange(builtin)) return [`${n}`, `${-n}`, "1", "0", "-1"];
  switch (builtin) {
    case "boolean":
      return rotated(["true", "false"], serial);
    case "decimal":
    case "float":
    case "double":
      return [`${n}.5`, `${n}.25`, `${n}`, "0.5", "1", "0", "-1"];
    case "dateTime":
      return times(`2026-01-${day}T`);
    case "time":
      return times("");
    case "date":
      return zoned(`2026-01-${day}`);
    case "gYearMonth":
      return zoned(`${2026 + serial}-01`);
    case "gYear":
      return zoned(`${2026 + serial}`);
    case "gMonthDay":
      return zoned(`--01-${day}`);
    case "gMonth":
      return zoned("--01");
    case "gDay":
      return zoned(`---${day}`);
    case "duration":
      return [`P${n}D`, `PT${n}H`, `P${n}M`];
    case "base64Binary":
      return [encodeBase64(new Uint8Array(fit(3)).map((_, i) => n + i))];
    case "hexBinary":
      return [day.repeat(fit(3))];
    case "QName":
      return [`{urn:example}name${n}`];
    case "language":
      return ["en", "en-GB"];
  }
  const stem = builtin === "anyURI" ? `urn:example:${word}` : word;
  const suffix = serial ? `${n}` : "";
  const length = fit(stem.length + suffix.length);
  const cut = (end: string): string =>
    stem.padEnd(length, "x").slice(0, Math.max(length - end.length, 0)) + end;
  return [cut(suffix), cut("")];
}

/** A bound, and what lies just beside it in any of its fields. */
function* neighbours(bound: string): Generator<string> {
  const near = [bound, `-${bound}`];
  for (const { 0: digits, index } of [...bound.matchAll(/\d+/g)].reverse()) {
    for (const step of [1n, -1n]) {
      const moved = String(BigInt(digits) + step).padStart(digits.length, "0");
      near.push(
        bound.slice(0, index) + moved + bound.slice(index + digits.length),
      );
    }
  }
  // An integer's bound may be written "1.0".
  yield* near.map((text) => text.replace(/\.0*$/, ""));
  for (const end of [".5", "5", ".1", "1", ".01", "01", ".001", ".000001"])
    yield* near.map((text) => text + end);
}
