import { fetchTransport } from "../transport/http/fetch.js";
import type { HttpClientOptions } from "./http-options.js";
import { createHttpClientWith } from "./http-port.js";
import type { HttpPortDescriptor } from "./http-port.js";

/**
 * Makes the typed client of an `http:` port, which sends through `fetch`.
 * Generated code calls this.
 */
export function createHttpClient<Client>(
  port: HttpPortDescriptor,
  options?: HttpClientOptions<unknown>,
): Client {
  return createHttpClientWith(fetchTransport, port, options);
}
