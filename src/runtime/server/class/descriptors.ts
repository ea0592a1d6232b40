// How a class's signatures relate to its contract, in wsgen's output: format 1.
// A type is referred to by its key in `types`, which is also its `$type`. A
// value with no type is the same on both sides.

/**
 * The table, written by wsgen, that maps a contract's operations and types to a
 * class's.
 */
export interface ClassDescriptor {
  /** By the contract's method name. */
  readonly operations: Readonly<Record<string, MethodDescriptor>>;
  readonly types: Readonly<Record<string, ValueType>>;
}

/**
 * Describes the type and cardinality of a parameter, a result or a property.
 */
export interface Place {
  /** A key of `types`, or `node:Buffer`. */
  readonly type?: string;
  readonly many?: "array" | "set";
  readonly optional?: true;
}

/** Describes one property of an object type. */
export interface Member extends Place {
  /** The contract's property. */
  readonly name: string;
  /** The class's, where it differs. */
  readonly key?: string;
}

/** Describes a method's parameter, and where its value comes from. */
export interface Parameter extends Member {
  /** Default: a property of the input. `body` is the whole input. */
  readonly from?: "body" | "header" | "context";
  readonly rest?: true;
}

/** Describes how an operation calls a method of the class. */
export interface MethodDescriptor {
  /** Default: the operation's name. */
  readonly method?: string;
  readonly parameters: readonly Parameter[];
  /** With no `name` it is the whole output. */
  readonly result?: Place & { readonly name?: string };
  /** Subclasses come before their bases. */
  readonly faults?: readonly ThrownDescriptor[];
}

/** Maps an error class that a method throws to a fault of the contract. */
export interface ThrownDescriptor {
  /** A key of the endpoint's classes. */
  readonly class: string;
  /** The name of the contract's fault class. */
  readonly fault: string;
  readonly type: string;
  /** The detail is the error's `detail`, and not the error. */
  readonly detail?: true;
  readonly client?: true;
}

/** Describes an object type or a class of the user's. */
export interface ObjectType {
  /** Inherited ones too. */
  readonly members: readonly Member[];
  /** Sets of further members, of which a value has one. */
  readonly choice?: readonly (readonly Member[])[];
  /** Properties whose value the type implies. */
  readonly constants?: readonly (readonly [
    string,
    string | number | boolean,
  ])[];
  /** A property, and the several values of it that mean this type. */
  readonly discriminant?: readonly [string, readonly unknown[]];
  readonly class?: string;
  /** The properties that its constructor takes. Without this, it is not run. */
  readonly construct?: readonly string[];
  readonly abstract?: true;
  /** The concrete types that may stand in for it, bases first. */
  readonly derived?: readonly string[];
}

/**
 * Describes a type whose form in the class differs from that in the contract.
 */
export type ValueType =
  | ObjectType
  | { readonly tuple: readonly Member[] }
  /** An array or a set, which the contract has inside an object. */
  | { readonly list: Member }
  | { readonly entries: "map" | "record"; readonly of: readonly Member[] };

/** A class of the user's. Its constructor may be private. */
export interface DataClass {
  readonly prototype: unknown;
}

/** A `ClassDescriptor` together with the classes that it names. */
export interface ClassBinding extends ClassDescriptor {
  readonly classes: Readonly<Record<string, DataClass>>;
}
