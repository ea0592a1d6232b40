import { useNodeUtf8 } from "../../core/node/utf8.js";
import { nodeHttpTransport } from "../../transport/http/node/http.js";
import type { AnyClientOptions } from "../option-functions.js";
import { createClientWith } from "../soap-port.js";
import type { PortDescriptor } from "../soap-port.js";

/**
 * Makes the typed client of a SOAP port, which sends through `node:http`.
 * Generated code calls this.
 */
export function createClient<Client>(
  port: PortDescriptor,
  options?: AnyClientOptions,
): Client {
  useNodeUtf8();
  return createClientWith(nodeHttpTransport, port, options);
}
