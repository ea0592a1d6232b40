import { fetchTransport } from "../transport/http/fetch.js";
import type { AnyClientOptions } from "./option-functions.js";
import { createClientWith } from "./soap-port.js";
import type { PortDescriptor } from "./soap-port.js";

/**
 * Makes the typed client of a SOAP port, which sends through `fetch`. Generated
 * code calls this.
 */
export function createClient<Client>(
  port: PortDescriptor,
  options?: AnyClientOptions,
): Client {
  return createClientWith(fetchTransport, port, options);
}
