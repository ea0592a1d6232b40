import type { BodyBinding } from "./bindings.js";
import type { Root } from "./root.js";
import type { EncodingSupport } from "./encoding.js";
import type { ReadSupport } from "./read/reading.js";
import type { SimpleSupport } from "./simple/basic.js";
import type { SwaSupport } from "./swa-support.js";
import type { ValidationSupport } from "./validation/support.js";
import type { WriteSupport } from "./write/writing.js";

/**
 * The parts of the runtime that only some contracts need. Generated code names
 * those of its tables, so that a bundle goes without the rest. Whatever format 1
 * does without a part must go on working without it.
 */
export type SchemaSupport = SimpleSupport &
  ReadSupport &
  ValidationSupport &
  WriteSupport & {
    /** Adds the second pass of `validate`, which checks order and `xsi:type`. */
    readonly structure?:
      (<T extends BodyBinding>(binding: T, root: Root) => T) | undefined;
    readonly encoding?: EncodingSupport | undefined;
    readonly swa?: SwaSupport | undefined;
  };
