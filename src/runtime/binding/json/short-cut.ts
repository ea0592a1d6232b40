// Recognises the commonest valid leaves without converting or formatting them.
import type { FlatSimpleType } from "../simple/flatten.js";
import { integerRange } from "../simple/kinds.js";
import type { ValueKind } from "../simple/kinds.js";

/** A longer text is checked faster by the writer's regular expression. */
const SHORT_TEXT = 40;

/** The values of a type that are their own JSON: any text, or the integers in a range. */
export interface ShortCut {
  readonly isText: boolean;
  readonly min: number;
  readonly max: number;
}

export function shortCutOf(
  { builtin, steps }: FlatSimpleType,
  kind: ValueKind | undefined,
): ShortCut | undefined {
  if (builtin === undefined || steps.length > 0) return undefined;
  if (builtin === "string") return { isText: true, min: 0, max: 0 };
  const range = kind === "number" && integerRange(builtin);
  if (!range) return undefined;
  return { isText: false, min: Number(range[0]), max: Number(range[1]) };
}

/** `false` decides nothing: the full check then says whether the value is valid. */
export function isPlainlyValid(
  { isText, min, max }: ShortCut,
  value: unknown,
): boolean {
  if (typeof value === "number")
    return (
      !isText && Object.is(value, value | 0) && value >= min && value <= max
    );
  if (!isText || typeof value !== "string" || value.length > SHORT_TEXT)
    return false;
  for (let index = 0; index < value.length; index++) {
    const code = value.charCodeAt(index);
    if (code < 0x20 || code >= 0xd800) return false;
  }
  return true;
}
