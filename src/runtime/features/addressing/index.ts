// What other features may use of WS-Addressing.
export {
  destinationUnreachable,
  endpointUnavailable,
  invalidHeader,
} from "./faults.js";
export type { Dialect } from "./faults.js";
export { readAddressing, versionIn, writeAddressing } from "./headers.js";
export type { AddressingHeaders } from "./headers.js";
export { newMessageId } from "./message-id.js";
export { endpointReference } from "./reference.js";
export type { EndpointReference, EndpointReferenceInput } from "./reference.js";
export {
  addressingNamespace,
  addressingVersionOf,
  anonymousAddress,
  OBJECT_ID,
  wsaName,
} from "./versions.js";
