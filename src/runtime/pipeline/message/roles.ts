import type { Header } from "./header.js";
import { SOAP12_NS } from "./soap-version.js";

/**
 * The roles that every final receiver plays. Senders mix the two SOAP versions'
 * names.
 */
const OWN_ROLES = [
  "",
  "http://schemas.xmlsoap.org/soap/actor/next",
  "http://www.w3.org/2003/05/soap-envelope/role/next",
  "http://www.w3.org/2003/05/soap-envelope/role/ultimateReceiver",
];

/** Whether a final receiver that also plays `roles` must process the header. */
export function isAddressed(
  { role = "" }: Header,
  roles: readonly string[],
): boolean {
  return (
    OWN_ROLES.includes(role) ||
    (roles.includes(role) && role !== `${SOAP12_NS}/role/none`)
  );
}
