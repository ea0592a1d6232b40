import type { EncodingSupport } from "./encoding.js";
import type { Shape, Slot, TypeTable } from "./plan.js";
import type { ReadSupport } from "./read/reading.js";
import type { ValidationSupport } from "./validation/support.js";
import type { WriteSupport } from "./write/writing.js";

/** The top of a value: a Body's content, a header or a fault's detail. */
export interface Root {
  readonly types: TypeTable;
  readonly support: ReadSupport & WriteSupport & ValidationSupport;
  readonly encoding: EncodingSupport | undefined;
  /** The SOAP version, under `use="encoded"`. */
  readonly encoded: "1.1" | "1.2" | undefined;
  readonly slot: Slot;
  /** What paths start with. */
  readonly label: string;
  /** `slot` is an rpc wrapper. */
  readonly rpc: boolean;
  /** Set where the parts stand in the Body with no element around them. */
  readonly bare: Shape | undefined;
}
