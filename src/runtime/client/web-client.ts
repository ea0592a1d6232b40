import { fetchTransport } from "../transport/http/fetch.js";
import { createClientWith } from "./client.js";
import type { ClientOptions } from "./options.js";
import type { PortDescriptor } from "./soap-port.js";

export function createClient<Client>(
  port: PortDescriptor,
  options?: ClientOptions,
): Client {
  return createClientWith(fetchTransport, port, options);
}
