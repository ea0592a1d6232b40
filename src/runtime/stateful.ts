export { stateful } from "./features/stateful/manager.js";
export type { StatefulManager } from "./features/stateful/manager.js";
export { memoryStore } from "./features/stateful/memory-store.js";
export type { MemoryStoreOptions } from "./features/stateful/memory-store.js";
export type { StatefulOptions } from "./features/stateful/options.js";
export type { RedisClient } from "./features/stateful/redis-client.js";
export { redisStore } from "./features/stateful/redis-store.js";
export type { RedisStoreOptions } from "./features/stateful/redis-store.js";
export type {
  InstanceKey,
  Locked,
  Outcome,
  StateStore,
} from "./features/stateful/store.js";
