import { fetchTransport } from "../transport/http/fetch.js";
import { createHttpClientWith } from "./http-port.js";
import type { HttpPortDescriptor } from "./http-port.js";
import type { AnyHttpClientOptions } from "./option-functions.js";

/**
 * Makes the typed client of an `http:` port, which sends through `fetch`.
 * Generated code calls this.
 */
export function createHttpClient<Client>(
  port: HttpPortDescriptor,
  options?: AnyHttpClientOptions,
): Client {
  return createHttpClientWith(fetchTransport, port, options);
}
