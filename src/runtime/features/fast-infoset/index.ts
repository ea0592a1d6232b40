// What other features may use of Fast Infoset.
export {
  fastInfosetCodec,
  fastInfosetType,
  statefulFastInfosetCodec,
  VOCABULARY_BYTES,
} from "./codec.js";
export type { FastInfosetCodecOptions, StatefulCodec } from "./codec.js";
