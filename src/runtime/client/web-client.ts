import type { NoHeaders } from "../protocol/soap/soap-headers.js";
import { fetchTransport } from "../transport/http/fetch.js";
import type { ClientOptions } from "./options.js";
import { createClientWith } from "./soap-port.js";
import type { PortDescriptor } from "./soap-port.js";

export function createClient<Client>(
  port: PortDescriptor,
  options?: ClientOptions<NoHeaders, unknown>,
): Client {
  return createClientWith(fetchTransport, port, options);
}
