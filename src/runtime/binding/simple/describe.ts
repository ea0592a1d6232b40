import { isBytes } from "../../core/bytes.js";
import type { WebServiceError } from "../../core/errors.js";
import type { BindingContext } from "../context.js";

const shown = 60;

function shorten(text: string): string {
  return text.length > shown ? `${text.slice(0, shown)}…` : text;
}

/** Text for a message: quoted, on one line, and cut if it is long. */
export function quote(text: string): string {
  return JSON.stringify(shorten(text));
}

/** Holds across realms, unlike `instanceof`. */
export function isDate(value: unknown): value is Date {
  return Object.prototype.toString.call(value) === "[object Date]";
}

/** A value for a message, such as `the number 5` or `an array`. */
export function describeValue(value: unknown): string {
  switch (typeof value) {
    case "string":
      return `the string ${quote(value)}`;
    case "number":
    case "bigint":
    case "boolean":
      return `the ${typeof value} ${shorten(String(value))}`;
    case "undefined":
      return "undefined";
    case "object":
      if (value === null) return "null";
      if (Array.isArray(value)) return "an array";
      if (isDate(value)) return isNaN(+value) ? "an invalid Date" : "a Date";
      return isBytes(value) ? "a Uint8Array" : "an object";
    default:
      return `a ${typeof value}`;
  }
}

/** `expected` is a noun phrase, such as `a bigint`. */
export function wrongValue(
  context: BindingContext,
  expected: string,
  builtin: string,
  value: unknown,
): WebServiceError {
  return context.error(
    `expected ${expected} (xs:${builtin}), got ${describeValue(value)}`,
  );
}

export function wrongText(
  context: BindingContext,
  builtin: string,
  text: string,
  hint?: string,
): WebServiceError {
  return context.error(
    `${quote(text)} is not a valid xs:${builtin}${hint ? ` (${hint})` : ""}`,
  );
}
