import { LosslessNumber, parse, stringify } from "lossless-json";
import { fail } from "../documents/diagnostics.js";
import type { JsonDialect } from "../runtime/binding/json/dialect.js";
import { messageOf } from "../runtime/core/errors.js";

/** Parses JSON, keeping each number's digits. `file` names the text in an error. */
export function parseJson(given: string, file: string): unknown {
  const text = given.replace(/^\ufeff/, "");
  try {
    return parse(text);
  } catch (error) {
    if (error instanceof RangeError)
      fail("LIMIT_EXCEEDED", "The JSON is nested too deeply.", {
        location: { file },
      });
    const [, reason = messageOf(error), position = 0] =
      /^(.*) at position (\d+)$/s.exec(messageOf(error)) ?? [];
    const lines = text.slice(0, Number(position)).split(/\r\n?|\n/);
    fail("INVALID_JSON", `This is not valid JSON: ${reason}.`, {
      location: {
        file,
        line: lines.length,
        column: lines.at(-1)!.length + 1,
        source: { text },
      },
    });
  }
}

/** What `parseJson` and `jsonText` keep that JavaScript's own JSON functions lose. */
export const toolboxDialect: JsonDialect = {
  digitsOf: (json) => (json instanceof LosslessNumber ? json.value : undefined),
  negativeZero: true,
  sharesAll: true,
};

const negativeZero = {
  test: (value: unknown) => Object.is(value, -0),
  stringify: () => "-0",
};

export function jsonText(value: unknown): string {
  return stringify(value, null, 2, [negativeZero]) ?? "null";
}
