// Schema components with every reference resolved. A reference that dangles is
// reported and replaced by something open (anyType, or a wildcard), and no
// derivation, group or substitution chain is circular.
import type { SourceLocation } from "../documents/diagnostics.js";
import type {
  Derivation,
  Facets,
  IdentityDescriptor,
  NamespaceConstraint,
} from "../runtime/binding/descriptors.js";
import type { QName } from "../runtime/xml/names.js";

/** What every component of a schema has: its place and its documentation. */
export interface Component {
  /** The built-in types have none. */
  readonly location?: SourceLocation | undefined;
  readonly documentation?: string | undefined;
}

/**
 * A type of XML Schema. Built-in types are in the XSD namespace, and `xs:anyType`
 * is a complex one.
 */
export type Type = SimpleType | ComplexType;

/** An `xs:simpleType`: a built-in type, a restriction, a list or a union. */
export interface SimpleType extends Component {
  readonly kind: "simple";
  /** An anonymous type has none. */
  readonly name?: QName | undefined;
  readonly derivation:
    | { readonly by: "builtin" }
    | {
        readonly by: "restriction";
        readonly base: SimpleType;
        /** Of this step alone. */
        readonly facets: Facets;
        /** Enumeration value → its documentation. */
        readonly valueDocumentation: ReadonlyMap<string, string>;
      }
    | { readonly by: "list"; readonly item: SimpleType }
    | { readonly by: "union"; readonly members: readonly SimpleType[] };
}

/** An `xs:complexType`, with its base and references resolved. */
export interface ComplexType extends Component {
  readonly kind: "complex";
  readonly name?: QName | undefined;
  /** Absent where the base is a simple type, or a restricted `xs:anyType`. */
  readonly base?: ComplexType | undefined;
  readonly derivedBy: "extension" | "restriction";
  readonly abstract: boolean;
  /** Its `block`, or the schema's `blockDefault`. */
  readonly block?: readonly Derivation[] | undefined;
  /** Also where it is inherited by extension. */
  readonly mixed: boolean;
  /** In place of `mixed` on some built-in types: text is allowed, and is kept apart from the elements. */
  readonly keepsText?: boolean | undefined;
  /** An extension's own particle, which follows the base's; else the whole. */
  readonly particle?: Particle | undefined;
  /** The type of its simple content, also where it is inherited. */
  readonly value?: SimpleType | undefined;
  /** `xmime:expectedContentTypes`, on it or on the element whose own type it is. */
  readonly expectedContentTypes?: string | undefined;
  /** All that apply, the base's first and as the same objects. */
  readonly attributes: readonly Attribute[];
  /** With the base's, for an extension. */
  readonly anyAttribute?: NamespaceConstraint | undefined;
  /** Set on `soapenc:Array` and all that derives from it. */
  readonly array?: EncodedArray | undefined;
}

/** The items and the dimensions of a type that derives from `soapenc:Array`. */
export interface EncodedArray {
  /** From `wsdl:arrayType`, else the one child element, else `xs:anyType`. */
  readonly item: Type;
  readonly itemName?: QName | undefined;
  /** 2 for `T[][]` and `T[,]`. */
  readonly dimensions: number;
  /** True for `T[,]`. */
  readonly rectangular: boolean;
}

/** What the declarations of elements and attributes have in common. */
export interface Declaration extends Component {
  /** As on the wire, so with `form` applied. */
  readonly name: QName;
  /** Lexical; an `xs:QName` is written `{namespace}local`. */
  readonly default?: string | undefined;
  readonly fixed?: string | undefined;
  /** `xmime:expectedContentTypes`, on the declaration or on its type. */
  readonly expectedContentTypes?: string | undefined;
}

/** An `xs:attribute`, as one complex type uses it. */
export interface Attribute extends Declaration {
  readonly type: SimpleType;
  readonly required: boolean;
  /** Where the type refers to it, if it is global. */
  readonly referencedAt?: SourceLocation | undefined;
}

/** An `xs:element` declaration, global or local. */
export interface Element extends Declaration {
  readonly kind: "element";
  readonly type: Type;
  readonly global: boolean;
  readonly nillable: boolean;
  readonly abstract: boolean;
  /** The derivations in its `block`, or in the schema's `blockDefault`. */
  readonly block?: readonly Derivation[] | undefined;
  readonly identities?: readonly IdentityDescriptor[] | undefined;
  /** All that may stand in for it, also indirectly, ordered by name. */
  readonly substitutes: readonly Element[];
}

/** An `xs:any`: a place for elements that the schema does not name. */
export interface Wildcard extends Component {
  readonly kind: "any";
  readonly namespaces: NamespaceConstraint;
  readonly processContents: "strict" | "lax" | "skip";
}

/** An `xs:sequence`, `xs:choice` or `xs:all`. */
export interface ModelGroup extends Component {
  readonly kind: "sequence" | "choice" | "all";
  /** Of the `xs:group` that defines it. All its references share the object. */
  readonly name?: QName | undefined;
  readonly particles: readonly Particle[];
}

/** An element, a wildcard or a group in a content model, with how often it may occur. */
export interface Particle {
  readonly min: number;
  /** `Infinity` for `unbounded`; never 0. */
  readonly max: number;
  readonly term: Element | Wildcard | ModelGroup;
  /** Of an element reference, which may say more than the element does. */
  readonly documentation?: string | undefined;
  /** Of a reference to an element or a group. */
  readonly location?: SourceLocation | undefined;
}

/** The global components of all the schemas of a contract. */
export interface SchemaSet {
  /** Those of the contract's own documents, without the standard schemas'. */
  readonly types: readonly Type[];
  readonly elements: readonly Element[];
  /** These also find built-in types and the standard schemas' components. */
  type(name: QName): Type | undefined;
  element(name: QName): Element | undefined;
  /** Namespace → a prefix that the documents bind to it. */
  readonly prefixes: ReadonlyMap<string, string>;
}
