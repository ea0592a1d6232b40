import { ts } from "ts-morph";
import type { SourceLocation } from "../../documents/diagnostics.js";
import type {
  BuiltinType,
  ComplexType,
  Field,
  NamedType,
  Naming,
  XmlType,
} from "../model.js";
import type { Comment } from "../source/comments.js";
import type { Problems } from "../source/problems.js";
import type { Borrowing } from "./borrowing.js";

/** Where a type is used. */
export interface Site {
  readonly location: SourceLocation;
  /** For messages: `Order.total`. */
  readonly label: string;
  /** The name for a type that has none. */
  readonly stem: string;
  /** The type as it is written. It has aliases that the checker forgets. */
  readonly node: ts.TypeNode | undefined;
  /** What is written for the type parameters of the object that it is in. */
  readonly given?:
    ReadonlyMap<ts.Symbol | undefined, ts.TypeNode | undefined> | undefined;
}

export interface FieldRequest {
  readonly key: string;
  readonly name: string;
  readonly comment: Comment;
  readonly as?: Field["as"] | undefined;
  readonly optional?: boolean | undefined;
  /** The element cannot repeat, so an array needs one around it. */
  readonly single?: boolean | undefined;
}

/** The types of one service, while they are being mapped. */
export interface Scope {
  readonly checker: ts.TypeChecker;
  readonly problems: Problems;
  readonly namespace: string;
  /** In the order in which they were met. */
  readonly types: NamedType[];
  readonly borrowing: Borrowing;
  /** Objects are filled in later, so that they may contain themselves. */
  later(members: readonly ts.Symbol[], fill: () => void): void;
  field(type: ts.Type, site: Site, request: FieldRequest): Field;
  /** The one type for a list of identities. */
  once<T extends XmlType>(identity: readonly unknown[], make: () => T): T;
}

/** Stands in after an error, so that the run can go on to the next. */
export const UNMAPPED: BuiltinType = { kind: "builtin", name: "anyType" };

export function refuse(
  scope: Scope,
  site: Site,
  flaw: string,
  hint: string,
): BuiltinType {
  scope.problems.error(
    "UNMAPPABLE_TYPE",
    site.location,
    `${site.label} ${flaw}.`,
    hint,
  );
  return UNMAPPED;
}

export function complexType(
  scope: Scope,
  form: ComplexType["form"],
  naming: Naming,
): ComplexType {
  const type: ComplexType = {
    kind: "complex",
    form,
    naming,
    fields: [],
    constants: new Map(),
    obstacles: [],
  };
  scope.types.push(type);
  return type;
}

export interface Alternatives {
  /** Without `null` and `undefined`. */
  readonly members: readonly ts.Type[];
  readonly nullable: boolean;
  readonly optional: boolean;
}

export function alternativesOf(type: ts.Type): Alternatives {
  const { Null, Undefined, Void, Never } = ts.TypeFlags;
  const all = type.isUnion() ? type.types : [type];
  return {
    members: all.filter(
      (it) => !(it.flags & (Null | Undefined | Void | Never)),
    ),
    nullable: all.some((it) => it.flags & Null),
    optional: all.some((it) => it.flags & (Undefined | Void)),
  };
}

export function sameMembers(
  a: readonly ts.Type[],
  b: readonly ts.Type[],
): boolean {
  return a.length === b.length && a.every((it) => b.includes(it));
}
