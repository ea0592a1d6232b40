import { unitAt, unitCount } from "./code-units.js";

/** A name or a tag in UTF-8, ready to be copied to the output. */
export interface MarkupBytes {
  /** Eight bytes to a number. None is a NaN, since that takes a byte which markup never has. */
  readonly words: readonly number[];
  readonly byteLength: number;
}

const word = /* @__PURE__ */ new DataView(/* @__PURE__ */ new ArrayBuffer(8));

export function markupBytes(text: string): MarkupBytes {
  const bytes = /[^\0-\x7f]/.test(text)
    ? new TextEncoder().encode(text)
    : undefined;
  const byteLength = bytes ? bytes.length : unitCount(text);
  const words: number[] = [];
  for (let start = 0; start < byteLength; start += 8) {
    word.setFloat64(0, 0);
    for (let at = start; at < start + 8 && at < byteLength; at++)
      word.setUint8(at - start, bytes ? bytes[at]! : unitAt(text, at));
    words.push(word.getFloat64(0, true));
  }
  return { words, byteLength };
}

/** Writes at `at` and gives the end. The next seven bytes may be overwritten too. */
export function putMarkup(
  view: DataView,
  at: number,
  markup: MarkupBytes,
): number {
  const { words } = markup;
  for (let index = 0; index < words.length; index++)
    view.setFloat64(at + 8 * index, words[index]!, true);
  return at + markup.byteLength;
}
