import type { WSDLParserExtension } from "../extension.js";
import type { WSDLObject } from "../model.js";
import { suiteAdvice } from "../policy/algorithm-suite.js";
import {
  isSupported,
  needsOf,
  settle,
  WORDS,
} from "../policy/security-needs.js";
import { alternativesOf, endpointsOf, switchOn } from "../policy/subjects.js";
import type { Endpoint } from "../policy/subjects.js";
import { tokenAdvice } from "../policy/token-advice.js";

/** Ways to meet a policy, each a list of needs. */
type Ways = string[][];

type Rule = { operations: string[]; anyOf: Ways; needs: string };

/** Only the simplest are carried on, which keeps merging cheap. */
const MAX_WAYS = 16;
const SHOWN = 5;

function simplest(ways: Ways): Ways {
  const byKey = new Map(
    ways.map((way) => [...new Set(way)].sort()).map((it) => [it.join(), it]),
  );
  const cost = (way: string[]): number =>
    way.length + (settle(way).every(isSupported) ? 0 : 1000);
  return [...byKey.values()]
    .map((way) => ({ way, cost: cost(way) }))
    .sort((a, b) => a.cost - b.cost)
    .slice(0, MAX_WAYS)
    .map(({ way }) => way);
}

function listed(items: readonly string[]): string {
  return items.length > 1
    ? `${items.slice(0, -1).join(", ")} and ${items.at(-1)}`
    : items.join("");
}

const wordsFor = (way: string[]): string =>
  listed(way.map((it) => WORDS.get(it) ?? `${it} (which wsimport lacks)`));

/** Those that we can go, if there are any, and none that only adds to another. */
function worthTelling(merged: Ways): Ways {
  const all = [
    ...new Map(merged.map(settle).map((it) => [it.join(), it])).values(),
  ];
  const possible = all.filter((way) => way.every(isSupported));
  const ways = possible.length > 0 ? possible : all;
  return ways.filter(
    (way) => !ways.some((it) => it !== way && it.every((n) => way.includes(n))),
  );
}

/** One for each set of operations that need the same, the largest first. */
function rulesOf(
  { holder, binding }: Endpoint,
  waysOf: (subject: WSDLObject | undefined, of: "request" | "reply") => Ways,
): Rule[] {
  const rules = new Map<string, Rule>();
  for (const operation of binding.operations) {
    const merged = [
      waysOf(holder, "request"),
      waysOf(operation, "request"),
      waysOf(operation.input, "request"),
      ...(operation.output
        ? [holder, operation, operation.output, ...operation.faults]
        : []
      ).map((it) => waysOf(it, "reply")),
    ].reduce((all, ways) =>
      ways.every(({ length }) => length === 0)
        ? all
        : simplest(all.flatMap((a) => ways.map((b) => [...a, ...b]))),
    );
    const anyOf = worthTelling(merged);
    const needs = anyOf.map(wordsFor).join(", or ");
    const rule = rules.get(needs) ?? { operations: [], anyOf, needs };
    rule.operations.push(operation.name);
    rules.set(needs, rule);
  }
  return [...rules.values()].sort(
    (a, b) => b.operations.length - a.operations.length,
  );
}

function noteOf(rules: readonly Rule[]): string {
  const sentence = ({ operations, needs }: Rule): string => {
    const more = operations.length - SHOWN;
    const names = operations.slice(0, SHOWN);
    if (more > 0) names.push(`${more} more`);
    const scope = rules.length > 1 ? `For ${listed(names)}, the` : "The";
    return `${scope} service's policy asks for ${needs}.`;
  };
  return rules
    .filter(({ needs }) => needs)
    .map(sentence)
    .join(" ");
}

/** Has each client say what its security policy needs, and warns of what we cannot provide. */
export const securityPolicyExtension: WSDLParserExtension = {
  name: "securityPolicy",
  postFinished(model, context) {
    // Many subjects share one policy's alternatives.
    const known = { request: new Map<object, Ways>(), reply: new Map() };
    const waysOf = (
      subject: WSDLObject | undefined,
      of: "request" | "reply",
    ) => {
      const alternatives = alternativesOf(subject);
      if (!alternatives.some(({ length }) => length > 0)) return [[]];
      const ways: Ways =
        known[of].get(alternatives) ??
        simplest(alternatives.map((it) => needsOf(it, of)));
      known[of].set(alternatives, ways);
      return ways;
    };
    for (const endpoint of endpointsOf(model)) {
      const rules = rulesOf(endpoint, waysOf);
      if (!rules.some(({ needs }) => needs)) continue;
      const all = rules.flatMap(({ anyOf }) => anyOf.flat());
      const { holder, binding } = endpoint;
      const ofRequests = new Set(
        [holder, ...binding.operations.flatMap((it) => [it, it.input])].map(
          alternativesOf,
        ),
      );
      const advice = [
        suiteAdvice(alternativesOf(holder), all),
        tokenAdvice([...ofRequests].flat(), all),
      ];
      switchOn(endpoint, {
        name: "securityPolicy",
        options: rules.map(({ operations, ...rule }, index) =>
          index === 0 ? rule : { operations, ...rule },
        ),
        note: [noteOf(rules), ...advice].filter(Boolean).join(" "),
      });
      const lacking = all.filter((need) => !isSupported(need));
      if (lacking.length === 0) continue;
      context.report(
        "UNSUPPORTED_POLICY",
        `The security policy of ${endpoint.name} asks for ${listed([...new Set(lacking)])}, which wsimport cannot provide.`,
        endpoint.holder,
        "The service may refuse calls. Look for another port, or add what it asks for with a handler or a gateway.",
      );
    }
  },
};
