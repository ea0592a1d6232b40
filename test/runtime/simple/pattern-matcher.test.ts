import { compilePattern } from "../../../src/runtime/binding/simple/pattern/matcher.js";
import { parsePattern } from "../../../src/runtime/binding/simple/pattern/parse.js";

const spell = (branches) =>
  `(?:${branches.map((pieces) => pieces.map(spellPiece).join("")).join("|")})`;
const spellPiece = ({ atom, min, max }) =>
  `${typeof atom === "string" ? atom : spell(atom)}{${min},${max === Infinity ? "" : max}}`;
const asRegExp = (pattern) =>
  new RegExp(`^${spell(parsePattern(pattern))}$`, "u");

function seeded(seed) {
  const below = (count) =>
    Math.floor(((seed = (seed * 48271) % 2147483647) / 2147483647) * count);
  const pick = (items) => items[below(items.length)];
  const some = (most, make) => Array.from({ length: below(most + 1) }, make);
  return { below, pick, some };
}

function expectSame(pattern, texts) {
  const [ours, theirs] = [compilePattern(pattern), asRegExp(pattern)];
  const wrong = texts.filter((text) => ours.test(text) !== theirs.test(text));
  expect([pattern, wrong]).toEqual([pattern, []]);
  return texts.filter((text) => ours.test(text)).length;
}

test("random patterns match what a RegExp matches", () => {
  const { below, pick, some } = seeded(1);
  // prettier-ignore
  const atoms = ["a", "a", "a", "b", "[ab]", ".", "😀", "[^a]", "\\p{Lu}", "[\\w-[b]]", "\\n"];
  // prettier-ignore
  const bounds = ["", "", "?", "*", "+", "{2}", "{0}", "{0,2}", "{1,3}", "{2,3}", "{2,}", "{3,4}"];
  const branches = (depth) =>
    [sequence(depth), ...some(below(2), () => sequence(depth))].join("|");
  const sequence = (depth) =>
    some(
      depth === 2 ? 3 : 2,
      () =>
        (depth > 0 && below(2) ? `(${branches(depth - 1)})` : pick(atoms)) +
        pick(bounds),
    ).join("");
  const text = () => some(7, () => pick([..."aaaaaabbÉ😀\n"])).join("");
  let matches = 0;
  for (let round = 0; round < 2000; round++)
    matches += expectSame(branches(2), Array.from({ length: 40 }, text));
  expect(matches).toBeGreaterThan(10_000);
});

test("nested counts allow exactly the lengths that they add up to", () => {
  const { below, pick } = seeded(2);
  const LONGEST = 70;
  const repeat = (lengths, min, max) => {
    const all = new Set();
    let sums = [0];
    for (let round = 0; round <= max; round++) {
      if (round >= min) for (const sum of sums) all.add(sum);
      const next = sums.flatMap((sum) => lengths.map((it) => sum + it));
      sums = [...new Set(next)].filter((sum) => sum <= LONGEST);
    }
    return [...all];
  };
  const upTo = Array.from({ length: LONGEST + 1 }, (_, length) => length);
  for (let round = 0; round < 300; round++) {
    let [pattern, lengths] = pick([
      ["a", [1]],
      ["a|aaa", [1, 3]],
      ["aa|a{5}", [2, 5]],
    ]);
    for (let depth = 0; depth < 3; depth++) {
      const min = below(5);
      const max = min + below(4);
      pattern = `(${pattern}${pick(["", "b?"])}){${min},${max}}`;
      lengths = repeat(lengths, min, max);
    }
    const matcher = compilePattern(pattern);
    expect([pattern, upTo.filter((n) => matcher.test("a".repeat(n)))]).toEqual([
      pattern,
      lengths.sort((a, b) => a - b),
    ]);
  }
});

test.each([
  "[a😀]{200,400}",
  "a{200,}b?",
  ".{0,400}b",
  "(a{200}b?){2}",
  "(a{1,200}b)*a{200,400}",
])("%s holds at the bounds of a long run", (pattern) => {
  const lengths = [0, 1, 199, 200, 201, 399, 400, 401];
  const runs = lengths.flatMap((n) => ["a".repeat(n), "😀".repeat(n)]);
  const texts = runs.flatMap((a) => runs.flatMap((b) => [a + b, `${a}b${b}`]));
  expect(expectSame(pattern, texts)).toBeGreaterThan(0);
});

test("a pattern with more states than the cache holds is still matched", () => {
  const { pick } = seeded(3);
  const text = () => Array.from({ length: 15_000 }, () => pick("ab")).join("");
  const texts = Array.from({ length: 4 }, text);
  const endings = texts.map((it, n) => it + "ab"[n % 2] + "b".repeat(20));
  expect(expectSame("[ab]*a[ab]{20}", endings)).toBe(2);
});

test.each([
  ["([A-Za-z]+ ?)*", "Wolfeschlegelsteinhausen Bergerdorff", 1, "-Smith"],
  ["([A-Za-z0-9+/]{4})*", "AAAA", 2 ** 21, "A"],
  ["(a+)+", "a", 1e6, "b"],
  ["(a|aa)*", "a", 1e6, "b"],
  ["(a{1,1000}){1,1000}", "a", 1e6, "a"],
  ["(a{1,200}b?){1,200}", "a", 40_000, "a"],
  ["((a?){1000}b?){20}", "a", 20_000, "a"],
  ["(a|aa){5000}", "a", 10_000, "a"],
  [".{0,65535}", "😀", 65_535, "a"],
  ["a{0,4294967296}", "a", 1e6, "b"],
  ["[\\p{L}-[aeiou]]*", "𝐀ж", 1e6, "e"],
])("%s needs no backtracking and no stack", (pattern, piece, count, more) => {
  const matcher = compilePattern(pattern);
  expect(matcher.test(piece.repeat(count))).toBe(true);
  expect(matcher.test(piece.repeat(count) + more)).toBe(false);
});

test("long and deep patterns are matched", () => {
  const words = Array.from({ length: 5000 }, (_, n) => `w${n}`);
  const list = compilePattern(words.join("|"));
  expect([list.test("w4999"), list.test("w5000")]).toEqual([true, false]);
  const deep = compilePattern(`${"(a".repeat(1000)}${")?".repeat(1000)}`);
  expect([1000, 1001].map((n) => deep.test("a".repeat(n)))).toEqual([
    true,
    false,
  ]);
});

test.each(["a{2,1}", "[b-a]", "(a{2,1}){0}", "a+?"])("%s is no pattern", (it) =>
  expect(compilePattern(it)).toBeUndefined(),
);
