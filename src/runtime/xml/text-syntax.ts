export const SPACE = 0x20;
export const BANG = 0x21;
export const QUOTE = 0x22;
export const AMPERSAND = 0x26;
export const APOSTROPHE = 0x27;
export const SLASH = 0x2f;
export const LESS = 0x3c;
export const EQUALS = 0x3d;
export const GREATER = 0x3e;
export const QUESTION = 0x3f;

// The places where a byte may not simply stand for itself, as bits.
export const IN_TEXT = 1;
export const IN_VALUE = 2;
/** In a comment, a processing instruction or a CDATA section. */
export const IN_SECTION = 4;
export const IN_NAME = 8;
export const IN_ASCII = 16;

const stops = /* @__PURE__ */ Uint8Array.from({ length: 256 }, (_, byte) => {
  const among = (characters: string): boolean =>
    characters.includes(String.fromCharCode(byte));
  // The forbidden U+FFFE and U+FFFF start with 0xEF.
  const suspect = (byte < 0x20 && !among("\t\n\r")) || byte === 0xef;
  return (
    (suspect || among("\r&<>") ? IN_TEXT : 0) |
    (suspect || among("\t\n\r&<\"'") ? IN_VALUE : 0) |
    (suspect || among("-?]") ? IN_SECTION : 0) |
    (byte <= 0x20 || among("/=>") ? IN_NAME : 0) |
    (byte >= 0x80 ? IN_ASCII : 0)
  );
});

/** The first byte from `at` on that needs a look in such a place, or the end. */
export function findStop(bytes: Uint8Array, at: number, place: number): number {
  const { length } = bytes;
  while (at < length && (stops[bytes[at]!]! & place) === 0) at++;
  return at;
}

/** Whether `findStop` stops at this byte. */
export function isStop(byte: number, place: number): boolean {
  return (stops[byte]! & place) !== 0;
}

/** Like `findStop` in text, but passes printable ASCII four bytes at a time. */
export function findTextStop(
  bytes: Uint8Array,
  view: DataView,
  at: number,
): number {
  for (const last = bytes.length - 4; at <= last; at += 4) {
    const word = view.getInt32(at, true);
    // A byte's top bit marks an angle bracket, an ampersand, a control or what is not ASCII.
    const marks =
      ((((word | 0x02020202) ^ 0x3e3e3e3e) - 0x01010101) |
        ((word ^ 0x26262626) - 0x01010101) |
        (word - 0x20202020) |
        word) &
      0x80808080;
    if (marks === 0) continue;
    at += (31 - Math.clz32(marks & (0 - marks))) >> 3;
    if (bytes[at] === LESS) return at;
    break;
  }
  return findStop(bytes, at, IN_TEXT);
}
