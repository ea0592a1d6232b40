import type { XmlReader } from "../../xml/reader.js";
import type { IdentityDescriptor, WildcardDescriptor } from "../descriptors.js";
import type { Slot, TypeBinding } from "../plan.js";
import type { Reading } from "../read/reading.js";

/** An element or attribute in the scope of an identity constraint. */
export interface Item {
  /** `{namespace}local`, after an `@` for an attribute. */
  readonly name: string;
  readonly children: Item[];
  /** Its simple value as text, and as a key that equal values share. */
  value?: { readonly text: string; readonly key: string } | undefined;
  nil?: boolean;
  /** Constraint → the values that it found here. */
  tables?: Map<string, Set<string>>;
}

/** The parts that the second pass of `validate` runs, where a contract needs them. */
export interface ValidationSupport {
  /** Checks the value of the element that a wildcard took, and gives the slot to go on with. */
  readonly wildcards?:
    | ((
        reader: XmlReader,
        process: NonNullable<WildcardDescriptor["process"]>,
        reading: Reading,
      ) => Slot | undefined)
    | undefined;
  readonly identities?:
    | {
        /** Notes the element that the reader stands on, without moving. */
        note(
          reader: XmlReader,
          slot: Slot | undefined,
          type: TypeBinding | undefined,
        ): Item;
        check(
          scope: Item,
          constraints: readonly IdentityDescriptor[],
          reading: Reading,
        ): void;
      }
    | undefined;
}
