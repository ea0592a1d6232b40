// The forms of dates, times and durations, and where they lie on the time line.
import { canonicalDecimal } from "./digits.js";

const year = "(?<year>-?(?!0000)(?:\\d{4}|[1-9]\\d{4,}))";
const month = "(?<month>0[1-9]|1[0-2])";
const day = "(?<day>0[1-9]|[12]\\d|3[01])";
const time =
  "(?<time>(?:[01]\\d|2[0-3]):[0-5]\\d:[0-5]\\d(?:\\.\\d+)?|24:00:00(?:\\.0+)?)";
const zone = "(?<zone>Z|[+-](?:(?:0\\d|1[0-3]):[0-5]\\d|14:00))?";

/** Type → its form without the offset, and an example. */
const calendarTypes: Readonly<Record<string, readonly [string, string]>> = {
  dateTime: [`${year}-${month}-${day}T${time}`, "2026-01-31T09:30:00Z"],
  date: [`${year}-${month}-${day}`, "2026-01-31"],
  time: [time, "09:30:00"],
  gYearMonth: [`${year}-${month}`, "2026-01"],
  gYear: [year, "2026"],
  gMonthDay: [`--${month}-${day}`, "--01-31"],
  gMonth: [`--${month}`, "--01"],
  gDay: [`---${day}`, "---31"],
};

export interface Moment {
  /** Whole seconds since 1970, as if in UTC where there is no offset. */
  readonly seconds: number;
  /** A canonical decimal below 1. */
  readonly fraction: string;
  readonly zoned: boolean;
}

export interface Calendar {
  readonly example: string;
  isValid(text: string): boolean;
  /** Of valid text. */
  moment(text: string): Moment;
}

/** For a date or time type; `undefined` for any other. */
export function calendarOf(builtin: string): Calendar | undefined {
  if (!Object.hasOwn(calendarTypes, builtin)) return undefined;
  const [source, example] = calendarTypes[builtin]!;
  const form = new RegExp(`^${source}${zone}$`);
  // Groups that capture slow a test down.
  const check = new RegExp(form.source.replace(/<\w+>/g, ":"));
  const hasDay = source.includes(`${month}-${day}`);
  return {
    example,
    isValid: (text) => check.test(text) && (!hasDay || dayExists(text)),
    moment: (text) => toMoment(form.exec(text)?.groups ?? {}),
  };
}

/** The regular expression of a date or time type; `undefined` for any other. */
export function calendarPattern(builtin: string): string | undefined {
  if (!Object.hasOwn(calendarTypes, builtin)) return undefined;
  return `^${calendarTypes[builtin]![0]}${zone}$`.replace(/<\w+>/g, ":");
}

/** Takes `YYYY-MM-DD…` or `--MM-DD…`. */
function dayExists(text: string): boolean {
  const yearEnd = text.indexOf("-", 1);
  const day = twoDigits(text, yearEnd + 4);
  if (day <= 28) return true;
  const month = twoDigits(text, yearEnd + 1);
  const year = yearEnd > 1 ? Number(text.slice(yearEnd - 4, yearEnd)) : 0;
  return day <= daysIn(year, month);
}

export function daysIn(year: number, month: number): number {
  if (month !== 2) return 30 + ((month + (month >> 3)) & 1);
  return year % (year % 100 === 0 ? 400 : 4) === 0 ? 29 : 28;
}

function twoDigits(text: string, index: number): number {
  return text.charCodeAt(index) * 10 + text.charCodeAt(index + 1) - 528;
}

/** Seconds from 1970 to the start of a day. `month` may pass 1 to 12. */
export function dayStart(year: number, month: number, day: number): number {
  // The calendar repeats every 400 years, and Date.UTC has a short reach.
  const months = year * 12 + month - 1;
  const cycles = Math.floor(months / 4800) - 5;
  return (
    Date.UTC(2000, months - cycles * 4800 - 24000, day) / 1000 +
    cycles * 146097 * 86400
  );
}

function toMoment(fields: Record<string, string | undefined>): Moment {
  // What a type lacks comes from a leap year and a long month.
  const { year = 1972, month = 1, day, time = "00:00:00", zone } = fields;
  const clock = (text: string): number =>
    twoDigits(text, 0) * 3600 + twoDigits(text, 3) * 60;
  const offset =
    zone && zone !== "Z" ? clock(zone.slice(1)) * Number(`${zone[0]}1`) : 0;
  const sinceMidnight = clock(time) + twoDigits(time, 6);
  return {
    seconds:
      dayStart(Number(year), Number(month), Number(day ?? 1)) +
      (day ? sinceMidnight : sinceMidnight % 86400) -
      offset,
    fraction: canonicalDecimal(time.slice(8)),
    zoned: zone !== undefined,
  };
}

export const durationForm: RegExp =
  /^(-?)P(?!$)(?:(\d+)Y)?(?:(\d+)M)?(?:(\d+)D)?(?:T(?!$)(?:(\d+)H)?(?:(\d+)M)?(?:(?=\.?\d)(\d*)(\.\d*)?S)?)?$/;

/** All three parts carry the sign. */
export interface Span {
  readonly months: number;
  readonly seconds: number;
  readonly fraction: string;
}

/** `undefined` if the text is not a duration. */
export function spanOf(text: string): Span | undefined {
  const match = durationForm.exec(text);
  if (!match) return undefined;
  const part = (index: number): number =>
    Number(match[index] ?? 0) * (match[1] ? -1 : 1);
  return {
    months: part(2) * 12 + part(3),
    seconds: part(4) * 86400 + part(5) * 3600 + part(6) * 60 + part(7),
    fraction: canonicalDecimal(`${match[1]}${match[8] ?? ""}`),
  };
}
