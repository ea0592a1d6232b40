import { WebServiceError } from "../core/errors.js";

// eslint-disable-next-line no-control-regex
const FORBIDDEN = /[\0-\x08\v\f\x0e-\x1f\ud800-\udfff\ufffe\uffff]/u;

/** The index of the first character that XML 1.0 forbids, or -1. */
export function findForbidden(text: string): number {
  return text.search(FORBIDDEN);
}

export function isSpace(code: number): boolean {
  return code === 0x20 || code === 0x0a || code === 0x09 || code === 0x0d;
}

/** Whether text is only XML's white space. */
export function isBlank(text: string): boolean {
  return !/[^ \t\n\r]/.test(text);
}

/** As in `U+001B`. */
export function formatCodePoint(code: number): string {
  return `U+${code.toString(16).toUpperCase().padStart(4, "0")}`;
}

/** Quotes a name or a piece of a document for a message, cut short. */
export function excerpt(text: string): string {
  return JSON.stringify(text.length > 80 ? `${text.slice(0, 80)}…` : text);
}

/** Refuses text that XML cannot carry. */
export function checkWritable(text: string): void {
  const index = findForbidden(text);
  if (index < 0) return;
  const code = text.charCodeAt(index);
  const what = code >> 11 === 0x1b ? "half of a surrogate pair" : "a character";
  throw unwritable(
    `The text has ${formatCodePoint(code)} at index ${index}, ${what} that XML cannot carry.`,
  );
}

/** Whether `checkWritable` gave this error for a character that a reference could stand for. */
export function refusesControl(error: Error): boolean {
  return /^The text has U\+00(?!00)/.test(error.message);
}

/** The text with a blank for each of U+0001 to U+001F. */
export function withoutControls(text: string): string {
  // eslint-disable-next-line no-control-regex
  return text.replace(/[\x01-\x1f]/g, " ");
}

/** Makes the `INVALID_VALUE` error for content that XML cannot hold. */
export function unwritable(message: string): WebServiceError {
  return new WebServiceError("INVALID_VALUE", message);
}

/** Names the first character in a text that XML 1.0 forbids, as in `U+001B`, if there is one. */
export function forbiddenCharacterIn(text: string): string | undefined {
  const index = findForbidden(text);
  return index < 0 ? undefined : formatCodePoint(text.charCodeAt(index));
}
