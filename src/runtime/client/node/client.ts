import { useNodeUtf8 } from "../../core/node/utf8.js";
import { nodeHttpTransport } from "../../transport/http/node/http.js";
import { createClientWith } from "../client.js";
import type { ClientOptions } from "../options.js";
import type { PortDescriptor } from "../soap-port.js";

export function createClient<Client>(
  port: PortDescriptor,
  options?: ClientOptions,
): Client {
  useNodeUtf8();
  return createClientWith(nodeHttpTransport, port, options);
}
