import { limitExceeded } from "../../core/limits.js";
import { xmlName, XSI_NS } from "../../xml/names.js";
import type { XmlName } from "../../xml/names.js";
import { isNCName } from "../../xml/qname.js";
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
import { uncheckedHint } from "../unchecked.js";
import type { RequestCheck } from "../unchecked.js";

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

/** Whether a key that the contract lacks has a meaning in XML. */
function canBeSent(key: string): boolean {
  return key === "$any" || isNCName(key);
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
  /** The checks that are lifted, on a client. */
  readonly unchecked: readonly RequestCheck[] | undefined;
  /** Whether text is always what its type makes, and so may be trusted to need no escaping. */
  readonly checksText: boolean;
  /** Whether each element has an `xsi:type`, also where it is of its declared type. */
  readonly tagsAll: boolean;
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
    this.unchecked = options.unchecked;
    this.checksText = !options.unchecked?.length;
    this.tagsAll = !!rules.encoded || options.xsiType === "always";
  }

  /** Throws for the current value, or for its property `key`, unless `unchecked` lifts this check. */
  refuse(check: RequestCheck, reason: string, key?: string): void {
    if (this.unchecked?.includes(check)) return;
    if (key !== undefined) this.path.push(key);
    throw this.error(this.unchecked ? reason + uncheckedHint(check) : reason);
  }

  tooDeep(): Error {
    this.path.length = Math.min(this.path.length, 6);
    return limitExceeded(
      `The depth of ${this.formatPath()}…, which may contain itself,`,
      this.limits,
      "maxDepth",
    );
  }

  /** Whether a property that the contract lacks is sent all the same. */
  sendsUnknown(key: string): boolean {
    return canBeSent(key) && !!this.unchecked?.includes("unknown");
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

  unknownKey(
    key: string,
    known: Iterable<string>,
    hint = "",
    liftable = false,
  ): Error {
    const names = [...known];
    const near = names.find((name) => name.toLowerCase() === key.toLowerCase());
    const advice = near
      ? `did you mean ${near}?`
      : `expected ${names.length > 0 ? listNames(names) : "no properties"}${hint}`;
    const wayOut =
      liftable && this.unchecked && canBeSent(key)
        ? uncheckedHint("unknown")
        : "";
    return this.errorAt(key, `is not a property here; ${advice}${wayOut}`);
  }

  /** Refuses a key that would otherwise be dropped without a word. */
  checkKeys(value: Struct, known: ReadonlySet<string>): void {
    for (const key in value) {
      if (!known.has(key) && value[key] !== undefined)
        throw this.unknownKey(key, known);
    }
  }
}
