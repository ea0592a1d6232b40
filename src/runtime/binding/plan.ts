// Descriptors with their names and references resolved, ready to run.
import type { ByteForm } from "../xml/byte-form.js";
import type { QName, XmlName } from "../xml/names.js";
import type { TagMemo, XmlReader } from "../xml/reader.js";
import type {
  AttachedBy,
  NamespaceConstraint,
  TypeDescriptor,
  DeclarationRules,
  ElementDescriptor,
  Particle,
  SchemaDescriptor,
} from "./descriptors.js";
import type { SimpleType } from "./simple/simple-type.js";
import type { StructMaker } from "./struct-maker.js";

export type Struct = Record<string, unknown>;

export type TypeBinding =
  SimpleBinding | ComplexBinding | ArrayBinding | AnyBinding;

interface NamedBinding {
  /** Its `$type`. */
  readonly key: string;
  /** Its `xsi:type`. */
  readonly name: XmlName | undefined;
}

export interface SimpleBinding extends NamedBinding {
  readonly kind: "simple";
  readonly simple: SimpleType;
  readonly attached?: AttachedBy | undefined;
}

export interface ComplexBinding extends NamedBinding {
  readonly kind: "complex";
  readonly abstract: boolean;
  /** Some of its descendants were not generated. */
  readonly partial?: boolean | undefined;
  readonly base: TypeBinding | undefined;
  /** Built on first use, so that a large schema costs only what is used. */
  plan(): ComplexPlan;
}

export interface ArrayBinding extends NamedBinding {
  readonly kind: "array";
  readonly dimensions: number;
  readonly rectangular: boolean;
  item(): Slot;
}

export interface AnyBinding extends NamedBinding {
  readonly kind: "any";
}

export interface TypeTable {
  readonly schema: SchemaDescriptor;
  /** Resolves a name as the tables spell it. */
  name(text: string): XmlName;
  elementSlot(element: ElementDescriptor): Slot;
  /** A simple or nil element keeps its `xsi:type` in its value. */
  readonly keepsXsiType: boolean;
  /** A built-in type has none. */
  descriptor(key: string): TypeDescriptor | undefined;
  byKey(key: string): TypeBinding | undefined;
  byName(name: QName): TypeBinding | undefined;
  /** The type that the text of an `xsi:type` names. */
  bySpelling(
    text: string,
    scope: Pick<XmlReader, "resolvePrefix">,
  ): TypeBinding | undefined;
  /** The keys of the types that can be sent in place of `base`. */
  standIns(base: ComplexBinding): string[];
  /** The place for a value of this type under this name. */
  slot(name: XmlName, type: TypeBinding, nillable?: boolean): Slot;
}

export interface ComplexPlan {
  readonly attributes: readonly AttributeField[];
  /** How many of them are required. */
  readonly requiredAttributes: number;
  /** Its unqualified attribute `id`, to which PHP refers when it repeats the object. */
  readonly id: AttributeField | undefined;
  readonly anyAttribute: NamespaceConstraint | undefined;
  readonly value: Slot | undefined;
  readonly mixed: boolean;
  readonly keepsText: boolean;
  readonly shape: Shape;
  /** Its elements may come in any order. */
  readonly unordered: boolean;
  /** When its elements are placed by the content model, and not by their names alone. */
  readonly byModel: "always" | "validating" | undefined;
  /** Every property that a value may have. */
  readonly keys: ReadonlySet<string>;
  readonly structs: StructMaker;
}

/** A place for one value: an element, an attribute or simple content. */
export interface Slot {
  readonly name: XmlName;
  readonly type: TypeBinding;
  readonly nillable: boolean;
  readonly default: string | undefined;
  readonly fixed: string | undefined;
  /** Set where the value is a `DataHandler`: its content type. */
  readonly contentType: string | undefined;
  readonly typeAttribute?: XmlName | undefined;
  readonly declaration: DeclarationRules;
}

export interface Property {
  readonly key: string;
  /** Every object inherits it, as with `constructor` and `__proto__`. */
  readonly inherited: boolean;
}

export interface AttributeField extends Property {
  readonly slot: Slot;
  readonly required: boolean;
  readonly form: ByteForm | undefined;
}

/** The element content of one object. */
export interface Shape {
  readonly root: Group;
  /** In schema order. */
  readonly members: readonly Member[];
  /** Local name → the members that take such an element. */
  readonly named: ReadonlyMap<string, readonly Member[]>;
  /** The members that are or hold a wildcard. */
  readonly wild: readonly Member[];
  /** How many members are required, or -1 if that depends on the value. */
  readonly required: number;
  /** The states that reading has reached so far: the first, and those after each member. */
  start: Step | undefined;
  readonly steps: (Step | undefined)[];
}

/** A state of reading element content: the member that was read last. */
export interface Step extends QName, TagMemo {
  /** The member's place in `Shape.members`. The first state has -1, and no member. */
  readonly index: number;
  /** The member's own, kept here since reading a large contract waits on memory. */
  readonly key: string;
  readonly repeated: boolean;
  readonly slot: Slot;
  readonly form: ByteForm | undefined;
  /** The content may end here. */
  readonly final: boolean;
  /** The step that followed last time, which is tried first. */
  next: Step | undefined;
  /** For each later member that was met here: its step, or `false` if it has none. */
  readonly followers: (Step | false | undefined)[];
}

interface NodeBase {
  parent: Group | undefined;
  readonly min: number;
  /** The range of `Shape.members` that it covers. */
  readonly first: number;
  readonly last: number;
  /** It is valid with no element at all. */
  readonly emptiable: boolean;
}

interface MemberBase extends NodeBase, Property {
  readonly max: number;
  /** Its property is an array. */
  readonly repeated: boolean;
  readonly particle: Particle;
}

export interface ElementMember extends MemberBase {
  readonly kind: "element";
  readonly slot: Slot;
  /** No other member competes for its name, so position does not matter. */
  sole: boolean;
}

export interface WildcardMember extends MemberBase {
  readonly kind: "any";
  readonly namespaces: NamespaceConstraint;
}

/** A repeating group. */
export interface ItemsMember extends MemberBase {
  readonly kind: "items";
  readonly shape: Shape;
  readonly keys: ReadonlySet<string>;
}

/** What has a property of its own. */
export type Member = ElementMember | WildcardMember | ItemsMember;

export interface Group extends NodeBase {
  readonly kind: "sequence" | "choice";
  readonly children: readonly Node[];
  /** All the members below it. */
  readonly members: readonly Member[];
}

export type Node = Member | Group;

export function formOf({ type, fixed }: Slot): ByteForm | undefined {
  return type.kind === "simple" && fixed === undefined
    ? type.simple.form
    : undefined;
}

/** The slot of a type's simple content, with its element's declared values. */
export function contentSlot(element: Slot, content: Slot): Slot {
  return element.default === undefined && element.fixed === undefined
    ? content
    : { ...content, default: element.default, fixed: element.fixed };
}
