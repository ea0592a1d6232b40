import type { ByteForm } from "../../xml/byte-form.js";
import type { XmlReader } from "../../xml/reader.js";
import type { XmlWriter } from "../../xml/writer.js";
import type { ReadContext, WriteContext } from "../context.js";
import type { Facets } from "../descriptors.js";

export type WhiteSpace = NonNullable<Facets["whiteSpace"]>;

/** Turns the text of one simple type into a value, and back. */
export interface SimpleType {
  /** The built-in that it derives from, such as `int`; or `list` or `union`. */
  readonly builtin: string;
  /** Its text is ASCII and never needs escaping. */
  readonly plain: boolean;
  /** `format` may call `qualify`, so the element must be started first. */
  readonly qualifies: boolean;
  /** Whether empty text is a value, as for strings, lists and bytes. */
  readonly acceptsEmpty: boolean;
  readonly whiteSpace: WhiteSpace;
  /** A union's member types, or a list's item type. */
  readonly members?: readonly SimpleType[];
  /** The `identity` of each value that its nearest enumeration allows. */
  readonly enumeration?: ReadonlyMap<unknown, unknown> | undefined;
  /**
   * A map key that equal values share, as `"1.0"` and `"1"` do for a decimal.
   * Absent where the value is its own key. It takes anything and never throws.
   */
  readonly identity?: ((value: unknown) => unknown) | undefined;
  /** Set where an element's value is sent as an attachment: it gives the `href`. */
  readonly href?: (value: unknown, context: WriteContext) => string;
  /** A short cut that checks no facet. A type that narrows its base must drop it. */
  readonly form?: ByteForm | undefined;
  /** Set where patterns narrow them: the texts that mean the same as `text`. */
  readonly spellings?: ((text: string) => Iterable<string>) | undefined;
  /** Takes raw text and applies the type's white space rule. */
  parse(
    text: string,
    context: ReadContext,
    scope: Pick<XmlReader, "resolvePrefix" | "spend">,
  ): unknown;
  format(
    value: unknown,
    context: WriteContext,
    scope: Pick<XmlWriter, "qualify">,
  ): string;
}

/**
 * Adds the checks of `validate: true` to a type. Generated code passes it in
 * only if its schema has such facets, so that other bundles go without.
 */
export type FacetSupport = (base: SimpleType, facets: Facets) => SimpleType;

/** What numbers, dates and booleans have in common. */
export const scalar = {
  plain: true,
  qualifies: false,
  acceptsEmpty: false,
  whiteSpace: "collapse",
} as const;

/** Whether two values are the same one in a type's value space. */
export function sameValue(type: SimpleType, a: unknown, b: unknown): boolean {
  const x = type.identity ? type.identity(a) : a;
  const y = type.identity ? type.identity(b) : b;
  return x === y || Object.is(x, y);
}
