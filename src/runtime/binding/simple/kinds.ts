import type { Representation } from "../descriptors.js";

export type ValueKind =
  | "string"
  | "boolean"
  | "number"
  | "bigint"
  | "date"
  | "bytes"
  | "data-handler"
  | "qname";

/** Least and greatest value. */
export type Range = readonly [number | bigint, number | bigint];

/** The bounds of an integer type; `undefined` for any other. */
export function integerRange(builtin: string): Range | undefined {
  switch (builtin) {
    case "byte":
      return [-128, 127];
    case "short":
      return [-32768, 32767];
    case "int":
      return [-2147483648, 2147483647];
    case "long":
      return [BigInt("-9223372036854775808"), BigInt("9223372036854775807")];
    case "unsignedByte":
      return [0, 255];
    case "unsignedShort":
      return [0, 65535];
    case "unsignedInt":
      return [0, 4294967295];
    case "unsignedLong":
      return [0, BigInt("18446744073709551615")];
    case "integer":
      return [-Infinity, Infinity];
    case "nonNegativeInteger":
      return [0, Infinity];
    case "positiveInteger":
      return [1, Infinity];
    case "nonPositiveInteger":
      return [-Infinity, 0];
    case "negativeInteger":
      return [-Infinity, -1];
    default:
      return undefined;
  }
}

/** The item type of a built-in list, whose value is an array. */
export function builtinListItem(builtin: string): string | undefined {
  if (builtin === "ENTITIES") return "ENTITY";
  return builtin === "NMTOKENS" || builtin === "IDREFS"
    ? builtin.slice(0, -1)
    : undefined;
}

/** The JavaScript form of a built-in type, or of the items of a built-in list. */
export function valueKind(
  builtin: string,
  representation: Representation = {},
): ValueKind {
  switch (builtin) {
    case "boolean":
      return "boolean";
    case "float":
    case "double":
      return "number";
    case "decimal":
      return representation.decimal ?? "string";
    case "dateTime":
      return representation.dateTime ?? "string";
    case "base64Binary":
      return representation.binary ?? "bytes";
    case "hexBinary":
      return "bytes";
    case "QName":
      return "qname";
  }
  const range = integerRange(builtin);
  if (!range) return "string";
  return range.every(Number.isSafeInteger)
    ? "number"
    : (representation.long ?? "bigint");
}
