// Text that travels as something else: a restricted alphabet, or an encoding algorithm.
import { encodeBase64, encodeHex, TextBuilder } from "../../spi.js";
import type { OctetInput } from "./octet-input.js";

/** Each character takes the fewest bits that leave all ones free, to pad the last byte. */
export function alphabetText(
  input: OctetInput,
  length: number,
  alphabet: ArrayLike<string>,
): string {
  const { bytes } = input;
  const start = input.skip(length);
  const width = 32 - Math.clz32(alphabet.length);
  input.expand(Math.floor((8 * length) / width));
  const text = new TextBuilder();
  let held = 0;
  let bits = 0;
  for (let at = start, end = input.at; at < end; at++) {
    held = (held << 8) | bytes[at]!;
    for (bits += 8; bits >= width;) {
      const code = held >> (bits - width);
      if (code >= alphabet.length) {
        if (at === end - 1 && bits < 8) break;
        throw input.error("a character is not in its restricted alphabet");
      }
      text.add(alphabet[code]!);
      held &= (1 << (bits -= width)) - 1;
    }
  }
  if (held !== (1 << bits) - 1)
    throw input.error("a string in a restricted alphabet ends wrongly");
  return text.finish("");
}

function numberText(value: number): string {
  if (Math.abs(value) === Infinity) return value > 0 ? "INF" : "-INF";
  return Object.is(value, -0) ? "-0" : String(value).replace(/e\+?/, "E");
}

/** Formats a float with the fewest digits that give the same 32 bits. */
function floatText(value: number): string {
  for (let digits = 1; digits <= 9 && value; digits++) {
    const short = Number(value.toPrecision(digits));
    if (Math.fround(short) === value) return numberText(short);
  }
  return numberText(value);
}

function uuidText(view: DataView, at: number): string {
  return encodeHex(new Uint8Array(view.buffer, view.byteOffset + at, 16))
    .toLowerCase()
    .replace(/(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
}

function list(
  input: OctetInput,
  count: number,
  item: (index: number) => string,
): string {
  // The first item is already counted, as the element's or attribute's own
  // text.
  input.count(count - 1);
  const text = new TextBuilder();
  for (let index = 0; index < count; index++) {
    const piece = index === 0 ? item(index) : ` ${item(index)}`;
    input.expand(piece.length);
    text.add(piece);
  }
  return text.finish("");
}

/** The first four bits count those of the last byte that are unused. */
function booleansText(input: OctetInput, octets: Uint8Array): string {
  const unused = octets[0]! >> 4;
  const count = 8 * octets.length - 4 - unused;
  if (unused > 7 || count < 1)
    throw input.error("a list of booleans has the wrong length");
  return list(input, count, (index) =>
    (octets[(index + 4) >> 3]! << ((index + 4) & 7)) & 0x80 ? "true" : "false",
  );
}

export function base64Text(input: OctetInput, octets: Uint8Array): string {
  input.expand(Math.ceil(octets.length / 3) * 4);
  return encodeBase64(octets);
}

/** The ten built-in algorithms of X.891, clause 10. */
export function algorithmText(
  input: OctetInput,
  length: number,
  algorithm: number,
): string {
  const octets = input.octets(length);
  const view = new DataView(octets.buffer, octets.byteOffset, length);
  const each = (size: number, item: (at: number) => string): string => {
    if (length % size !== 0)
      throw input.error(`${length} bytes do not make values of ${size} each`);
    return list(input, length / size, (index) => item(index * size));
  };
  switch (algorithm) {
    case 0:
      input.expand(2 * length);
      return encodeHex(octets);
    case 1:
      return base64Text(input, octets);
    case 2:
      return each(2, (at) => String(view.getInt16(at)));
    case 3:
      return each(4, (at) => String(view.getInt32(at)));
    case 4:
      return each(8, (at) => String(view.getBigInt64(at)));
    case 5:
      return booleansText(input, octets);
    case 6:
      return each(4, (at) => floatText(view.getFloat32(at)));
    case 7:
      return each(8, (at) => numberText(view.getFloat64(at)));
    case 8:
      return each(16, (at) => uuidText(view, at));
    case 9:
      return input.decode(octets, "UTF-8");
    default:
      throw input.error(
        `encoding algorithm ${algorithm + 1} is not one of the ten that are built in`,
      );
  }
}
