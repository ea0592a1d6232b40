import type { NoHeaders } from "../protocol/soap/soap-headers.js";
import { fetchTransport } from "../transport/http/fetch.js";
import type { ClientOptions } from "./options.js";
import { createClientWith } from "./soap-port.js";
import type { PortDescriptor } from "./soap-port.js";

/**
 * Makes the typed client of a SOAP port, which sends through `fetch`. Generated
 * code calls this.
 */
export function createClient<Client>(
  port: PortDescriptor,
  options?: ClientOptions<NoHeaders, unknown>,
): Client {
  return createClientWith(fetchTransport, port, options);
}
