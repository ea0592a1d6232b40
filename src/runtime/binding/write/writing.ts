import { xmlName, XSI_NS } from "../../xml/names.js";
import type { XmlName } from "../../xml/names.js";
import type { XmlWriter } from "../../xml/writer.js";
import { WriteContext } from "../context.js";
import type { WriteOptions } from "../context.js";
import type {
  ArrayBinding,
  ComplexPlan,
  Shape,
  Slot,
  Struct,
  TypeTable,
} from "../plan.js";
import { isStruct, listNames } from "../properties.js";
import type { RepeatedObjects } from "../shared/write.js";
import { describeValue } from "../simple/describe.js";

export const XSI_TYPE: XmlName = /* @__PURE__ */ xmlName(XSI_NS, "type", "xsi");
export const XSI_NIL: XmlName = /* @__PURE__ */ xmlName(XSI_NS, "nil", "xsi");

/** Adds attributes to the element that was just started. */
export type Decorate = (writer: XmlWriter) => void;

/** Writes one element. */
export type WriteValue = (
  writer: XmlWriter,
  slot: Slot,
  value: unknown,
  writing: Writing,
  decorate?: Decorate,
) => void;

/** Writes the attributes and items of the array that was just started. */
export type WriteArray = (
  writer: XmlWriter,
  type: ArrayBinding,
  value: unknown,
  writing: Writing,
) => void;

/** The table builds no type whose part is missing. */
export interface WriteSupport {
  readonly attributes?:
    | {
        prefixes(
          owner: Struct,
          writing: Writing,
        ): Record<string, string> | undefined;
        write(
          writer: XmlWriter,
          plan: ComplexPlan,
          owner: Struct,
          writing: Writing,
          hasId?: boolean,
        ): void;
      }
    | undefined;
  readonly mixed?:
    | {
        write(
          writer: XmlWriter,
          shape: Shape,
          content: unknown,
          writing: Writing,
        ): void;
      }
    | undefined;
}

/** One write of a body or a header. */
export class Writing extends WriteContext {
  readonly types: TypeTable;
  readonly support: WriteSupport;
  /** Writes each nested value: literally, or by the rules of SOAP encoding. */
  readonly value: WriteValue;
  readonly encodedArray: WriteArray | undefined;
  /** The SOAP version, under SOAP encoding. */
  readonly encoded: "1.1" | "1.2" | undefined;
  /** Absent under SOAP encoding, which has its own references. */
  repeated: RepeatedObjects | undefined = undefined;
  depth = 0;

  constructor(
    options: WriteOptions,
    types: TypeTable,
    rules: Pick<Writing, "support" | "value" | "encodedArray" | "encoded">,
  ) {
    super(options);
    this.types = types;
    this.support = rules.support;
    this.value = rules.value;
    this.encodedArray = rules.encodedArray;
    this.encoded = rules.encoded;
  }

  /** The error for a property of the current value. */
  errorAt(key: string, reason: string): Error {
    this.path.push(key);
    return this.error(reason);
  }

  struct(value: unknown): Struct {
    if (isStruct(value)) return value;
    throw this.error(`expected an object, got ${describeValue(value)}`);
  }

  array(value: unknown): readonly unknown[] {
    if (Array.isArray(value)) return value;
    throw this.error(`expected an array, got ${describeValue(value)}`);
  }

  unknownKey(key: string, known: Iterable<string>, hint = ""): Error {
    const names = [...known];
    const near = names.find((name) => name.toLowerCase() === key.toLowerCase());
    const advice = near
      ? `did you mean ${near}?`
      : `expected ${names.length > 0 ? listNames(names) : "no properties"}${hint}`;
    return this.errorAt(key, `is not a property here; ${advice}`);
  }

  /** Refuses a key that would otherwise be dropped without a word. */
  checkKeys(value: Struct, known: ReadonlySet<string>): void {
    for (const key in value) {
      if (!known.has(key) && value[key] !== undefined)
        throw this.unknownKey(key, known);
    }
  }
}
