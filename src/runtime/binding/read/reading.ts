import type { XmlElement } from "../../xml/element.js";
import type { XmlReader } from "../../xml/reader.js";
import { readElement } from "../../xml/tree.js";
import type { MessagePart } from "../bindings.js";
import { ReadContext } from "../context.js";
import type { ReadOptions } from "../context.js";
import type {
  ArrayBinding,
  ComplexPlan,
  Struct,
  Shape,
  Slot,
  TypeTable,
} from "../plan.js";
import type { SimpleType } from "../simple/simple-type.js";

/** From an element's start to its end. `undefined` is "absent", with a warning. */
export type ReadValue = (
  reader: XmlReader,
  slot: Slot,
  reading: Reading,
) => unknown;

/** Fills `target` from an array's start to its end. */
export type ReadArray = (
  reader: XmlReader,
  type: ArrayBinding,
  target: unknown[],
  reading: Reading,
) => void;

/** `text` is absent where the reader stands on a child element instead. */
export type ValueOfText = (
  text: string | undefined,
  reader: XmlReader,
  type: SimpleType,
  slot: Slot,
  reading: Reading,
) => unknown;

/** The table builds no type whose part is missing. */
export interface ReadSupport {
  readonly models?:
    | {
        when(shape: Shape): ComplexPlan["byModel"];
        read(
          reader: XmlReader,
          shape: Shape,
          target: Struct,
          reading: Reading,
        ): void;
      }
    | undefined;
  readonly binary?:
    | {
        read(
          reader: XmlReader,
          type: SimpleType,
          slot: Slot,
          reading: Reading,
          valueOfText: ValueOfText,
        ): unknown;
      }
    | undefined;
  readonly mixed?:
    | { read(reader: XmlReader, shape: Shape, reading: Reading): unknown[] }
    | undefined;
}

/** One read of a body or a header. */
export class Reading extends ReadContext {
  readonly types: TypeTable;
  readonly support: ReadSupport;
  /** Reads each nested value: literally, or by the rules of SOAP encoding. */
  readonly value: ReadValue;
  readonly encodedArray: ReadArray | undefined;
  /** SOAP encoding knows members by their local names alone. */
  readonly encoded: boolean;
  /** Where the current element stands. Without it, no reference is followed. */
  part: MessagePart | undefined = undefined;
  /** Made when a literal read first meets an id or a reference. */
  references:
    | { read(reader: XmlReader, slot: Slot, part: MessagePart): unknown }
    | undefined = undefined;
  /** The items of the arrays that are being read, innermost last, as far as `itemCount`. */
  readonly items: unknown[] = [];
  itemCount = 0;
  /** The characters so far in the `content` of warnings. */
  contentLength = 0;
  /** The characters so far of markup that was read as text. */
  markupLength = 0;

  constructor(
    options: ReadOptions,
    types: TypeTable,
    rules: Pick<Reading, "support" | "value" | "encodedArray" | "encoded">,
  ) {
    super(options);
    this.types = types;
    this.support = rules.support;
    this.value = rules.value;
    this.encodedArray = rules.encodedArray;
    this.encoded = rules.encoded;
  }

  /** Reads an element that the contract does not describe. */
  raw(reader: XmlReader): XmlElement {
    const element = readElement(reader);
    this.options.unmarshaller?.inline(element);
    return element;
  }

  /** On a server, refuses a value that was sent but left out, where the type has no room for that. */
  requireValue(): void {
    if (this.options.side === "server")
      throw this.error("is required, but has no usable value");
  }

  /** Warns about a property of the current value. */
  warnAt(key: string, ...warning: Parameters<ReadContext["warn"]>): void {
    this.path.push(key);
    this.warn(...warning);
    this.path.pop();
  }
}
