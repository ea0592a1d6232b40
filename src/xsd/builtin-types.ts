import { XSD_NS } from "../runtime/xml/names.js";
import type { ComplexType, Particle, SimpleType, Type } from "./components.js";

export const SIMPLE_TYPE_NAMES: readonly string[] = `
  anySimpleType string normalizedString token language Name NCName NMTOKEN
  NMTOKENS ID IDREF IDREFS ENTITY ENTITIES QName NOTATION anyURI boolean float
  double decimal integer nonPositiveInteger negativeInteger nonNegativeInteger
  positiveInteger long int short byte unsignedLong unsignedInt unsignedShort
  unsignedByte duration dateTime date time gYearMonth gYear gMonthDay gDay
  gMonth hexBinary base64Binary`
  .trim()
  .split(/\s+/);

/** Any number of any elements. */
export const anyContent: Particle = {
  min: 0,
  max: Infinity,
  term: { kind: "any", namespaces: "*", processContents: "lax" },
};

export const anyType: ComplexType = {
  kind: "complex",
  name: { namespace: XSD_NS, localName: "anyType" },
  derivedBy: "restriction",
  abstract: false,
  mixed: true,
  particle: {
    min: 1,
    max: 1,
    term: { kind: "sequence", particles: [anyContent] },
  },
  attributes: [],
  anyAttribute: "*",
};

const types = new Map<string, Type>([["anyType", anyType]]);
for (const localName of SIMPLE_TYPE_NAMES) {
  const name = { namespace: XSD_NS, localName };
  types.set(localName, { kind: "simple", name, derivation: { by: "builtin" } });
}

export const anySimpleType = types.get("anySimpleType") as SimpleType;

/** Names of the 1999 and 2000 drafts and of XSD 1.1 → the XSD 1.0 type. */
const OTHER_VERSIONS = new Map([
  ["ur-type", "anyType"],
  ["CDATA", "normalizedString"],
  ["uriReference", "anyURI"],
  ["binary", "base64Binary"],
  ["timeInstant", "dateTime"],
  ["timeDuration", "duration"],
  ["year", "gYear"],
  ["month", "gYearMonth"],
  ["recurringDate", "gMonthDay"],
  ["recurringDay", "gDay"],
  ["anyAtomicType", "anySimpleType"],
  ["dateTimeStamp", "dateTime"],
  ["dayTimeDuration", "duration"],
  ["yearMonthDuration", "duration"],
]);

export function builtinType(localName: string): Type | undefined {
  return types.get(OTHER_VERSIONS.get(localName) ?? localName);
}

/** For `xs:String`, `xs:datetime` and other slips of hand-written contracts. */
export function misspelledType(localName: string): string | undefined {
  const lower = localName.toLowerCase();
  if (lower === "bool") return "boolean";
  if (lower === "base64") return "base64Binary";
  return [...types.keys()].find((name) => name.toLowerCase() === lower);
}

/** Whether its values are `xs:QName`s, whose prefixes must be resolved. */
export function holdsQName(type: SimpleType): boolean {
  return restricts(type, "QName");
}

/** Whether it is the built-in type of this name, or a restriction of that. */
export function restricts(type: SimpleType, builtin: string): boolean {
  let step = type;
  while (step.derivation.by === "restriction") step = step.derivation.base;
  return step === types.get(builtin);
}
