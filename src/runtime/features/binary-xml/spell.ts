// Spells .NET's typed values as its own reader does, since a signature covers
// that text. A function gives `undefined` for bytes that are no such value.
import { encodeHex } from "../../spi.js";

const TICKS_PER_SECOND = 10_000_000;
const SECONDS_PER_DAY = 86_400;
/** From the year 1, where ticks start, to 1970. */
const EPOCH_SECONDS = 62_135_596_800;
/** From the year 1 to the year 10000, where `DateTime` ends. */
const END_SECONDS = 315_537_897_600;
const SMALLEST_NORMAL_FLOAT = 2 ** -126;
const MAX_DECIMAL_SCALE = 28;
/** A UUID's first three fields are little-endian. */
const UUID_ORDER = [3, 2, 1, 0, 5, 4, 7, 6, 8, 9, 10, 11, 12, 13, 14, 15];

const twoDigits = (value: number): string => String(value).padStart(2, "0");

/** .NET's round-trip format, which has an exponent from 1E-05 down and from `10 ** width` up. */
function roundTrip(value: number, width: number): string {
  if (value === 0) return Object.is(value, -0) ? "-0" : "0";
  if (!Number.isFinite(value)) return String(value).replace("Infinity", "INF");
  const size = Math.abs(value);
  if (size >= 1e-4 && size < 10 ** width) return String(value);
  const [digits, exponent] = value.toExponential().split("e");
  return `${digits}E${exponent![0]}${exponent!.slice(1).padStart(2, "0")}`;
}

export function spellDouble(value: number): string {
  return roundTrip(value, 17);
}

/** The decimal of this many digits that stands for a positive float, if there is one. */
function decimalFor(size: number, digits: number): number | undefined {
  const nearest = Number(size.toPrecision(digits));
  const fits = Math.fround(nearest) === size;
  // The gap above a power of two is the wider one, so a decimal that is further off may fit there.
  if (!fits && !Number.isInteger(Math.log2(size))) return undefined;
  const [exact, exponent] = size.toExponential(digits + 20).split("e");
  const all = exact!.replace(".", "");
  const lower = Number(all.slice(0, digits));
  // Halfway between two decimals, JavaScript takes the larger and .NET the even one.
  const tie = lower % 2 === 0 && /^50*$/.test(all.slice(digits));
  if (fits && !tie) return nearest;
  return [lower, lower + 1]
    .map((it) => Number(`${it}e${Number(exponent) - digits + 1}`))
    .find((it) => Math.fround(it) === size);
}

/** Spells a float with the fewest digits that give the same 32 bits. */
export function spellFloat(value: number): string {
  const size = Math.abs(value);
  // Most floats need more than six digits, and trailing zeros are dropped from those that need fewer.
  let digits = size < SMALLEST_NORMAL_FLOAT ? 1 : 6;
  for (; digits <= 9 && size > 0 && size < Infinity; digits++) {
    const short = decimalFor(size, digits);
    if (short) return roundTrip(Math.sign(value) * short, 9);
  }
  return roundTrip(value, 9);
}

export function spellDecimal(view: DataView, at: number): string | undefined {
  const scale = view.getUint8(at + 2);
  const sign = view.getUint8(at + 3);
  if (view.getUint16(at) || scale > MAX_DECIMAL_SCALE || sign & 0x7f)
    return undefined;
  const high = BigInt(view.getUint32(at + 4, true)) << BigInt(64);
  const units = String(high | view.getBigUint64(at + 8, true));
  const digits = units.padStart(scale + 1, "0");
  const point = digits.length - scale;
  return (
    (sign && units !== "0" ? "-" : "") +
    digits.slice(0, point) +
    (scale > 0 ? `.${digits.slice(point)}` : "")
  );
}

/** Whole seconds, and the spelling of the ticks that are left over. */
function splitTicks(ticks: bigint): [seconds: number, fraction: string] {
  const unit = BigInt(TICKS_PER_SECOND);
  const rest = (Number(ticks % unit) + TICKS_PER_SECOND) % TICKS_PER_SECOND;
  return [
    Number((ticks - BigInt(rest)) / unit),
    rest ? `.${String(rest).padStart(7, "0").replace(/0+$/, "")}` : "",
  ];
}

const dateAt = (seconds: number): Date =>
  new Date((seconds - EPOCH_SECONDS) * 1000);

const inRange = (seconds: number): boolean =>
  seconds >= 0 && seconds < END_SECONDS;

/**
 * The top two bits tell the kind: unspecified, UTC or local. A local time travels
 * as its instant in UTC, and is spelled in the time zone of whoever reads it.
 */
export function spellDateTime(view: DataView, at: number): string | undefined {
  const kind = view.getUint8(at + 7) >> 6;
  const bits = view.getBigUint64(at, true);
  const isLocal = kind > 1;
  // East of Greenwich, the first local hours come before the first tick.
  const ticks = isLocal ? BigInt.asIntN(62, bits) : BigInt.asUintN(62, bits);
  // The last ticks have their top bit set too, so only a day counts as negative.
  const early = ticks > BigInt(-SECONDS_PER_DAY * TICKS_PER_SECOND);
  const [utc, fraction] = splitTicks(early ? ticks : BigInt.asUintN(62, bits));
  let seconds = utc;
  let zone = kind === 1 ? "Z" : "";
  if (isLocal) {
    let minutes = -Math.round(dateAt(utc).getTimezoneOffset());
    // At either end of the calendar, the offset is one that keeps the date in it.
    if (!inRange(utc + 60 * minutes))
      minutes = inRange(utc) ? 0 : (utc < 0 ? 14 : -14) * 60;
    seconds += 60 * minutes;
    const size = Math.abs(minutes);
    zone = `${minutes < 0 ? "-" : "+"}${twoDigits(Math.floor(size / 60))}:${twoDigits(size % 60)}`;
  }
  if (!inRange(seconds)) return undefined;
  return dateAt(seconds).toISOString().slice(0, 19) + fraction + zone;
}

/** An `xs:duration` whose largest unit is the day. */
export function spellTimeSpan(ticks: bigint): string {
  const negative = ticks < 0;
  const [total, fraction] = splitTicks(negative ? -ticks : ticks);
  const part = (count: number, unit: string): string =>
    count >= 1 ? Math.floor(count) + unit : "";
  const days = part(total / SECONDS_PER_DAY, "D");
  const seconds = total % 60;
  const time =
    part((total % SECONDS_PER_DAY) / 3600, "H") +
    part((total % 3600) / 60, "M") +
    (seconds || fraction || total === 0 ? `${seconds}${fraction}S` : "");
  return `${negative ? "-" : ""}P${days}${time && "T"}${time}`;
}

export function spellUuid(view: DataView, at: number): string {
  return encodeHex(Uint8Array.from(UUID_ORDER, (it) => view.getUint8(at + it)))
    .toLowerCase()
    .replace(/(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
}
