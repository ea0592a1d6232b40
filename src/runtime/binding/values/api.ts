// What a generated `values.ts` offers for each type and global element.
import type { DataHandler } from "../../core/data-handler.js";
import type { Issue, Warning } from "../../core/errors.js";
import type { LimitOptions } from "../../core/limits.js";
import type { XmlElement } from "../../xml/element.js";
import type { XmlName } from "../../xml/names.js";
import type { OnInvalidValue } from "../context.js";
import type { FromJsonOptions } from "../json/mapping.js";
import type { JsonSchema } from "../json/simple-schema.js";
import type { ArrayPath, ItemAt } from "../stream/path-types.js";
import type { RequestCheck } from "../unchecked.js";

/**
 * The JSON form of a generated type. `Long` is what stands for a bigint. An
 * object that occurred before may be a `{ $ref }`, which this type leaves out.
 */
export type JsonOf<T, Long = string> = T extends bigint
  ? Long
  : T extends number
    ? number extends T
      ? number | "INF" | "-INF" | "NaN" | "-0"
      : T
    : T extends Uint8Array | Date
      ? string
      : T extends DataHandler
        ? { contentType?: string; name?: string; base64: string }
        : T extends XmlElement
          ? { $xml: string }
          : T extends readonly (infer Item)[]
            ? JsonOf<Item, Long>[]
            : T extends object
              ? { [Key in keyof T]: JsonOf<T[Key], Long> }
              : T;

/** The options for reading a document or an element. */
export interface ParseOptions {
  /** Checks facets, order and identity constraints, and makes each warning an error. */
  readonly validate?: boolean | undefined;
  /** Receives each flaw that was read past. By default a warning is printed once. */
  readonly onWarning?: ((warning: Warning) => void) | undefined;
  /** What to do with text that is not of its type, which is otherwise an error. */
  readonly onInvalidValue?: OnInvalidValue | undefined;
  /** The encoding of bytes, in place of the one that they declare. A byte-order mark still wins. */
  readonly charset?: string | undefined;
  /** Bounds on what is read. The defaults are a client's. */
  readonly limits?: LimitOptions | undefined;
}

/** The options for writing an element. */
export interface ToXmlOptions {
  /** Also checks facets, occurrence bounds and identity constraints. */
  readonly validate?: boolean | undefined;
  /** Lifts all or some checks, so that whatever was read can be written back. */
  readonly unchecked?: boolean | readonly RequestCheck[] | undefined;
  /** Namespace → prefix. `""` makes it the default namespace. */
  readonly prefixes?: Readonly<Record<string, string>> | undefined;
  /** Bounds on what is written, of which `maxDepth` and `maxExpansion` apply. */
  readonly limits?: LimitOptions | undefined;
}

/** The options for writing a document. */
export interface SerializeOptions extends ToXmlOptions {
  /** A number of spaces, or the white space itself. It never changes a value. */
  readonly indent?: number | string | undefined;
  /** `false` leaves out the XML declaration. */
  readonly declaration?: boolean | undefined;
  /** The value of `xsi:schemaLocation`: pairs of a namespace and a location. */
  readonly schemaLocation?: string | undefined;
}

/** Converts the values of a type or an element to JSON and back, and checks them. */
export interface JsonValues<Value, Given = Value> {
  /** Gives data that is ready for `JSON.stringify`, with nothing lost. It checks nothing. */
  readonly toJson: (value: Value | Given) => JsonOf<Value>;
  /** Like `toJson`, but also reads each `DataHandler` whose content is a stream or a file. */
  readonly toJsonAsync: (value: Value | Given) => Promise<JsonOf<Value>>;
  /** Takes parsed JSON. It throws `INVALID_VALUE`, whose `issues` has every problem. */
  readonly fromJson: (json: unknown, options?: FromJsonOptions) => Value;
  /** Gives every problem with a typed value, facets included. A valid one has none. */
  readonly validate: (value: unknown) => Issue[];
  /** Gives the JSON Schema 2020-12 of the JSON form. */
  readonly jsonSchema: () => JsonSchema;
}

/** What validators such as Hono's and tRPC's call: version 1 of Standard Schema. */
export interface StandardSchemaProps<Input, Output> {
  /** The version of Standard Schema. */
  readonly version: 1;
  /** The library that made the schema. */
  readonly vendor: string;
  /** Takes the JSON form, and gives the typed value or every problem. */
  readonly validate: (json: unknown) =>
    | { readonly value: Output; readonly issues?: undefined }
    | {
        readonly issues: readonly {
          readonly message: string;
          readonly path: readonly (string | number)[];
        }[];
      };
  /** Exists only for the compiler, which infers types from it. */
  readonly types?:
    { readonly input: Input; readonly output: Output } | undefined;
}

/**
 * A generated type as a value. `Value` includes the types that derive from it,
 * and `Given` is the type alone.
 *
 * @example
 * const order = types.Order.fromJson(await request.json());
 * return Response.json(types.Order.toJson(order));
 */
export interface TypeValue<Value, Given = Value> extends JsonValues<
  Value,
  Given
> {
  /** Makes this a Standard Schema, from the JSON form to the typed value. */
  readonly "~standard": StandardSchemaProps<
    JsonOf<Value, string | number>,
    Value
  >;
  /**
   * Whether `$type` names this type or one that derives from it. A value with no
   * `$type` must be valid, and have a property that this type's base lacks.
   */
  readonly is: (value: unknown) => value is Value;
  /** Reads an element of any name, such as one from `$any`, or its XML text. */
  readonly fromXml: (
    xml: XmlElement | string | Uint8Array,
    options?: ParseOptions,
  ) => Value;
  /** Makes an element, for `$any` or `serializeXml`. A name given as a string is in no namespace. */
  readonly toXml: (
    value: Value | Given,
    name: string | XmlName,
    options?: ToXmlOptions,
  ) => XmlElement;
}

/** The items of one array of a document, for one `for await` loop. Leaving the loop closes the source. */
export interface DocumentStream<
  Item,
  Value,
> extends AsyncIterableIterator<Item> {
  /** The document's value with `[]` in the array's place. It settles once the loop has ended, and rejects unless it ran to the end. */
  readonly rest: Promise<Value>;
}

/**
 * A global element as a value.
 *
 * @example
 * const invoice = elements.Invoice.parse(await readFile("invoice.xml"));
 * await writeFile("copy.xml", elements.Invoice.serialize(invoice, { indent: 2 }));
 */
export interface ElementValue<Value> extends JsonValues<Value> {
  /** The element's namespace and local name. */
  readonly name: XmlName;
  /** Reads a document whose root is this element, or such an element from `$any`. */
  readonly parse: (
    xml: string | Uint8Array | XmlElement,
    options?: ParseOptions,
  ) => Value;
  /**
   * Reads a document as its bytes arrive, and gives the items of the array at `path` one by one.
   *
   * @example
   * const source = createReadStream("invoice.xml");
   * for await (const line of elements.Invoice.stream(source, "InvoiceLine")) save(line);
   */
  stream<Path extends string>(
    source: Uint8Array | AsyncIterable<Uint8Array> | ReadableStream<Uint8Array>,
    path: ArrayPath<Value, Path>,
    options?: ParseOptions,
  ): DocumentStream<ItemAt<Value, Path>, Value>;
  /** Writes a document, which declares UTF-8. A root with qualified children is in the default namespace. */
  readonly serialize: (value: Value, options?: SerializeOptions) => string;
  /** Makes the element, for `$any`. */
  readonly toXml: (value: Value, options?: ToXmlOptions) => XmlElement;
}
