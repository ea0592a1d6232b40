// Receives a request's JSON under the rules of an endpoint: size, pace, and bytes in flight.
import { collectBytes } from "../core/bytes.js";
import { decodeText } from "../core/charset.js";
import { parseContentType } from "../core/content-type.js";
import { messageOf } from "../core/errors.js";
import {
  blamedStatus,
  NOT_RUN_HEADERS,
  requestError,
} from "../protocol/caller-faults.js";
import type { Share } from "../server/budget.js";
import type { HttpCall } from "../transport/endpoint.js";
import { requestBody } from "../transport/http/host/request-body.js";
import type { BodyRules } from "../transport/http/host/request-body.js";
import { overLimit, parseJson } from "./parse-json.js";
import { ErrorReply } from "./replies.js";

const CODES: Readonly<Record<number, string>> = {
  408: "TIMEOUT",
  415: "UNSUPPORTED_MEDIA_TYPE",
  503: "UNAVAILABLE",
};

/** Turns an error that blames the caller into its reply, and leaves any other as it is. */
export function refusalOf(error: unknown, { limits }: BodyRules): unknown {
  const status = blamedStatus(error);
  if (status === undefined) return error;
  if (status === 413)
    return overLimit("The size of the body", limits, "maxXmlBytes");
  return new ErrorReply(
    status,
    { code: CODES[status] ?? "INVALID_JSON", message: messageOf(error) },
    status === 503 ? NOT_RUN_HEADERS : {},
  );
}

const notJson = (): Error =>
  requestError("Send JSON, with Content-Type: application/json.", 415);

/** A request with no body stands for `{}`. */
export async function readRequest(
  call: HttpCall,
  rules: BodyRules,
  share: Share,
): Promise<unknown> {
  try {
    const label = call.headers.get("content-type") ?? "";
    // A browser sends other types to any site without asking it first.
    if (label && !/^\s*application\/([\w.-]+\+)?json\s*(;|$)/i.test(label))
      throw notJson();
    const body = share.envelope(requestBody(call, label, rules));
    const bytes = await collectBytes(body);
    if (bytes.length === 0) return {};
    if (!label) throw notJson();
    const charset = parseContentType(label).parameters.get("charset");
    return parseJson(decodeBody(bytes, charset), rules.limits);
  } catch (error) {
    throw refusalOf(error, rules);
  }
}

function decodeBody(bytes: Uint8Array, charset = "utf-8"): string {
  try {
    return decodeText(bytes, charset, "INVALID_MESSAGE");
  } catch (error) {
    throw requestError(messageOf(error), 400);
  }
}
