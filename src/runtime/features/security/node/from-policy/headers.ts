// The header names of a policy, as the names that wsSecurity's options take.
import type { FeatureContext, QName } from "../../../../spi.js";
import { addressingVersionOf, wsaName } from "../../../addressing/index.js";
import { ADDRESSING_HEADERS } from "../../../policy/index.js";

/** The headers that a port's messages are known to have: its contract's, and those of WS-Addressing. */
export function knownHeaders({ binding, schema }: FeatureContext): QName[] {
  const declared = Object.values(binding?.operations ?? {})
    .flatMap(({ input, output }) => [input.headers, output?.headers])
    .flatMap((headers = []) => headers.map(({ element }) => element));
  return [
    ...[...new Set(declared)].map((name) => {
      const colon = name.indexOf(":");
      const prefix = name.slice(0, Math.max(colon, 0));
      const namespace = schema?.namespaces[prefix] ?? "";
      return { namespace, localName: name.slice(colon + 1) };
    }),
    ...(["w3c", "submission"] as const).flatMap((version) =>
      ADDRESSING_HEADERS.map((it) => wsaName(version, it)),
    ),
  ];
}

/** An empty `localName` stands for every header of the namespace. */
function parse(pattern: string): QName {
  const end = pattern.lastIndexOf("}");
  return {
    namespace: pattern.slice(1, end),
    localName: pattern.slice(end + 1),
  };
}

export function matches(
  patterns: readonly string[] | "all" = [],
  { namespace, localName }: QName,
): boolean {
  return (
    patterns === "all" ||
    patterns.includes(`{${namespace}}`) ||
    patterns.includes(`{${namespace}}${localName}`)
  );
}

/** The names that the patterns give, and the known ones of the namespaces that they give. */
export function namesOf(
  patterns: readonly string[] = [],
  known: readonly QName[],
): QName[] {
  return patterns
    .map(parse)
    .flatMap((name) =>
      name.localName
        ? name
        : known.filter((it) => it.namespace === name.namespace),
    );
}

/** Whether the patterns may mean a header that is not known, so that only signing all of them is safe. */
export function isOpenEnded(patterns: readonly string[] | "all" = []): boolean {
  return (
    patterns === "all" ||
    patterns
      .map(parse)
      .some((it) => !it.localName && !addressingVersionOf(it.namespace))
  );
}
