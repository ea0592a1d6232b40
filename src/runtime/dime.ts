export { dime } from "./features/dime/feature.js";
export type { DimeOptions } from "./features/dime/feature.js";
