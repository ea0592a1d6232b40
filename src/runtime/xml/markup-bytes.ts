import { unitAt, unitCount } from "./code-units.js";

/**
 * A name or other markup in UTF-8, ready to be copied: the count of its bytes,
 * and then eight bytes to a number. None is a NaN, which takes bytes that UTF-8 never has.
 */
export type MarkupBytes = readonly number[];

const word = /* @__PURE__ */ new DataView(/* @__PURE__ */ new ArrayBuffer(8));

export function markupBytes(text: string): MarkupBytes {
  const bytes = /[^\0-\x7f]/.test(text)
    ? new TextEncoder().encode(text)
    : undefined;
  const byteLength = bytes ? bytes.length : unitCount(text);
  const words = [byteLength];
  for (let start = 0; start < byteLength; start += 8) {
    word.setFloat64(0, 0);
    for (let at = start; at < start + 8 && at < byteLength; at++)
      word.setUint8(at - start, bytes ? bytes[at]! : unitAt(text, at));
    words.push(word.getFloat64(0, true));
  }
  return words;
}

/** Writes at `at` and gives the end. The next seven bytes may be overwritten too. */
export function putMarkup(
  view: DataView,
  at: number,
  markup: MarkupBytes,
): number {
  for (let index = 1; index < markup.length; index++)
    view.setFloat64(at + 8 * index - 8, markup[index]!, true);
  return at + (markup[0]! | 0);
}
