// What other features may use of the stores. None of it needs Node.
export { memoryStore } from "./memory-store.js";
export type { Outcome, StateStore } from "./store.js";
export { Sweeper } from "./sweeper.js";
