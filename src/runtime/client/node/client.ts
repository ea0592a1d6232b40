import { useNodeUtf8 } from "../../core/node/utf8.js";
import type { NoHeaders } from "../../protocol/soap/soap-headers.js";
import { nodeHttpTransport } from "../../transport/http/node/http.js";
import type { ClientOptions } from "../options.js";
import { createClientWith } from "../soap-port.js";
import type { PortDescriptor } from "../soap-port.js";

export function createClient<Client>(
  port: PortDescriptor,
  options?: ClientOptions<NoHeaders, unknown>,
): Client {
  useNodeUtf8();
  return createClientWith(nodeHttpTransport, port, options);
}
