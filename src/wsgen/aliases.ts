// Types that choose an XSD type for wsgen. The mark is optional, so any plain
// value is assignable to them, and they to it.

// prettier-ignore
/** The TypeScript type of each built-in type of XML Schema that `Xsd` can name. */
export interface XsdValues {
  int: number; short: number; byte: number; float: number; double: number;
  unsignedInt: number; unsignedShort: number; unsignedByte: number;
  long: bigint; unsignedLong: bigint; integer: bigint;
  positiveInteger: bigint; nonNegativeInteger: bigint;
  negativeInteger: bigint; nonPositiveInteger: bigint;
  decimal: string; date: string; time: string; duration: string;
  gYear: string; gYearMonth: string; gMonth: string; gMonthDay: string; gDay: string;
  anyURI: string; normalizedString: string; token: string; language: string;
  Name: string; NCName: string; NMTOKEN: string;
  hexBinary: Uint8Array;
}

/**
 * Tells wsgen which built-in type of XML Schema a value has, such as
 * `Xsd<"gYear">`. A plain value can be assigned to it.
 */
export type Xsd<Name extends keyof XsdValues> = XsdValues[Name] & {
  readonly [Mark in `xs:${Name}`]?: never;
};

/** A number that wsgen maps to `xs:int`, a signed 32-bit integer. */
export type Int = Xsd<"int">;
/** A number that wsgen maps to `xs:short`, a signed 16-bit integer. */
export type Short = Xsd<"short">;
/** A number that wsgen maps to `xs:byte`, a signed 8-bit integer. */
export type Byte = Xsd<"byte">;
/** A number that wsgen maps to `xs:unsignedInt`, an unsigned 32-bit integer. */
export type UnsignedInt = Xsd<"unsignedInt">;
/** A number that wsgen maps to `xs:float`, of single precision. */
export type Float = Xsd<"float">;
/** A bigint that wsgen maps to `xs:long`, a signed 64-bit integer. */
export type Long = Xsd<"long">;
/** A string that wsgen maps to `xs:decimal`, an exact number such as `"19.90"`. */
export type Decimal = Xsd<"decimal">;
/** A string that wsgen maps to `xs:date`, such as `"2026-01-31"`. */
export type DateOnly = Xsd<"date">;
/** A string that wsgen maps to `xs:time`, such as `"09:30:00"`. */
export type TimeOnly = Xsd<"time">;
/** A string that wsgen maps to `xs:duration`, such as `"P1DT2H"`. */
export type Duration = Xsd<"duration">;
/** A string that wsgen maps to `xs:anyURI`. */
export type AnyUri = Xsd<"anyURI">;
/** Bytes that wsgen maps to `xs:hexBinary` in place of base64. */
export type HexBinary = Xsd<"hexBinary">;
