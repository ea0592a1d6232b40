// The tables that generated code holds: format 1. They are plain data.
//
// A name is `prefix:local`, with a prefix of `SchemaDescriptor.namespaces`, or
// `local` for no namespace. A type is referred to by its key in `types`, which
// is its TypeScript name and its `$type`, or as `xs:int` if it is built in.

/** The table of a contract's XML Schema types, as generated code holds it. */
export interface SchemaDescriptor {
  /** Prefix → namespace. `xs` and `xml` are always bound. */
  readonly namespaces: Readonly<Record<string, string>>;
  readonly representation?: Representation;
  readonly types: Readonly<Record<string, TypeDescriptor>>;
  /** The global elements, where a strict or lax wildcard may hold them. */
  readonly elements?: readonly ElementDescriptor[];
  /** Standard namespaces, whose global elements `elements` leaves out. */
  readonly unlisted?: readonly string[];
  /** Only a part of the contract was generated, so an unknown name may be valid. */
  readonly partial?: true;
}

/** The table of a contract's global elements, as a generated `values.ts` holds it. */
export interface ElementsDescriptor {
  /** The prefixes that the table of types does not bind. */
  readonly namespaces?: Readonly<Record<string, string>>;
  readonly elements: readonly ElementDescriptor[];
}

/** The JavaScript form of the built-in types that have more than one. */
export interface Representation {
  /** Default `bigint`. */
  readonly long?: "bigint" | "string" | "number";
  /** Default `string`. */
  readonly decimal?: "string" | "number";
  /** Default `string`. */
  readonly dateTime?: "string" | "date";
  /** Of `xs:base64Binary`. Default `bytes`. */
  readonly binary?: "bytes" | "data-handler";
  /** Whether a simple or nil element keeps its `xsi:type` in its value. Default `drop`. */
  readonly xsiType?: "drop" | "keep";
}

/** One entry in the table of types. */
export type TypeDescriptor =
  SimpleTypeDescriptor | ComplexTypeDescriptor | ArrayTypeDescriptor;

/** Describes a simple type: a restriction, a list or a union. */
export type SimpleTypeDescriptor = {
  /** For `xsi:type`; an anonymous type has none. */
  readonly name?: string;
} & (
  | ({ readonly restricts: string; readonly attached?: AttachedBy } & Facets)
  | { readonly list: string }
  | { readonly union: readonly string[] }
);

/**
 * The value is a `DataHandler` that travels as an attachment. Its `cid:` URL is
 * the text, as in a swaRef, or the element's `href`.
 */
export type AttachedBy = "text" | "href";

/** The facets of one derivation step. Values are lexical. */
export interface Facets {
  /** `xs:QName` values are written `{namespace}local`. */
  readonly enumeration?: readonly string[];
  /** For an enumeration of `xs:NOTATION`: each value → its `{namespace}local`. */
  readonly notations?: Readonly<Record<string, string>>;
  /** XSD regular expressions, of which one must match. */
  readonly pattern?: readonly string[];
  readonly whiteSpace?: "preserve" | "replace" | "collapse";
  readonly length?: number;
  readonly minLength?: number;
  readonly maxLength?: number;
  readonly minInclusive?: string;
  readonly maxInclusive?: string;
  readonly minExclusive?: string;
  readonly maxExclusive?: string;
  readonly totalDigits?: number;
  readonly fractionDigits?: number;
}

/** The two ways in which a type derives from its base. */
export type Derivation = "extension" | "restriction";

/** Describes a complex type, whose value is an object. */
export interface ComplexTypeDescriptor {
  readonly name?: string;
  /** The base, whose attributes, value and content come before these. */
  readonly extends?: string;
  /** A base that this type may stand in for, but inherits nothing from. */
  readonly standsFor?: string;
  /** How it derives from `standsFor`. Default `restriction`. */
  readonly derivedBy?: "extension";
  readonly abstract?: true;
  /** The option `types` left some of its descendants out of the tables. */
  readonly partial?: true;
  readonly attributes?: readonly AttributeDescriptor[];
  /** Other attributes, kept in `$attributes`. */
  readonly anyAttribute?: NamespaceConstraint;
  /** The simple type of `$value`. */
  readonly value?: string;
  /** `$value` is a `DataHandler`, of this expected type. */
  readonly contentType?: string;
  /** A sequence. */
  readonly content?: readonly Particle[];
  /** `content` is an `xs:all`. Only tables that name `structureSupport` say so. */
  readonly unordered?: true;
  /**
   * Text and elements go to `$content` in document order: a string, an object
   * with the one key of a declared element, or an `XmlElement` for a wildcard.
   */
  readonly mixed?: true;
  /** Text between the elements is joined in `$text`, and is written before them. */
  readonly keepsText?: true;
}

/** A SOAP-encoded array, whose value is a JavaScript array. */
export interface ArrayTypeDescriptor {
  readonly name?: string;
  readonly arrayOf: string;
  /** Levels of nesting: 2 for `T[][]` and `T[,]`. Default 1. */
  readonly dimensions?: number;
  /** Set for `T[,]`, whose items are sent in one run, row by row. */
  readonly rectangular?: true;
  /** The name of the items. Default `item`. */
  readonly item?: string;
}

/** What the descriptors of elements and attributes have in common. */
interface ValueDescriptor {
  readonly type: string;
  /** The property. Default: the local name. */
  readonly key?: string;
  /** Lexical, like `Facets.enumeration`. */
  readonly default?: string;
  readonly fixed?: string;
  /** The `xs:base64Binary` value is a `DataHandler`, of this expected type. */
  readonly contentType?: string;
  /** The attribute that carries that handler's content type. */
  readonly typeAttribute?: string;
}

/** Describes an attribute, and the property that holds its value. */
export interface AttributeDescriptor extends ValueDescriptor {
  readonly attribute: string;
  readonly required?: true;
}

/**
 * The bounds `minOccurs` and `maxOccurs`. Both default to 1, and `max` may be
 * `Infinity`.
 */
export interface Occurs {
  readonly min?: number;
  readonly max?: number;
  /** Where not every count between them is valid: the bounds that multiply to these, innermost first. */
  readonly nested?: readonly Occurs[];
}

/** One item of a content model: an element, a wildcard or a group. */
export type Particle = ElementDescriptor | WildcardDescriptor | GroupDescriptor;

/**
 * The steps of an XPath: `{namespace}local`, `{namespace}*` or `*`, after an `@`
 * for an attribute. A first step of `//` goes to any depth.
 */
export type IdentityPath = readonly string[];

/** An `xs:unique`, `xs:key` or `xs:keyref`. The selector and each field are a union of paths. */
export interface IdentityDescriptor {
  readonly kind: "unique" | "key" | "keyref";
  readonly name: string;
  readonly selector: readonly IdentityPath[];
  readonly fields: readonly (readonly IdentityPath[])[];
  /** The `name` that a keyref refers to. */
  readonly refer?: string;
}

/** What only `validate` asks of an element. */
export interface DeclarationRules {
  /** An `xsi:type` may not derive from the declared type in these ways. */
  readonly block?: readonly Derivation[];
  readonly identities?: readonly IdentityDescriptor[];
}

/** Describes an element, and the property that holds its value. */
export interface ElementDescriptor
  extends ValueDescriptor, Occurs, DeclarationRules {
  readonly element: string;
  readonly nillable?: true;
}

/**
 * The namespaces that a wildcard admits: any, only these, or all but these. `""`
 * is no namespace.
 */
export type NamespaceConstraint =
  | "*"
  | { readonly only: readonly string[] }
  | { readonly not: readonly string[] };

/**
 * Describes an `xs:any`. Its property is an array of `XmlElement`, whatever
 * `max` is.
 */
export interface WildcardDescriptor extends Occurs {
  readonly any: NamespaceConstraint;
  /** Its `processContents`. Default `skip`. */
  readonly process?: "strict" | "lax";
  /** Default `$any`. */
  readonly key?: string;
}

/**
 * A group with `max` above 1 is an array under `key` (default `$items`), with
 * an object for each round. Any other puts its members on its owner.
 */
export type GroupDescriptor = Occurs & { readonly key?: string } & (
    | { readonly sequence: readonly Particle[] }
    | { readonly choice: readonly Particle[] }
  );

/** Describes the content of a SOAP Body, or of a fault's detail. */
export type BodyDescriptor =
  /** One element, whose content is the value. */
  | (DeclarationRules & {
      readonly element: string;
      readonly type: string;
      readonly nillable?: true;
      readonly default?: string;
      readonly fixed?: string;
      readonly contentType?: string;
      readonly typeAttribute?: string;
    })
  /** Any number of parts, as an object keyed by part; rpc style wraps them. */
  | {
      readonly parts: readonly ElementDescriptor[];
      readonly wrapper?: string;
      /** More properties of that object, which travel beside the envelope. */
      readonly attachments?: readonly MimePartDescriptor[];
    };

/**
 * Describes a WSDL part that travels as an attachment. Its value is a
 * `DataHandler`.
 */
export interface MimePartDescriptor {
  readonly part: string;
  /** Where the contract names exactly one. */
  readonly contentType?: string;
}
