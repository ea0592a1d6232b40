export { fastInfoset } from "./features/fast-infoset/feature.js";
export type { FastInfosetOptions } from "./features/fast-infoset/feature.js";
