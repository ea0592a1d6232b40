// V8 has more layouts for strings than one place in the code can learn, so
// `text.length` and `text.charCodeAt` become slow lookups in a loop that sees all
// of a user's strings. These two functions avoid the lookups.

export function unitCount(text: string): number {
  return ("" + text).length;
}

export function unitAt(text: string, index: number): number {
  return String.prototype.charCodeAt.call(text, index);
}
