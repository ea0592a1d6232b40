// Spellings that XML Schema forbids, but that have only one meaning. These
// functions see only text that its type has refused.
import { canonicalDecimal } from "./digits.js";
import { integerRange } from "./kinds.js";
import type { SimpleType } from "./simple-type.js";

/** What refused text stands for. */
export interface Respelling {
  /** The text in the type's own spelling. */
  readonly text: string;
  /** For a date in a dateTime or the reverse: the text without a part added or dropped. */
  readonly kept?: string;
}

/** Whether text is valid for a type. */
type Accepts = (type: SimpleType, text: string) => boolean;

const NUMBER = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([+-]?\d+))?$/i;
const DAY = /^(?:(\d{4})-(\d\d?)-(\d\d?)|((?:19|20)\d\d)(\d\d)(\d\d))/;
const CLOCK =
  /^([01]?\d|2[0-3]):([0-5]\d)(?::([0-5]\d)(?:[.,](\d+))?)?(?![\d:])/;
const ZONE = /^ ?(?:(Z|UTC|GMT)|([+-]\d\d)(?::?(\d\d))?)$/i;
const ZEROS =
  /^0000(?:-?00){0,2}(?:[T ]?00(?::?00){1,2}(?:\.0+)?)?(?:Z| ?[+-]\d\d(?::?\d\d)?)?$/;

/** Whether text says "none", as a date of zeros does. `text` is collapsed. */
export function isPlaceholder(type: SimpleType, text: string): boolean {
  if (type.builtin === "union")
    return type.members!.some((member) => isPlaceholder(member, text));
  return (
    /^null$/i.test(text) ||
    (/^(date|gYear)/.test(type.builtin) && ZEROS.test(text))
  );
}

/** The valid spelling of collapsed text, if it has a certain one of at most about `maxDigits` digits. */
export function respell(
  type: SimpleType,
  text: string,
  maxDigits: number,
  accepts: Accepts,
): Respelling | undefined {
  const { builtin, members = [] } = type;
  if (builtin === "union") {
    for (const member of members) {
      const found = respell(member, text, maxDigits, accepts);
      if (found) return found;
    }
    return undefined;
  }
  if (builtin === "list") {
    const item = members[0]!;
    const words: string[] = [];
    for (const [word] of text.matchAll(/[^ ]+/g)) {
      const found: Respelling | undefined = accepts(item, word)
        ? { text: word }
        : respell(item, word, maxDigits, accepts);
      // An exponent can make a short word long, and a list has many.
      if (!found || found.kept || found.text.length > word.length + 32)
        return undefined;
      words.push(found.text);
    }
    return { text: words.join(" ") };
  }
  const found = /^date/.test(builtin)
    ? respellDate(builtin, text)
    : { text: respellAtom(builtin, text, maxDigits) };
  return found?.text && accepts(type, found.text)
    ? (found as Respelling)
    : undefined;
}

function respellAtom(
  builtin: string,
  text: string,
  maxDigits: number,
): string | undefined {
  switch (builtin) {
    case "boolean":
      return text.toLowerCase();
    case "float":
    case "double":
      return withLeadingSign(text)
        .replace(/^(?:\+|(-))?inf(?:inity)?$/i, "$1INF")
        .replace(/^nan$/i, "NaN");
    case "decimal":
      return withoutExponent(withLeadingSign(text), maxDigits);
    case "time":
      return respellTime(text);
    case "gMonth":
      // The first edition of XML Schema wrote a month as `--07--`.
      return withProperZone(text.replace(/^(--\d\d)--/, "$1"));
    case "gYearMonth":
    case "gYear":
    case "gMonthDay":
    case "gDay":
      return withProperZone(text);
    case "duration":
      return text
        .toUpperCase()
        .replace(/^(-?P)(\d{1,9})W$/, (_, p, weeks) => `${p}${weeks * 7}D`);
  }
  const decimal =
    integerRange(builtin) && withoutExponent(withLeadingSign(text), maxDigits);
  return decimal && canonicalDecimal(decimal);
}

/** SAP writes the minus last, and some locales write U+2212 for it. */
function withLeadingSign(text: string): string {
  return text.replace(/^([\d.]+)-$/, "-$1").replace(/^\u2212/, "-");
}

/** Moves the point in the text itself, so that no digit is rounded or dropped. */
function withoutExponent(text: string, maxDigits: number): string | undefined {
  const match = NUMBER.exec(text);
  if (!match) return undefined;
  const [, sign, whole = "", fraction = "", exponent = "0"] = match;
  const digits = whole + fraction;
  const shift = Number(exponent);
  // The exponents of a double end at 324, and a short text must not grow without bound.
  if (Math.abs(shift) > 400 || digits.length + Math.abs(shift) > maxDigits)
    return undefined;
  const point = whole.length + shift;
  const padded = "0".repeat(Math.max(-point, 0)) + digits.padEnd(point, "0");
  const before = padded.slice(0, Math.max(point, 0));
  const after = padded.slice(before.length);
  return `${sign === "-" ? sign : ""}${before.replace(/^0+/, "") || "0"}${after && `.${after}`}`;
}

function respellZone(text: string): string | undefined {
  if (text === "") return text;
  const match = ZONE.exec(text);
  if (!match) return undefined;
  return match[1] ? "Z" : `${match[2]}:${match[3] ?? "00"}`;
}

/** After a year or a month, only a plus tells an offset from a further field. */
function withProperZone(text: string): string {
  return text.replace(/(\+\d\d)(\d\d)$/, "$1:$2").replace(/z$/, "Z");
}

function respellTime(text: string): string | undefined {
  const match = CLOCK.exec(text);
  if (!match) return undefined;
  const [clock, hours = "", minutes, seconds = "00", fraction] = match;
  const zone = respellZone(text.slice(clock.length));
  if (zone === undefined) return undefined;
  return `${hours.padStart(2, "0")}:${minutes}:${seconds}${fraction ? `.${fraction}` : ""}${zone}`;
}

function respellDate(builtin: string, text: string): Respelling | undefined {
  const match = DAY.exec(text);
  if (!match) return undefined;
  const day = match
    .slice(1)
    .filter(Boolean)
    .map((field) => field.padStart(2, "0"))
    .join("-");
  const rest = text.slice(match[0].length);
  const time = /^[T ]/i.test(rest) ? respellTime(rest.slice(1)) : undefined;
  if (time) {
    const dateTime = `${day}T${time}`;
    return builtin === "date"
      ? { text: day + time.replace(/^[\d:.]+/, ""), kept: dateTime }
      : { text: dateTime };
  }
  // Two digits after a date are as likely an hour as an offset.
  const zone = /^-\d\d$/.test(rest) ? undefined : respellZone(rest);
  if (zone === undefined) return undefined;
  return builtin === "date"
    ? { text: day + zone }
    : { text: `${day}T00:00:00${zone}`, kept: day + zone };
}
