// A service as wsgen understands it. The WSDL and the class's tables are both
// made from this.
import type { SourceLocation } from "../documents/diagnostics.js";
import type { SoapVersion } from "../runtime/pipeline/message/soap-version.js";

export type XmlType = BuiltinType | SimpleType | ComplexType;
export type NamedType = (SimpleType | ComplexType) & {
  readonly naming: Naming;
};

export interface Naming {
  /** A function where it is made of other types' names. */
  readonly wanted: string | (() => string);
  /** Who keeps a contested name: the lowest. */
  readonly rank: number;
  /** What to put in front to tell it from its rivals, most telling first. */
  readonly qualifiers: readonly string[];
  readonly namespace: string;
  /** Set once all types are known. */
  name: string;
}

export interface BuiltinType {
  readonly kind: "builtin";
  readonly name: string;
  /** What the class has for `base64Binary`, if no Uint8Array. */
  readonly form?: "DataHandler" | "Buffer" | undefined;
}

export interface Facet {
  readonly name: string;
  readonly value: string;
  readonly documentation?: string | undefined;
}

export interface SimpleType {
  readonly kind: "simple";
  /** Without one it is written in place. */
  readonly naming?: Naming | undefined;
  readonly documentation?: string | undefined;
  readonly base: BuiltinType | SimpleType;
  readonly facets: readonly Facet[];
  /** Makes it a union of `base` and these words. */
  readonly words?: readonly string[] | undefined;
}

/** Something that a module of the user's exports. */
export interface Export {
  readonly file: string;
  readonly exported: string;
  /** As it is declared. */
  readonly name: string;
}

export type Constant = string | number | boolean;

export interface ComplexType {
  readonly kind: "complex";
  readonly naming: Naming;
  readonly form: "object" | "tuple" | "list" | "map" | "record";
  documentation?: string | undefined;
  base?: ComplexType | undefined;
  abstract?: boolean | undefined;
  /** `@seeAlso` names it, so data of its shape may go in a base's place. */
  standsIn?: boolean | undefined;
  /** Its own. For a map or a record: those of an entry. */
  fields: Field[];
  choice?: Field[][] | undefined;
  readonly constants: Map<string, Constant>;
  /** The property and values that make a union's value this member. */
  discriminant?: readonly [string, readonly Constant[]] | undefined;
  class?: Export | undefined;
  construct?: readonly string[] | undefined;
  /** Reports why no true value of it can be made from a request. */
  readonly obstacles: (() => void)[];
}

/** A property, a parameter or a result. */
export interface Field {
  /** In TypeScript. */
  readonly key: string;
  /** In XML. */
  readonly name: string;
  readonly as: "element" | "attribute" | "value";
  readonly type: XmlType;
  readonly optional: boolean;
  readonly nullable: boolean;
  readonly many?: "array" | "set" | undefined;
  readonly minOccurs?: string | undefined;
  readonly maxOccurs?: string | undefined;
  readonly fixed?: string | undefined;
  readonly contentType?: string | undefined;
  readonly documentation?: string | undefined;
  readonly location: SourceLocation;
}

export type Style = "wrapped" | "bare" | "rpc";

export type Parameter =
  | { readonly from: "context" }
  | {
      readonly from: "body" | "header";
      readonly field: Field;
      readonly rest: boolean;
    };

export interface Message {
  /** The global element in the Body. With rpc there is none. */
  readonly element: Field | undefined;
  /** Whether that element is made to hold `fields`. If not, it is the only one. */
  readonly wraps: boolean;
  readonly fields: readonly Field[];
}

export interface Fault {
  readonly element: Field & { readonly type: ComplexType };
  readonly class: Export;
  /** The detail is the error's `detail`. */
  readonly inDetail: boolean;
  readonly blamesClient: boolean;
  /** How many classes it derives from. */
  readonly depth: number;
}

export interface Operation {
  readonly name: string;
  readonly method: string;
  readonly documentation: string | undefined;
  readonly action: string | undefined;
  readonly parameters: readonly Parameter[];
  readonly input: Message;
  /** A one-way operation has none. */
  readonly output: Message | undefined;
  readonly faults: readonly {
    fault: Fault;
    documentation: string | undefined;
  }[];
  readonly location: SourceLocation;
}

export interface Port {
  readonly name: string;
  readonly soapVersion: SoapVersion;
}

export interface Service {
  /** The tagged class or interface. */
  readonly declaration: Export;
  readonly location: SourceLocation;
  readonly documentation: string | undefined;
  readonly namespace: string;
  readonly name: string;
  readonly portType: string;
  readonly ports: readonly Port[];
  readonly address: string | undefined;
  readonly style: Style;
  readonly mtom:
    { readonly required: boolean; readonly threshold: number } | undefined;
  readonly addressing: "required" | "optional" | undefined;
  readonly operations: readonly Operation[];
  /** The global elements, all of `namespace`. */
  readonly elements: readonly Field[];
  readonly types: readonly NamedType[];
}

export function builtinOf(type: BuiltinType | SimpleType): BuiltinType {
  return type.kind === "builtin" ? type : builtinOf(type.base);
}

/** With those that it inherits, and without a choice's. */
export function fieldsOf(type: ComplexType): Field[] {
  return [...(type.base ? fieldsOf(type.base) : []), ...type.fields];
}

/** Bases first. */
export function descendantsOf(
  type: ComplexType,
  all: readonly XmlType[],
): ComplexType[] {
  return all.flatMap((it) =>
    it.kind === "complex" && it.base === type
      ? [it, ...descendantsOf(it, all)]
      : [],
  );
}

export function headersOf({ parameters }: Operation): Field[] {
  return parameters.flatMap((it) => (it.from === "header" ? [it.field] : []));
}
