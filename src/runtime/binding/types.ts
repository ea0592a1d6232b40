// Helpers for the types in generated code.
import type { XmlElement } from "../xml/element.js";
import type { QName } from "../xml/names.js";

/**
 * The property names of every member of a union.
 *
 * @inline
 */
type KeysOf<T> = T extends unknown ? keyof T : never;

/**
 * What an object has under a name, such as `valueOf`, without being given it.
 *
 * @inline
 */
// eslint-disable-next-line @typescript-eslint/no-wrapper-object-types
type Inherited<K> = K extends keyof Object ? Object[K] : never;

/**
 * Forbids the properties with these names.
 *
 * @inline
 */
type Without<K extends PropertyKey> = { [P in K]?: Inherited<P> };

/** A choice: one of the branches, with no property of any other. */
export type OneOf<Branch, All = Branch> = Branch extends unknown
  ? Branch & Without<Exclude<KeysOf<All>, keyof Branch>>
  : never;

/** A choice that may be left out. */
export type AtMostOneOf<Branch> = OneOf<Branch> | Without<KeysOf<Branch>>;

/** A nillable element with attributes, which a nil one may still carry. */
export type Nillable<T, Attribute extends string> =
  (T & { $nil?: never }) | NilWith<T, Attribute | "$type"> | null;

/**
 * A nil element that keeps only the properties named by `Kept`.
 *
 * @inline
 */
type NilWith<T, Kept> = T extends unknown
  ? { $nil: true } & Pick<T, Extract<keyof T, Kept>> &
      Without<Exclude<keyof T, Kept>>
  : never;

/** An `xs:anyType` element of no known type. */
export type Untyped = XmlElement & { $type?: never };

/** A simple value in an `xs:anyType` element, with the type that it is sent as. */
export interface Typed<Name extends string, Value> {
  /** The name of the type, which is sent as `xsi:type`. */
  $type: Name;
  /** The value itself. */
  $value: Value;
}

/** Those of the `xs:anyType` values that may stand in an element of a simple type. */
export type SimpleContent<Any> = Extract<Any, { $value: unknown }>;

/**
 * The JavaScript forms that the generator's flags decide.
 *
 * @inline
 */
export interface BuiltinForms {
  /** The form of `xs:long` and the other large integers. */
  long: unknown;
  /** The form of `xs:decimal`. */
  decimal: unknown;
  /** The form of `xs:dateTime`. */
  dateTime: unknown;
  /** The form of `xs:base64Binary`. */
  base64Binary: unknown;
}

/** A value of any of XML Schema's simple types. */
export type BuiltinValue<Prefix extends string, Forms extends BuiltinForms> =
  | Typed<`${Prefix}:${StringName}`, string>
  | Typed<`${Prefix}:boolean`, boolean>
  | Typed<`${Prefix}:${NumberName}`, number>
  | Typed<`${Prefix}:${LongName}`, Forms["long"]>
  | Typed<`${Prefix}:decimal`, Forms["decimal"]>
  | Typed<`${Prefix}:dateTime`, Forms["dateTime"]>
  | Typed<
      `${Prefix}:base64Binary` | Extract<`${Prefix}:base64`, "soapenc:base64">,
      Forms["base64Binary"]
    >
  | Typed<`${Prefix}:hexBinary`, Uint8Array>
  | Typed<`${Prefix}:QName`, QName>
  | Typed<`${Prefix}:${"NMTOKENS" | "IDREFS" | "ENTITIES"}`, string[]>;

// prettier-ignore
/**
 * The built-in types whose values are strings.
 *
 * @inline
 */
type StringName =
  | "anySimpleType" | "string" | "normalizedString" | "token" | "language"
  | "Name" | "NCName" | "NMTOKEN" | "ID" | "IDREF" | "ENTITY" | "anyURI" | "NOTATION"
  | "duration" | "date" | "time"
  | "gYear" | "gYearMonth" | "gMonth" | "gMonthDay" | "gDay";

// prettier-ignore
/**
 * The built-in types whose values are numbers.
 *
 * @inline
 */
type NumberName =
  | "float" | "double" | "int" | "short" | "byte"
  | "unsignedInt" | "unsignedShort" | "unsignedByte";

// prettier-ignore
/**
 * The integer types that may not fit in a number.
 *
 * @inline
 */
type LongName =
  | "long" | "unsignedLong" | "integer" | "positiveInteger" | "negativeInteger"
  | "nonPositiveInteger" | "nonNegativeInteger";
