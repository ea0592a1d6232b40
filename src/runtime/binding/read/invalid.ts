// What becomes of text that its type refuses. No valid message comes here.
import { limitExceeded } from "../../core/limits.js";
import { WebServiceError } from "../../core/errors.js";
import { innerMarkup } from "../../xml/markup.js";
import { formatName } from "../../xml/names.js";
import type { XmlReader } from "../../xml/reader.js";
import { isInclude } from "../../xml/xop-include.js";
import { describeValue, quote } from "../simple/describe.js";
import { isPlaceholder, respell } from "../simple/respell.js";
import type { SimpleType } from "../simple/simple-type.js";
import { Trial } from "../simple/trial.js";
import { collapse } from "../simple/white-space.js";
import type { Reading } from "./reading.js";
import { keptText } from "./skipped.js";

/** Whether an error says that text does not fit, as opposed to a limit or a failure of the user's code. */
export function isMisfit(error: unknown): error is WebServiceError {
  return error instanceof WebServiceError && error.code === "INVALID_MESSAGE";
}

/** The value of text that `type` refused with `error`, or `undefined` for "absent". */
export function recoverText(
  raw: string,
  type: SimpleType,
  error: WebServiceError,
  reader: XmlReader,
  reading: Reading,
): unknown {
  if (!reading.repairs) return askUser(raw, type, error, reader, reading);
  const { limits } = reading;
  const text = collapse(raw);
  if (isPlaceholder(type, text)) {
    const message = `is ${quote(text)}, which is read as no value`;
    reading.warn("EMPTY_VALUE", message, keptText(raw, reading));
    return undefined;
  }
  const found = respell(
    type,
    text,
    limits.maxDigits,
    (part, candidate) =>
      new Trial(false, limits).parse(part, candidate, reader) !== undefined,
  );
  if (!found) return askUser(raw, type, error, reader, reading);
  reading.charge(reader, Math.floor(found.text.length / 100));
  // The text is in `content` and not in the message, so that a long list prints one warning.
  reading.warn(
    "NONSTANDARD_VALUE",
    found.kept
      ? `is a ${found.kept.includes("T") ? "dateTime, where the contract has a date" : "date, where the contract has a dateTime"}`
      : `is not spelled as XML Schema spells its ${type.builtin}, but has one meaning`,
    keptText(raw, reading),
  );
  const value = type.parse(found.text, reading, reader);
  return typeof value === "string" ? (found.kept ?? value) : value;
}

/** The value of simple content in which the reader has met a child element. */
export function recoverMarkup(
  reader: XmlReader,
  type: SimpleType,
  reading: Reading,
): unknown {
  const error = reading.error(
    `expected the text of a ${type.builtin}, but found the element ${formatName(reader)}`,
  );
  // An `xop:Include` stands for an attachment, so its markup is not the value.
  if (isInclude(reader)) throw error;
  const keeps =
    reading.repairs &&
    !type.enumeration &&
    /^(string|normalizedString|token|anySimpleType)$/.test(type.builtin);
  if (!keeps && !userHook(reading)) throw withWayOut(error, reading);
  // Prefixes are declared anew in each child, so markup can outgrow its message.
  const room = reading.limits.maxXmlBytes - reading.markupLength;
  const markup = innerMarkup(reader, room);
  if (markup.length > room)
    throw limitExceeded("The markup in strings", reading.limits, "maxXmlBytes");
  reading.markupLength += markup.length;
  if (!keeps) return askUser(markup, type, error, reader, reading);
  reading.warn(
    "NONSTANDARD_VALUE",
    "is a string with elements in it, and is kept as XML",
  );
  return type.parse(markup, reading, reader);
}

/** Under `validate` no flaw passes, so there is nothing to ask. */
function userHook({
  validate,
  options,
}: Reading): typeof options.onInvalidValue {
  return validate ? undefined : options.onInvalidValue;
}

function askUser(
  text: string,
  type: SimpleType,
  error: WebServiceError,
  reader: XmlReader,
  reading: Reading,
): unknown {
  const hook = userHook(reading);
  if (!hook) throw withWayOut(error, reading);
  const path = reading.formatPath();
  const given: unknown =
    hook === "skip" ? undefined : hook({ path, text, type: type.builtin });
  if (given !== undefined && typeof given !== "string")
    throw new TypeError(
      `onInvalidValue must return a string or undefined, but returned ${describeValue(given)} for ${path}.`,
    );
  let value: unknown;
  try {
    value =
      typeof given === "string"
        ? type.parse(given, reading, reader)
        : undefined;
  } catch (second) {
    if (!isMisfit(second)) throw second;
    second.message += `; onInvalidValue gave that for ${quote(text)}`;
    throw second;
  }
  reading.warn(
    "INVALID_VALUE",
    `is not a valid ${type.builtin}, and is ${given === undefined ? "skipped" : "replaced"} by onInvalidValue`,
    keptText(text, reading),
  );
  return value;
}

/** A server's error goes to its caller, who cannot set its options. */
function withWayOut(error: WebServiceError, reading: Reading): WebServiceError {
  const { side, onInvalidValue } = reading.options;
  if (side === "server" || (reading.validate && !onInvalidValue)) return error;
  const advice = reading.validate
    ? "Under validate: true, onInvalidValue is not asked."
    : 'To read the rest of the reply, set onInvalidValue to "skip", or to a function that corrects the text.';
  return new WebServiceError(error.code, `${error.message}. ${advice}`, {
    path: error.path,
  });
}
