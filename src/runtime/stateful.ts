export { stateful } from "./stateful/manager.js";
export type { StatefulManager } from "./stateful/manager.js";
export { memoryStore } from "./stateful/memory-store.js";
export type { MemoryStoreOptions } from "./stateful/memory-store.js";
export type { StatefulOptions } from "./stateful/options.js";
export type { RedisClient } from "./stateful/redis-client.js";
export { redisStore } from "./stateful/redis-store.js";
export type { RedisStoreOptions } from "./stateful/redis-store.js";
export type { StateStore } from "./stateful/store.js";
