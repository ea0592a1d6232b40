// Compares simple types by the text that they allow.
import type { Facets } from "../../runtime/binding/descriptors.js";
import type { SimpleBinding } from "../../runtime/binding/plan.js";
import { listNames } from "../../runtime/binding/properties.js";
import { integerRange, valueKind } from "../../runtime/binding/simple/kinds.js";
import { orderOf } from "../../runtime/binding/simple/order.js";
import { sameValue } from "../../runtime/binding/simple/simple-type.js";
import { literalValue, Trial } from "../../runtime/binding/simple/trial.js";
import { flattenSimpleType } from "../../runtime/binding/simple/flatten.js";
import type { FlatSimpleType } from "../../runtime/binding/simple/flatten.js";
import type { ContractTypes } from "../types.js";
import { both, Comparison, HARMLESS, NARROWER, WIDER } from "./finding.js";
import type { Effect, Finding, Pair } from "./finding.js";

interface Simple extends FlatSimpleType {
  readonly types: ContractTypes;
  readonly binding: SimpleBinding;
  /** The nearest step wins each facet. */
  readonly facets: Facets;
}

function simpleOf(types: ContractTypes, key: string): Simple {
  const derivation = flattenSimpleType(types.contract.schema.types, key);
  return {
    ...derivation,
    types,
    binding: types.type(key) as SimpleBinding,
    facets: derivation.steps.reduceRight((all, it) => ({ ...all, ...it }), {}),
  };
}

export function simpleFindings(
  types: Pair<ContractTypes>,
  keys: Pair<string>,
  place: string,
): Finding[] {
  return compare(
    both(keys, (key, side) => simpleOf(types[side], key)),
    place,
  );
}

function compare(pair: Pair<Simple>, place: string): Finding[] {
  const [old, now] = pair;
  const found = new Comparison();
  if (old.item && now.item) {
    const items = both(pair, (it) => simpleOf(it.types, it.item!));
    found.findings.push(...compare(items, place));
  } else {
    compareBases(found, pair, place);
  }
  compareEnumerations(found, pair, place);
  if (!old.members && !now.members) compareFacets(found, pair, place);
  comparePatterns(found, pair, place);

  // Where a writer's values are listed, trying them beats reasoning on facets.
  const [request, response] = [
    takesAllListed(old, now),
    takesAllListed(now, old),
  ];
  return found.findings.map(({ effect, ...finding }) => ({
    ...finding,
    effect: {
      ...effect,
      request: !!effect.request && !request,
      response: !!effect.response && !response,
    },
  }));
}

function takes({ binding: { simple } }: Simple, literal: string): boolean {
  const value = literalValue(simple, literal);
  return (
    value !== undefined && new Trial(true).format(simple, value) !== undefined
  );
}

function takesAllListed(writer: Simple, reader: Simple): boolean {
  return !!writer.facets.enumeration?.every((it) => takes(reader, it));
}

/** `fits` says whether a reader takes all that a writer may send. */
function judge<T>(
  [old, now]: Pair<T>,
  fits: (writer: T, reader: T) => boolean,
): Effect {
  return { request: !fits(old, now), response: !fits(now, old) };
}

/** A member that nested unions name several times is given once. */
function membersOf(type: Simple, seen = new Set<string>()): Simple[] {
  if (!type.members) return [type];
  return type.members.flatMap((key) => {
    if (seen.has(key)) return [];
    seen.add(key);
    return membersOf(simpleOf(type.types, key), seen);
  });
}

function label(type: Simple): string {
  if (type.item) return `a list of ${label(simpleOf(type.types, type.item))}`;
  return type.members
    ? `a union of ${listNames(membersOf(type).map(label))}`
    : `xs:${type.builtin}`;
}

function compareBases(
  found: Comparison,
  pair: Pair<Simple>,
  place: string,
): void {
  const [from, to] = both(pair, label);
  const isUnion = pair.some((it) => it.members);
  const effect = judge(pair, isUnion ? unionFits : baseFits);
  if (from !== to) {
    const [a, b] = both(pair, (it) => it.builtin && valueKind(it.builtin));
    const message = `the type changed from ${from} to ${to}`;
    found.add("type", place, message, { ...effect, code: a !== b });
  } else if (isUnion && (effect.request || effect.response)) {
    found.add("type", place, "the members of its union changed", effect);
  }
}

function unionFits(writer: Simple, reader: Simple): boolean {
  const readers = membersOf(reader);
  return membersOf(writer).every(
    (sent) =>
      sent.facets.enumeration?.every((it) => takes(reader, it)) ??
      readers.some(
        (it) => !compare([sent, it], "").some((f) => f.effect.request),
      ),
  );
}

/** Each holds all that come after it. */
const CHAINS = [
  ["token", "NMTOKEN", "Name", "NCName", "ID"],
  ["token", "NMTOKEN", "Name", "NCName", "IDREF"],
  ["token", "NMTOKEN", "Name", "NCName", "language"],
  ["double", "float", "short", "byte"],
  ["double", "float", "unsignedShort", "unsignedByte"],
  ["double", "int"],
  ["double", "unsignedInt"],
];

function baseFits(writer: Simple, reader: Simple): boolean {
  const [sent = "", read = ""] = [writer.builtin, reader.builtin];
  if (/^(anySimpleType|string|normalizedString|token)$/.test(read)) return true;
  if (sent === read) return sent !== "";
  if (integerRange(sent) && integerRange(read))
    return ENDS.every((end) => boundFits(writer, reader, end, true));
  if (integerRange(sent) && read === "decimal") return true;
  return CHAINS.some(
    (chain) =>
      chain.includes(read) && chain.indexOf(sent) > chain.indexOf(read),
  );
}

const ENDS = ["min", "max"] as const;
type End = (typeof ENDS)[number];

/** The nearest bound that the type states, as a facet and its value. */
function statedBound(
  { steps }: Simple,
  end: End,
): readonly [string, string] | undefined {
  for (const step of steps) {
    for (const name of [`${end}Inclusive`, `${end}Exclusive`] as const)
      if (step[name] !== undefined) return [name, step[name].trim()];
  }
  return undefined;
}

function boundOf(
  type: Simple,
  end: End,
): { text: string; open: boolean; stated: boolean } | undefined {
  const range = integerRange(type.builtin ?? "");
  const [name, text] = statedBound(type, end) ?? [];
  if (text === undefined) {
    const limit = range?.[end === "min" ? 0 : 1] ?? Infinity;
    if (Math.abs(Number(limit)) === Infinity) return undefined;
    return { text: String(limit), open: false, stated: false };
  }
  const open = name!.endsWith("Exclusive");
  if (!range || !open || !/^[+-]?\d+$/.test(text))
    return { text, open, stated: true };
  const inside = BigInt(text) + (end === "min" ? 1n : -1n);
  return { text: String(inside), open: false, stated: true };
}

function boundFits(
  writer: Simple,
  reader: Simple,
  end: End,
  ofBuiltin = false,
): boolean {
  const [sent, read] = [boundOf(writer, end), boundOf(reader, end)];
  if (!read || read.stated === ofBuiltin) return true;
  const order = orderOf(reader.builtin ?? "");
  const base = simpleOf(reader.types, `xs:${reader.builtin}`);
  const comparable = (text: string): boolean =>
    integerRange(base.builtin ?? "")
      ? /^[+-]?\d+$/.test(text)
      : takes(base, text);
  if (!sent || !order || !comparable(sent.text) || !comparable(read.text))
    return false;
  const inside = order(sent.text, read.text) * (end === "min" ? 1 : -1);
  return inside > 0 || (inside === 0 && (sent.open || !read.open));
}

function compareFacets(
  found: Comparison,
  pair: Pair<Simple>,
  place: string,
): void {
  for (const end of ENDS) {
    const stated = both(
      pair,
      (it) => statedBound(it, end)?.join(" ") ?? "none",
    );
    if (stated[0] === stated[1] || pair.some((it) => it.item)) continue;
    const effect = judge(pair, (a, b) => boundFits(a, b, end));
    const which = end === "min" ? "lower" : "upper";
    found.add(
      "facet",
      place,
      `the ${which} bound changed from ${stated.join(" to ")}`,
      effect,
    );
  }
  const limit = (
    name: string,
    of: (facets: Facets) => number | undefined,
  ): void => {
    const values = both(pair, ({ facets }) => of(facets));
    const effect = judge(values, (a, b) =>
      name === "minLength"
        ? (a ?? 0) >= (b ?? 0)
        : (a ?? Infinity) <= (b ?? Infinity),
    );
    found.changed("facet", place, name, values, effect);
  };
  limit("minLength", (it) => it.length ?? it.minLength);
  limit("maxLength", (it) => it.length ?? it.maxLength);
  limit("totalDigits", (it) => it.totalDigits);
  limit("fractionDigits", (it) => it.fractionDigits);
  const spaces = both(pair, (it) => it.facets.whiteSpace);
  found.changed("facet", place, "whiteSpace", spaces, HARMLESS);
}

/** Patterns are compared as text, so one that is only reworded counts as another. */
function comparePatterns(
  found: Comparison,
  pair: Pair<Simple>,
  place: string,
): void {
  const steps = both(pair, (type) =>
    type.steps.flatMap(({ pattern }) => (pattern ? [pattern] : [])),
  );
  const effect = judge(steps, (sent, read) =>
    read.every((allowed) =>
      sent.some((step) => step.every((it) => allowed.includes(it))),
    ),
  );
  const texts = both(
    steps,
    (all) => all.map((it) => it.join("|")).join(" and ") || undefined,
  );
  found.changed("facet", place, "pattern", texts, effect);
}

function compareEnumerations(
  found: Comparison,
  pair: Pair<Simple>,
  place: string,
): void {
  const [old, now] = both(pair, (it) => it.facets.enumeration);
  const add = (
    what: string,
    values: readonly string[],
    effect: Effect,
  ): void => {
    const names = listNames(values.map((it) => JSON.stringify(it)));
    if (names) found.add("enumeration", place, `${what} ${names}`, effect);
  };
  if (!old || !now) {
    add("is now limited to", now ?? [], { ...NARROWER, code: true });
    return add("is no longer limited to", old ?? [], { ...WIDER, code: true });
  }
  const { simple } = pair[1].binding;
  const lacking = (
    values: readonly string[],
    others: readonly string[],
  ): string[] => {
    const spelled = new Set(others);
    const rest = values.filter((it) => !spelled.has(it));
    const known =
      rest.length > 0 ? others.map((it) => literalValue(simple, it)) : [];
    return rest.filter((it) => {
      const value = literalValue(simple, it);
      return (
        value === undefined ||
        !known.some((other) => sameValue(simple, value, other))
      );
    });
  };
  add("no longer allows", lacking(old, now), { ...NARROWER, code: true });
  add("now also allows", lacking(now, old), WIDER);
}
