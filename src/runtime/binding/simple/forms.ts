// Short cuts between bytes and the values that fill large messages. Each takes
// a part of what its type's `parse` and `format` take, with the same result.
import { FORM_BYTES } from "../../xml/byte-form.js";
import type { ByteForm } from "../../xml/byte-form.js";
import { unitAt, unitCount } from "../../xml/code-units.js";
import { spells, utf8Text } from "../../xml/utf8-text.js";

const SPACE = 0x20;
const MINUS = 0x2d;
const POINT = 0x2e;
const ZERO = 0x30;

/** Copies a short string of printable ASCII with nothing to escape. */
function writeText(value: unknown, bytes: Uint8Array, start: number): number {
  if (typeof value !== "string") return start;
  const length = unitCount(value);
  if (length > FORM_BYTES) return start;
  for (let index = 0; index < length; index++) {
    const code = unitAt(value, index);
    // `code | 4` covers the quote and the ampersand, and `code | 2` both angle brackets.
    if (
      code < 0x20 ||
      code > 0x7e ||
      (code | 4) === 0x26 ||
      (code | 2) === 0x3e
    )
      return start;
    bytes[start + index] = code;
  }
  return start + length;
}

export const stringForm: ByteForm = { read: utf8Text, write: writeText };

/** For values that are their own text, where `fits` approves of it. */
export function checkedForm(
  fits: (bytes: Uint8Array, start: number, end: number) => boolean,
): ByteForm {
  return {
    read: (bytes, start, end) =>
      end - start <= FORM_BYTES && fits(bytes, start, end)
        ? utf8Text(bytes, start, end)
        : undefined,
    write(value, bytes, start) {
      const end = writeText(value, bytes, start);
      return end > start && fits(bytes, start, end) ? end : start;
    },
  };
}

/** Narrows a form to text that no rule for white space changes. */
export function normalizedForm(base: ByteForm): ByteForm {
  return {
    read: (bytes, start, end) =>
      isCollapsed(bytes, start, end) ? base.read(bytes, start, end) : undefined,
    write(value, bytes, start) {
      const end = base.write(value, bytes, start);
      return isCollapsed(bytes, start, end) ? end : start;
    },
  };
}

function isCollapsed(bytes: Uint8Array, start: number, end: number): boolean {
  let previous = SPACE;
  for (let at = start; at < end; at++) {
    const byte = bytes[at]!;
    if (byte <= SPACE && (byte < SPACE || previous === SPACE)) return false;
    previous = byte;
  }
  return previous !== SPACE;
}

export const booleanForm: ByteForm = {
  read(bytes, start, end) {
    const value = end - start === 4;
    return spells(bytes, start, end, value ? "true" : "false")
      ? value
      : undefined;
  },
  write: (value, bytes, start) =>
    typeof value === "boolean"
      ? writeText(value ? "true" : "false", bytes, start)
      : start,
};

/** The value of at most 15 characters, such as `-12` or, if `fraction`, `-12.5`; else NaN. */
export function readNumber(
  bytes: Uint8Array,
  start: number,
  end: number,
  fraction: boolean,
): number {
  const first = bytes[start] === MINUS ? start + 1 : start;
  if (end === first || end - start > 15) return NaN;
  let digits = 0;
  let scale = 0;
  for (let at = first; at < end; at++) {
    const digit = bytes[at]! - ZERO;
    if (digit >= 0 && digit <= 9) {
      digits = digits * 10 + digit;
      scale *= 10;
    } else if (digit === POINT - ZERO && fraction && scale === 0 && at > first)
      scale = 1;
    else return NaN;
  }
  // Both are exact, so the quotient is the nearest double.
  const value = digits / (scale || 1);
  return first > start ? -value : value;
}

/** Whether `readNumber` takes this text with a fraction. */
export function isShortDecimal(
  bytes: Uint8Array,
  start: number,
  end: number,
): boolean {
  const first = bytes[start] === MINUS ? start + 1 : start;
  let points = 0;
  for (let at = first; at < end; at++) {
    const digit = bytes[at]! - ZERO;
    if (
      digit >>> 0 > 9 &&
      (digit !== POINT - ZERO || at === first || points++ > 0)
    )
      return false;
  }
  return end > first && end - start <= 15;
}

/** Writes `units` ÷ 10 to the power of `places`. `units` is a 32-bit integer. */
function writeNumber(
  units: number,
  places: number,
  bytes: Uint8Array,
  start: number,
): number {
  if (units < 0) bytes[start++] = MINUS;
  let rest = Math.abs(units) | 0;
  while (places > 0 && rest % 10 === 0) {
    rest = (rest / 10) | 0;
    places--;
  }
  let count = 1;
  for (let high = rest; high > 9; high = (high / 10) | 0) count++;
  const end = start + (places > 0 ? Math.max(count, places + 1) + 1 : count);
  const point = places > 0 ? end - places - 1 : -1;
  for (let at = end - 1; at >= start; at--) {
    if (at === point) bytes[at--] = POINT;
    const high = (rest / 10) | 0;
    bytes[at] = ZERO + rest - 10 * high;
    rest = high;
  }
  return end;
}

const MAX_UNITS = 0x7fffffff;

/** Writes a safe integer of more than nine digits. */
function writeLarge(value: number, bytes: Uint8Array, start: number): number {
  const low = value % 1e9;
  const last = writeNumber(((value - low) / 1e9) | 0, 0, bytes, start) - 1;
  const digit = bytes[last]!;
  // A leading 1 keeps the zeros of the last nine digits, and is then overwritten.
  const end = writeNumber((1e9 + Math.abs(low)) | 0, 0, bytes, last);
  bytes[last] = digit;
  return end;
}

/** For integers from `low` to `high`, as numbers or else as bigints. */
export function wholeForm(
  low: number,
  high: number,
  asNumber: boolean,
): ByteForm {
  return {
    read(bytes, start, end) {
      // An integer has no -0.
      const value = readNumber(bytes, start, end, false) + 0;
      if (!(value >= low && value <= high)) return undefined;
      if (!asNumber) return BigInt(value);
      // An engine may keep the result of a division boxed.
      return (value | 0) === value ? value | 0 : value;
    },
    write(value, bytes, start) {
      if (asNumber ? typeof value !== "number" : typeof value !== "bigint")
        return start;
      const near = asNumber ? (value as number) : Number(value);
      if (!(near >= low && near <= high && Number.isInteger(near)))
        return start;
      return Math.abs(near) <= MAX_UNITS
        ? writeNumber(near | 0, 0, bytes, start)
        : writeLarge(near, bytes, start);
    },
  };
}

export const fractionForm: ByteForm = {
  read(bytes, start, end) {
    const value = readNumber(bytes, start, end, true);
    return Number.isNaN(value) ? undefined : value;
  },
  write(value, bytes, start) {
    if (typeof value !== "number" || value === 0) return start;
    // A spelling this short that gives the value back is the shortest one.
    const units = Math.round(value * 1e4);
    return units / 1e4 === value && Math.abs(units) <= MAX_UNITS
      ? writeNumber(units | 0, 4, bytes, start)
      : start;
  },
};
