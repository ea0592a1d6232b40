import { tempFile } from "../../../pipeline/attachments/node/temp-file.js";
import { spillKey } from "../../../pipeline/attachments/spool.js";
import { fetchTransport } from "../fetch.js";
import { httpTransport } from "../transport.js";
import type {
  Transport,
  TransportContext,
} from "../../../pipeline/transport.js";
import { nodeSender } from "./sender.js";

/** HTTP through `node:http` and `node:https`, or through the `fetch` option. */
export function nodeHttpTransport(context: TransportContext): Transport {
  const transport = context.fetch
    ? fetchTransport(context)
    : httpTransport(nodeSender(context), context);
  return {
    ...transport,
    send(request) {
      request.set(spillKey, tempFile);
      return transport.send(request);
    },
  };
}
