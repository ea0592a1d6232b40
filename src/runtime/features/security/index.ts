// What other features may use of WS-Security. None of it needs Node.
export type { NonceCache } from "./nonce-cache.js";
