import { durationForm, spanOf } from "./calendar.js";
import type { Calendar } from "./calendar.js";
import { calendarForm } from "./calendar-forms.js";
import { isDate, quote, wrongText, wrongValue } from "./describe.js";
import { limitDigits, numeral } from "./digits.js";
import { scalar } from "./simple-type.js";
import type { SimpleType } from "./simple-type.js";
import { collapse } from "./white-space.js";

export function calendarType(builtin: string, calendar: Calendar): SimpleType {
  const { example, isValid, moment } = calendar;
  return {
    builtin,
    ...scalar,
    form: calendarForm(builtin),
    identity: (value) =>
      typeof value === "string" && isValid(value)
        ? JSON.stringify(moment(value))
        : value,
    parse(raw, context) {
      limitDigits(raw, context);
      if (isValid(raw)) return raw;
      const text = collapse(raw);
      if (isValid(text)) return text;
      if (!isValid(text.replace(" ", "T")))
        throw wrongText(context, builtin, raw, `such as ${example}`);
      // Without the text, so that a long list of them gives one warning.
      context.warn("NONSTANDARD_VALUE", 'the dateTime has a space for the "T"');
      return text;
    },
    format(value, context) {
      if (typeof value !== "string")
        throw wrongValue(
          context,
          `a string such as "${example}"`,
          builtin,
          value,
        );
      if (isValid(value)) return value;
      throw wrongText(context, builtin, value, `such as ${example}`);
    },
  };
}

export function durationType(): SimpleType {
  return {
    builtin: "duration",
    ...scalar,
    identity(value) {
      const span = typeof value === "string" && spanOf(value);
      return span ? JSON.stringify(span) : value;
    },
    parse: (text, context) => numeral(text, durationForm, "duration", context),
    format(value, context) {
      if (typeof value === "string" && durationForm.test(value)) return value;
      throw wrongValue(context, 'a string such as "P1DT2H"', "duration", value);
    },
  };
}

/** What ECMAScript itself defines `Date.parse` for. */
const nativeForm = /^\d{4}-.{5}T.{8}(?:\.\d{3})?[Z+-]/;

export function dateTimeAsDate(calendar: Calendar): SimpleType {
  const asString = calendarType("dateTime", calendar);
  return {
    builtin: "dateTime",
    ...scalar,
    identity: (value) => (isDate(value) ? `\0${+value}` : value),
    parse(raw, context, scope) {
      const text = asString.parse(raw, context, scope) as string;
      context.charge(scope);
      if (nativeForm.test(text)) return new Date(text);
      const { seconds, fraction, zoned } = calendar.moment(
        text.replace(" ", "T"),
      );
      const date = new Date(
        seconds * 1000 + Number(fraction.slice(2, 5).padEnd(3, "0")),
      );
      if (isNaN(+date))
        throw context.error(`a Date cannot hold ${quote(text)}`);
      // Both are valid XSD, so they take the code that a server tolerates.
      if (fraction.length > 5)
        context.warn("PRECISION_LOST", "a Date keeps only the milliseconds");
      if (!zoned)
        context.warn(
          "PRECISION_LOST",
          "the dateTime has no offset, and is read as UTC",
        );
      return date;
    },
    format(value, context) {
      if (!isDate(value) || isNaN(+value))
        throw wrongValue(context, "a Date", "dateTime", value);
      let text = value.toISOString();
      // XSD has no year 0, which is where .NET's least date falls east of UTC.
      if (text.startsWith("0000"))
        text = new Date(+value + 14 * 3600_000)
          .toISOString()
          .replace("Z", "+14:00");
      if (text.startsWith("0000"))
        throw wrongText(
          context,
          "dateTime",
          value.toISOString(),
          "there is no year 0",
        );
      if (text.length > 24) text = text.replace(/^(?:\+|(-))0{0,2}/, "$1");
      return text.replace(".000", "");
    },
  };
}
