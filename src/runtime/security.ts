export { wsSecurity } from "./features/security/node/feature.js";
export type { PolicyCredentials } from "./features/security/node/from-policy/options.js";
export type { SecurityPrincipal } from "./features/security/node/signatory.js";
export type {
  CertificateInput,
  DecryptOptions,
  EncryptOptions,
  HeaderLayout,
  KeyOptions,
  SignOptions,
  SymmetricOptions,
  StsOptions,
  UsernameTokenOptions,
  VerifyOptions,
  WsSecurityOptions,
} from "./features/security/node/options.js";
export type { ConversationVersion } from "./features/security/node/derived-key.js";
export type { KeyReference } from "./features/security/node/key-reference.js";
export { memoryNonceCache } from "./features/security/nonce-cache.js";
export type {
  MemoryNonceCacheOptions,
  NonceCache,
} from "./features/security/nonce-cache.js";
export { UnverifiedFault } from "./features/security/unverified-fault.js";
export type {
  DigestAlgorithm,
  EncryptionAlgorithm,
  HmacAlgorithm,
  KeyTransport,
  LegacyAlgorithm,
  SignatureAlgorithm,
} from "./features/security/algorithms.js";
export type { Unsigned } from "./features/security/coverage.js";
export type { SecureConversationOptions } from "./features/security/node/conversation-options.js";
export type {
  GivenTokenOptions,
  TokenRequestOptions,
} from "./features/security/node/issued-token-options.js";
export type { TrustVersion } from "./features/security/ws-trust/versions.js";
