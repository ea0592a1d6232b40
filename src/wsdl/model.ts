import type { SourceLocation } from "../documents/diagnostics.js";
import type { ContractDocument } from "../documents/document-set.js";
import type { QName } from "../runtime/xml/names.js";
import type { Element, SchemaSet, Type } from "../xsd/components.js";

/**
 * Names a kind of data that an extension hangs on model objects. Keys with one
 * description are the same key, also across copies of this package.
 */
export class ExtensionKey<T> {
  declare readonly type?: T;
  readonly description: string;

  constructor(description: string) {
    this.description = description;
  }
}

/**
 * What every object of a `WSDLModel` has: its place, its documentation, and the
 * data that extensions hang on it.
 */
export interface WSDLObject {
  readonly location: SourceLocation;
  readonly documentation?: string | undefined;
  get<T>(key: ExtensionKey<T>): T | undefined;
  set<T>(key: ExtensionKey<T>, value: T): void;
}

/** A value that JSON can hold, so that it can be written into generated code. */
export type JsonValue =
  | string
  | number
  | boolean
  | null
  | readonly JsonValue[]
  | { readonly [key: string]: JsonValue };

/** A call that generated code makes to get a feature: `name(options)`. */
export interface FeatureReference {
  /** A package to import from. `wsimport/runtime…` means the bundled copy. */
  readonly module: string;
  readonly name: string;
  readonly options?: JsonValue | undefined;
  /** What a client's user must know. It goes in the factory's JSDoc and the summary. */
  readonly note?: string | undefined;
  /** The optional features that the note advises, by their names in `--with`. They are bundled where the platform has them. */
  readonly with?: readonly string[] | undefined;
}

/** A binding or a port, to which a parser extension can add runtime features. */
export interface WSDLFeatureHolder extends WSDLObject {
  readonly features: readonly FeatureReference[];
  /** Adds a feature to the defaults of the generated code. */
  addFeature(feature: FeatureReference): void;
}

/**
 * A WSDL 1.1 document with all that it imports. References between objects
 * are resolved from `finished` on; what hangs on a dangling one is left out.
 */
export interface WSDLModel extends WSDLObject {
  readonly targetNamespace: string;
  /** The WSDL first, then all that was loaded for it. */
  readonly documents: readonly ContractDocument[];
  readonly schemas: SchemaSet;
  readonly messages: readonly WSDLMessage[];
  readonly portTypes: readonly WSDLPortType[];
  readonly bindings: readonly WSDLBinding[];
  readonly services: readonly WSDLService[];
}

/** A `wsdl:message`: the parts of an input, an output or a fault. */
export interface WSDLMessage extends WSDLObject {
  readonly name: QName;
  readonly parts: readonly WSDLPart[];
}

/** A `wsdl:part` of a message, with its schema element or type. */
export interface WSDLPart extends WSDLObject {
  readonly name: string;
  /** Set for `element=`. One that dangles is declared as `xs:anyType`. */
  readonly element?: Element | undefined;
  /** Its `type=`, or its element's type. */
  readonly type: Type;
}

/** A `wsdl:portType`: a set of operations, apart from any protocol. */
export interface WSDLPortType extends WSDLObject {
  readonly name: QName;
  readonly operations: readonly WSDLOperation[];
}

/** An operation of a `wsdl:portType`. A one-way operation has no output. */
export interface WSDLOperation extends WSDLObject {
  readonly name: string;
  readonly input: WSDLOperationMessage;
  readonly output?: WSDLOperationMessage | undefined;
  readonly faults: readonly WSDLOperationMessage[];
}

/** An operation's input, output or fault. */
export interface WSDLOperationMessage extends WSDLObject {
  /** As given, or WSDL's default. */
  readonly name: string;
  readonly message: WSDLMessage;
}

/** A `wsdl:binding`: how the operations of a port type go on the wire. */
export interface WSDLBinding extends WSDLFeatureHolder {
  readonly name: QName;
  readonly portType: WSDLPortType;
  readonly operations: readonly WSDLBoundOperation[];
}

/** An operation in a `wsdl:binding`, with the port type's operation that it binds. */
export interface WSDLBoundOperation extends WSDLObject {
  readonly name: string;
  readonly operation: WSDLOperation;
  readonly input: WSDLBoundMessage;
  readonly output?: WSDLBoundMessage | undefined;
  /** One for each fault of `operation`, whether the binding lists it or not. */
  readonly faults: readonly WSDLBoundMessage[];
}

/** An input, output or fault of an operation in a `wsdl:binding`. */
export interface WSDLBoundMessage extends WSDLObject {
  readonly name: string;
  readonly message: WSDLMessage;
}

/** A `wsdl:service`: a named group of ports. */
export interface WSDLService extends WSDLObject {
  readonly name: QName;
  readonly ports: readonly WSDLPort[];
}

/** A `wsdl:port`: a binding at an address. */
export interface WSDLPort extends WSDLFeatureHolder {
  readonly name: string;
  readonly binding: WSDLBinding;
  /** Set by the extension that reads the port's address element. */
  address?: string | undefined;
}
