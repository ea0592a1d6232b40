export { wsSecurity } from "./features/security/node/feature.js";
export type { SecurityPrincipal } from "./features/security/node/inbound.js";
export type { WsSecurityOptions } from "./features/security/node/options.js";
export { memoryNonceCache } from "./features/security/nonce-cache.js";
export type { NonceCache } from "./features/security/nonce-cache.js";
export { UnverifiedFault } from "./features/security/unverified-fault.js";
