// Every naming and shape decision, as plain data. The emitters print it and
// the toolbox runs it; neither decides anything.
import type {
  ElementDescriptor,
  SchemaDescriptor,
} from "../runtime/binding/descriptors.js";
import type {
  BindingDescriptor,
  HttpBindingDescriptor,
} from "../runtime/binding/service-descriptors.js";
import type { QName } from "../runtime/xml/names.js";
import type { FeatureReference } from "../wsdl/model.js";
import type { Needs } from "./needs.js";

export interface Contract {
  readonly documentation?: string | undefined;
  /** It was read from schemas with no WSDL, so it needs no client. */
  readonly isSchemaOnly: boolean;
  readonly schema: SchemaDescriptor;
  /** The optional parts of the runtime that the tables need. */
  readonly needs: Needs;
  /** The keys of the types made with `xs:all`, which the tables show as sequences. */
  readonly unordered: readonly string[];
  readonly declarations: readonly Declaration[];
  readonly values: Values;
  readonly faults: readonly FaultClass[];
  readonly bindings: readonly BindingContract[];
  readonly ports: readonly PortContract[];
}

/** A TypeScript type. */
export type TypeExpression =
  /** A keyword or global (`string`, `Uint8Array`), or a declaration's name. */
  | {
      readonly kind: "name";
      readonly name: string;
      readonly arguments?: readonly TypeExpression[];
    }
  /** A type that the runtime's versioned entry point exports. */
  | {
      readonly kind: "runtime";
      readonly name: string;
      readonly arguments?: readonly TypeExpression[];
    }
  | { readonly kind: "literal"; readonly value: Literal }
  | { readonly kind: "array"; readonly item: TypeExpression }
  | {
      readonly kind: "union" | "intersection";
      readonly members: readonly TypeExpression[];
    }
  | { readonly kind: "object"; readonly properties: readonly Property[] };

export type Literal = string | number | bigint | boolean;

/** Text for JSDoc. It comes from the WSDL, so it may hold anything. */
export interface Documentation {
  readonly text?: string | undefined;
  /** Facets and defaults, such as `["maxLength", "40"]`. */
  readonly tags?: readonly (readonly [string, string])[] | undefined;
}

export interface Property {
  /** Any string, so it may need quotes. */
  readonly name: string;
  readonly type: TypeExpression;
  readonly optional: boolean;
  readonly documentation?: Documentation | undefined;
}

export type Declaration = {
  readonly name: string;
  readonly documentation?: Documentation | undefined;
} & (
  | {
      readonly kind: "interface";
      readonly extends?: string | undefined;
      readonly properties: readonly Property[];
    }
  | { readonly kind: "alias"; readonly type: TypeExpression }
  | {
      readonly kind: "enumeration";
      /** The exported constant that lists the values. */
      readonly valuesName: string;
      readonly values: readonly {
        readonly value: Literal;
        readonly documentation?: string | undefined;
      }[];
    }
);

/** What `values.ts` offers. */
export interface Values {
  /** Declared types. `family` names the union of one and its descendants, where there is such a union. */
  readonly types: readonly {
    readonly name: string;
    readonly family?: string | undefined;
  }[];
  readonly elements: readonly GlobalElement[];
  /** The prefixes that only `elements` uses. */
  readonly namespaces: Readonly<Record<string, string>>;
}

export interface GlobalElement {
  /** Its local name, or `prefix:local` if another element has that. */
  readonly key: string;
  readonly type: TypeExpression;
  readonly descriptor: ElementDescriptor;
}

export interface FaultClass {
  readonly name: string;
  readonly detail: TypeExpression;
  readonly documentation?: Documentation | undefined;
}

export interface BindingContract {
  readonly name: QName;
  /** The constant that holds `descriptor`. */
  readonly constantName: string;
  /** The interface of its methods. Bindings that are alike share one. */
  readonly interfaceName: string;
  /** The interface of all its request headers, shared likewise. */
  readonly headersName: string;
  readonly headers: readonly Property[];
  readonly descriptor: BindingDescriptor | HttpBindingDescriptor;
  readonly operations: readonly OperationContract[];
  readonly documentation?: Documentation | undefined;
}

export interface OperationContract {
  /** The method, and the key in the descriptor. Any string. */
  readonly name: string;
  readonly input: TypeExpression;
  /** The input needs no property, so it may be left out. */
  readonly inputOptional: boolean;
  /** `void` for a one-way operation. */
  readonly output: TypeExpression;
  readonly inputHeaders: readonly Property[];
  readonly outputHeaders: readonly Property[];
  /** Names of fault classes. */
  readonly faults: readonly string[];
  readonly documentation?: Documentation | undefined;
}

/** A port, or a binding that has none. */
export interface PortContract {
  /** As in the WSDL. */
  readonly name: string;
  readonly service?: QName | undefined;
  /** `<Port>` in `create<Port>Client`, `<Port>Client` and `<Port>Service`. */
  readonly typeName: string;
  readonly binding: BindingContract;
  /** Without one, `endpoint` is required. */
  readonly address?: string | undefined;
  readonly features: readonly FeatureReference[];
  readonly documentation?: Documentation | undefined;
}
