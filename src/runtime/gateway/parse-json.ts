// Parses a request's JSON within an endpoint's limits, and keeps every digit of its numbers.
import type { JsonDialect } from "../binding/json/dialect.js";
import { messageOf } from "../core/errors.js";
import { limitExceeded } from "../core/limits.js";
import type { Limits } from "../core/limits.js";
import { ErrorReply } from "./replies.js";

/** The only key of the object that stands for a number which a double could change. */
const DIGITS = "\0digits";
const NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:e[+-]?\d+)?$/i;
/** Any decimal of this many digits survives the trip through a double. */
const EXACT_DIGITS = 15;

/** Gives the digits of a number that `parseJson` kept whole. */
export const digitsOf: JsonDialect["digitsOf"] = (json) => {
  if (typeof json !== "object" || json === null) return undefined;
  const digits = (json as Record<string, unknown>)[DIGITS];
  return typeof digits === "string" && NUMBER.test(digits) ? digits : undefined;
};

/** Makes the reply for a request that is over a limit. */
export function overLimit(
  what: string,
  limits: Limits,
  option: keyof Limits,
): ErrorReply {
  const { code, message } = limitExceeded(what, limits, option);
  return new ErrorReply(option === "maxXmlBytes" ? 413 : 400, {
    code,
    message,
  });
}

/** The index after the quote that ends a string, whose content starts at `from`. */
function endOfString(text: string, from: number): number {
  for (let at = from; (at = text.indexOf('"', at) + 1) > 0;) {
    let slashes = 0;
    while (text[at - 2 - slashes] === "\\") slashes++;
    if (slashes % 2 === 0) return at;
  }
  return text.length;
}

/** Checks the limits before any value is made, and gives the text with its long numbers wrapped. */
function scan(text: string, limits: Limits): string {
  const token = /["[\]{},]|[-\d][-+.\de]*/gi;
  let [depth, nodes, copied, wrapped] = [0, 0, 0, ""];
  for (let match; (match = token.exec(text));) {
    const found = match[0];
    if (found === '"') token.lastIndex = endOfString(text, token.lastIndex);
    else if (found === "]" || found === "}") depth--;
    else if (found === "[" || found === "{" || found === ",") {
      if (found !== "," && ++depth > limits.maxDepth)
        throw overLimit("The nesting depth", limits, "maxDepth");
      if (++nodes > limits.maxNodes)
        throw overLimit("The number of values", limits, "maxNodes");
    } else if (found.length > EXACT_DIGITS || /e/i.test(found)) {
      if (found.length > limits.maxDigits)
        throw overLimit("The length of a number", limits, "maxDigits");
      if (!NUMBER.test(found)) continue;
      wrapped += text.slice(copied, match.index);
      wrapped += JSON.stringify({ [DIGITS]: found });
      copied = token.lastIndex;
    }
  }
  return wrapped + text.slice(copied);
}

export function parseJson(text: string, limits: Limits): unknown {
  const wrapped = scan(text, limits);
  try {
    // The caller's own text goes first, so that an error has the right position.
    const json: unknown = JSON.parse(text);
    return wrapped.length === text.length ? json : JSON.parse(wrapped);
  } catch (error) {
    throw new ErrorReply(400, {
      code: "INVALID_JSON",
      message: `The body is not valid JSON: ${messageOf(error)}`,
    });
  }
}
