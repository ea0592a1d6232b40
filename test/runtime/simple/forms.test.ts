// A form may decline anything, but what it takes must be what the type makes of it.
import fc from "fast-check";
import { builtinType } from "../../../src/runtime/binding/simple/builtins.js";
import { Trial } from "../../../src/runtime/binding/simple/trial.js";
import { FORM_BYTES } from "../../../src/runtime/xml/byte-form.js";
import { utf8Text } from "../../../src/runtime/xml/utf8-text.js";

const settings = { seed: 1, numRuns: 1500 };

function read(type, text) {
  // The digits around it must not count.
  const bytes = Buffer.from(`11${text}11:11`);
  return type.form.read(bytes, 2, bytes.length - 5);
}

function write(type, value) {
  const bytes = Buffer.alloc(2 + FORM_BYTES, "1");
  const end = type.form.write(value, bytes, 2);
  expect(end).toBeLessThanOrEqual(bytes.length);
  return end > 2 ? bytes.toString("utf8", 2, end) : undefined;
}

/** One of the examples, with a few characters added, dropped or changed. */
const near = (examples) =>
  fc
    .tuple(
      fc.constantFrom(...examples),
      fc.array(
        fc.tuple(
          fc.nat(30),
          fc.nat(1),
          fc.constantFrom("", ..."01234569-+.:/TZe é"),
        ),
        { maxLength: 2 },
      ),
    )
    .map(([example, edits]) => {
      const characters = [...example];
      for (const [at, count, by] of edits)
        characters.splice(at % (example.length + 1), count, by);
      return characters.join("");
    });

const WHOLE = ["0", "-0", "7", "255", "-128", "2147483647", "999999999999999"];
const FRACTIONS = ["0.1", "-12.50", "1.", "-0.0", "1234567890.1234"];
const DAYS = ["2024-02-29", "1900-02-28", "0001-12-31", "2026-04-30"];
const ZONES = ["", "Z", "+13:59", "-04:00"];
const zoned = (texts) => texts.flatMap((it) => ZONES.map((zone) => it + zone));

const odd = fc.oneof(
  fc.constantFrom(null, true, false, -0, NaN, 2 ** 31, -(2 ** 31), 2 ** 53),
  fc.constantFrom("a<", "a>", "a&", "\r", "\x7f", "x".repeat(FORM_BYTES + 1)),
  fc.double(),
  fc.integer(),
  fc.bigInt(-(2n ** 64n), 2n ** 64n),
  fc.tuple(fc.integer(), fc.nat(9)).map(([units, n]) => units / 10 ** n),
  fc.tuple(fc.nat(2000), fc.nat(6)).map(([units, n]) => -units / 10 ** n),
);

describe.each([
  ["string", ["a b", "é歯"], "a b"],
  ["token", ["a b", " a", "a  b", "a\tb"], "a b"],
  ["boolean", ["true", "false"], false],
  ["int", WHOLE, -2147483647],
  ["unsignedByte", WHOLE, 0],
  ["unsignedInt", WHOLE, 4294967295],
  ["long", WHOLE, 5000000000n],
  ["decimal", [...WHOLE, ...FRACTIONS], "-12.50"],
  ["double", [...WHOLE, ...FRACTIONS], -0.0012],
  ["float", [...WHOLE, ...FRACTIONS], 120],
  ["date", zoned(DAYS), "2024-02-29+01:00"],
  [
    "dateTime",
    zoned(DAYS.flatMap((it) => [`${it}T23:59:59`, `${it}T20:00:00.125`])),
    "2026-01-31T09:30:00.5Z",
  ],
])("%s", (name, examples, common) => {
  const type = builtinType(name);

  test("takes a common value both ways", () => {
    expect(write(type, common)).toBe(String(common));
    expect(read(type, String(common))).toBe(common);
  });

  test("reads as the type does", () => {
    fc.assert(
      fc.property(near(examples).filter(Boolean), (text) => {
        const trial = new Trial(false);
        const value = read(type, text);
        if (value === undefined) return;
        expect(value).toBe(trial.parse(type, text));
        expect(trial.warnings).toEqual([]);
      }),
      settings,
    );
  });

  test("writes as the type does, and nothing that needs escaping", () => {
    fc.assert(
      fc.property(fc.oneof(near(examples), odd), (value) => {
        const text = write(type, value);
        if (text === undefined) return;
        expect(text).toBe(new Trial(false).format(type, value));
        expect(text).not.toMatch(/[^ -~]|[<>&]/);
      }),
      settings,
    );
  });
});

test("short UTF-8 is decoded, or refused, as by the platform", () => {
  const decoder = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });
  const piece = fc.oneof(
    fc
      .constantFrom(..."aé\u07ff\u0800歯\ud7ff\ue000\ufeff😀\u{10ffff}\0")
      .map((it) => Buffer.from(it)),
    fc
      .tuple(
        fc.constantFrom(
          0x80,
          0xc0,
          0xc1,
          0xc2,
          0xdf,
          0xe0,
          0xed,
          0xef,
          0xf0,
          0xf4,
          0xf5,
        ),
        fc.array(
          fc.constantFrom(0x7f, 0x80, 0x8f, 0x90, 0x9f, 0xa0, 0xbf, 0xc0),
          {
            maxLength: 3,
          },
        ),
      )
      .map((it) => Buffer.from(it.flat())),
  );
  fc.assert(
    fc.property(fc.array(piece, { maxLength: 3 }), (pieces) => {
      const bytes = Buffer.concat(pieces);
      let expected;
      try {
        expected = decoder.decode(bytes);
      } catch {
        expected = undefined;
      }
      const around = Buffer.concat([Buffer.of(0xc2), bytes, Buffer.of(0x80)]);
      expect(utf8Text(around, 1, 1 + bytes.length)).toBe(expected);
    }),
    settings,
  );
});
