// What other features may use of WS-Addressing.
export {
  destinationUnreachable,
  endpointUnavailable,
  invalidHeader,
} from "./faults.js";
export type { Dialect } from "./faults.js";
export { versionIn } from "./headers.js";
export { endpointReference } from "./reference.js";
export type { EndpointReference, EndpointReferenceInput } from "./reference.js";
export { addressingVersionOf, OBJECT_ID, wsaName } from "./versions.js";
