import { attachmentSet } from "../pipeline/message/attachments.js";
import { toWebHeaders } from "../protocol/http-error.js";
import type { HeaderValues } from "../protocol/soap/soap-headers.js";
import type { Reply } from "./call.js";
import type { CallResult } from "./operation.js";

/** What `withResponse` gives for a reply. */
export function eagerResult(
  reply: Reply,
  soapHeaders: HeaderValues = reply.soapHeaders(),
): CallResult<unknown> {
  const { value, packet } = reply;
  return {
    value,
    soapHeaders,
    attachments: packet.message?.attachments ?? attachmentSet(),
    warnings: packet.warnings,
    http: {
      status: packet.status ?? 0,
      headers: toWebHeaders(packet.transportHeaders.entries),
    },
    properties: {
      get: (key) => (key.scope === "application" ? packet.get(key) : undefined),
    },
  };
}

/** Like `eagerResult`, but its `soapHeaders` are read when first asked for. */
export function lazyResult(reply: Reply): CallResult<unknown> {
  let soapHeaders: HeaderValues | undefined;
  return {
    ...eagerResult(reply, {}),
    get soapHeaders() {
      return (soapHeaders ??= reply.soapHeaders());
    },
  };
}
