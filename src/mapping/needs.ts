import type {
  SchemaDescriptor,
  TypeDescriptor,
} from "../runtime/binding/descriptors.js";
import type { Family } from "../runtime/binding/simple/basic.js";
import {
  binaryTypes,
  calendarSupport,
  dateSupport,
  durationSupport,
  fractionSupport,
  qnameSupport,
} from "../runtime/binding/simple/builtins.js";
import { builtinListItem, valueKind } from "../runtime/binding/simple/kinds.js";
import type { SchemaSupport } from "../runtime/binding/support.js";
import type { OperationDescriptor } from "../runtime/binding/service-descriptors.js";

export type Needs = Readonly<Record<keyof SchemaSupport, boolean>>;

export function usesEncoding({
  encoded,
  input,
  output,
}: OperationDescriptor): boolean {
  return (
    encoded ??
    [input, output].some((it) =>
      it?.headers?.some(({ use }) => use === "encoded"),
    )
  );
}

/** The optional parts of the runtime that a message of these tables can reach. */
export function needsOf(
  { types, representation, elements }: SchemaDescriptor,
  operations: readonly OperationDescriptor[],
): Needs {
  const rows = Object.values(types);
  const someRow = (key: string): boolean => rows.some((row) => key in row);
  const encoding = someRow("arrayOf") || operations.some(usesEncoding);
  const literal = operations.some(({ encoded }) => !encoded);
  const named = new Set<string>();
  collectBuiltins([rows, operations, elements], named);
  // There the message chooses the type, and may choose any.
  const open =
    encoding ||
    representation?.xsiType === "keep" ||
    named.has("anyType") ||
    someObject([rows, operations], isAnySimpleElement);
  const builtins = [...named];
  const uses = (family: Family): boolean =>
    open ||
    builtins.some((name) => family(name, valueKind(name, representation)));

  return {
    calendars: uses(calendarSupport),
    dates: representation?.dateTime === "date" && uses(dateSupport),
    durations: uses(durationSupport),
    fractions: uses(fractionSupport),
    qnames: uses(qnameSupport),
    binary: uses(binaryTypes),
    enumerations: someRow("enumeration"),
    notations: someRow("notations"),
    lists: open || someRow("list") || builtins.some(builtinListItem),
    unions: someRow("union"),
    facets: rows.some(hasCheckedFacet),
    attributes: someRow("attributes") || someRow("anyAttribute"),
    mixed: someRow("mixed"),
    structure: literal,
    models:
      literal &&
      someObject(
        rows,
        (it) =>
          "any" in it || (("sequence" in it || "choice" in it) && "max" in it),
      ),
    wildcards: literal && elements !== undefined,
    identities:
      literal &&
      someObject([rows, operations, elements], (it) => "identities" in it),
    encoding,
    swa:
      someRow("attached") ||
      operations.some(
        ({ input, output = {} }) =>
          "attachments" in input || "attachments" in output,
      ),
  };
}

/** Looks at every string, so that no place for a type can be forgotten. */
function collectBuiltins(value: unknown, names: Set<string>): void {
  if (typeof value === "string") {
    if (!value.startsWith("xs:") && !value.startsWith("soapenc:")) return;
    const name = value.slice(value.indexOf(":") + 1);
    if (name) names.add(name === "base64" ? "base64Binary" : name);
  } else if (typeof value === "object" && value !== null) {
    for (const member of Object.values(value)) collectBuiltins(member, names);
  }
}

/** An attribute of that type cannot name another, but an element can. */
function isAnySimpleElement(row: object): boolean {
  return "element" in row && "type" in row && row.type === "xs:anySimpleType";
}

function someObject(value: unknown, test: (it: object) => boolean): boolean {
  if (typeof value !== "object" || value === null) return false;
  if (test(value)) return true;
  for (const it of Object.values(value)) if (someObject(it, test)) return true;
  return false;
}

/** A facet that only `validate` looks at. */
function hasCheckedFacet(row: TypeDescriptor): boolean {
  const always = [
    "name",
    "restricts",
    "enumeration",
    "notations",
    "whiteSpace",
  ];
  return (
    "restricts" in row && Object.keys(row).some((key) => !always.includes(key))
  );
}
