// The other ways to write a value, for a type whose pattern refuses the usual one.
import { isDecimal } from "./order.js";
import type { SimpleType } from "./simple-type.js";

/** The most zeros that are added to a number. */
const MAX_ZEROS = 40;

/** The most combinations of its items' spellings that are tried for a list. */
const MAX_COMBINATIONS = 4096;

/** Gives the texts that mean the same as `text`, the plainest first. */
export type Spellings = (text: string) => Iterable<string>;

/** `undefined` for a type whose values have one spelling each. */
export function spellingsOf(type: SimpleType): Spellings | undefined {
  const { builtin } = type;
  if (type.spellings) return type.spellings;
  if (builtin === "boolean")
    return (text) => (/^[t1]/.test(text) ? ["true", "1"] : ["false", "0"]);
  if (builtin === "hexBinary")
    return (text) => [text.toUpperCase(), text.toLowerCase()];
  const floating = builtin === "float" || builtin === "double";
  if (floating || isDecimal(builtin))
    return (text) => numbers(text, floating || builtin === "decimal", floating);
  const ofItem = builtin === "list" && spellingsOf(type.members![0]!);
  return ofItem ? (text) => lists(text, ofItem) : undefined;
}

function* numbers(
  text: string,
  fractional: boolean,
  floating: boolean,
): Iterable<string> {
  const parts = /^([-+]?)(\d*)\.?(\d*)(?:e([-+]?\d+))?$/i.exec(text);
  if (!parts) return yield text;
  const [, sign, whole = "", fraction = "", power = "0"] = parts;
  const signs = sign === "-" ? ["-"] : ["", "+"];
  const significant = (whole + fraction).replace(/^0+/, "");
  let length = significant.length;
  while (significant[length - 1] === "0") length--;
  const digits = significant.slice(0, length);
  // The value is 0.digits times ten to this power.
  const point = digits ? significant.length - fraction.length + +power : 0;

  function* padded(at: number, zeros: number, most: number): Iterable<string> {
    const before = at > 0 ? digits.slice(0, at).padEnd(at, "0") : "";
    const after = at > 0 ? digits.slice(at) : "0".repeat(-at) + digits;
    for (let left = Math.min(zeros, most); left >= 0; left--) {
      if (left < zeros && !fractional) return;
      const head = "0".repeat(left) + before;
      const tail = after + "0".repeat(zeros - left);
      for (const mark of signs) {
        if (tail) yield `${mark}${head}.${tail}`;
        else if (head) yield mark + head;
        if (head && !tail && fractional) yield `${mark}${head}.`;
      }
    }
  }

  for (let zeros = 0; zeros <= MAX_ZEROS; zeros++)
    yield* padded(point, zeros, zeros);
  if (!floating) return;
  for (let zeros = 0; zeros <= MAX_ZEROS / 2; zeros++) {
    for (const at of new Set([1, 0, length, point, 2, 3])) {
      const exponent = digits ? point - at : 0;
      const marks = exponent < 0 ? ["-"] : ["", "+"];
      for (const mantissa of padded(at, zeros, 1))
        for (const letter of "Ee")
          for (const mark of marks)
            for (const width of [1, 2, 3])
              yield (
                mantissa +
                letter +
                mark +
                String(Math.abs(exponent)).padStart(width, "0")
              );
    }
  }
}

/** First every item in the same style, then mixed styles. */
function* lists(text: string, ofItem: Spellings): Iterable<string> {
  if (text === "") return yield text;
  const words = text.split(" ");
  const known = new Map([...new Set(words)].map((it) => [it, [...ofItem(it)]]));
  const choices = words.map((word) => known.get(word)!);
  const spell = (pick: (all: string[]) => string | undefined): string =>
    choices.map((all, index) => pick(all) ?? words[index]).join(" ");
  yield spell((all) => all[1]);
  for (let size = 1; size <= MAX_ZEROS; size++) {
    yield spell((all) => all.find((it) => it.length === size));
    yield spell((all) => all.find((it) => it.split(".")[1]?.length === size));
  }
  for (let serial = 0; serial * words.length < MAX_COMBINATIONS; serial++) {
    let rest = serial;
    yield spell((all) => {
      const chosen = all[rest % all.length];
      rest = Math.floor(rest / all.length);
      return chosen;
    });
    if (rest > 0) return;
  }
}
