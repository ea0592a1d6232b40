// What other features may use of a contract's security policy.
export {
  hasSecurityHeader,
  isEncrypting,
  isSigning,
  legacyAlgorithmsOf,
  wayOutOf,
} from "./alternative.js";
export type { ProtectedParts, SecurityAlternative } from "./alternative.js";
export { hasHttpCredentials, policyOf, ruleFor } from "./security-policy.js";
export type { SecurityPolicy, SecurityRule } from "./security-policy.js";
export { ADDRESSING_HEADERS } from "./alternative.js";
