// Which type derives from which, as `xsi:type` asks.
import type { Derivation } from "./descriptors.js";
import type { TypeTable } from "./plan.js";

/** In each chain, a built-in type restricts the one after it. */
const CHAINS =
  " byte short int long integer decimal; unsignedByte unsignedShort unsignedInt unsignedLong nonNegativeInteger integer; positiveInteger nonNegativeInteger; negativeInteger nonPositiveInteger integer; ID NCName Name token normalizedString string; IDREF NCName; ENTITY NCName; language token; NMTOKEN token; anySimpleType anyType;";

function baseOf(types: TypeTable, key: string): readonly [string, Derivation] {
  const row = types.descriptor(key);
  if (!row) {
    const name = key.slice(key.indexOf(":") + 1);
    if (!key.startsWith("xs:")) return [`xs:${name}`, "extension"];
    const base = /^\w+/.exec(CHAINS.split(` ${name} `)[1] ?? "anySimpleType");
    return [`xs:${base![0]}`, "restriction"];
  }
  if ("restricts" in row) return [row.restricts, "restriction"];
  if ("list" in row || "union" in row)
    return ["xs:anySimpleType", "restriction"];
  if ("arrayOf" in row) return ["xs:anyType", "restriction"];
  if (row.standsFor) return [row.standsFor, row.derivedBy ?? "restriction"];
  const base = row.extends ?? row.value;
  return base ? [base, "extension"] : ["xs:anyType", "restriction"];
}

/** The steps from the type `key` up to `ancestor`, or `undefined` if it does not derive from that. */
export function derivationOf(
  types: TypeTable,
  key: string,
  ancestor: string,
): Derivation[] | undefined {
  const steps: Derivation[] = [];
  let at = key;
  while (at !== ancestor && at !== "xs:anyType") {
    const [base, method] = baseOf(types, at);
    steps.push(method);
    at = base;
  }
  if (at === ancestor) return steps;
  const row = types.descriptor(ancestor);
  for (const member of row && "union" in row ? row.union : []) {
    const through = derivationOf(types, key, member);
    if (through) return [...through, "restriction"];
  }
  return undefined;
}
