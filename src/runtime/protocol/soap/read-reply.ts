import { mediaTypeOf } from "../../core/content-type.js";
import { WebServiceError } from "../../core/errors.js";
import type { Codec } from "../../pipeline/codec.js";
import { notRunKey, wasNotRun } from "../../pipeline/delivery.js";
import type {
  HttpRequest,
  HttpResponse,
  ResponseBody,
} from "../../pipeline/http-filter.js";
import type { Message } from "../../pipeline/message/message.js";
import type { Packet, PacketKey } from "../../pipeline/packet.js";
import { isRedirect, replyError, decodeStart } from "../reply-error.js";
import { isBinarySoap } from "./media-types.js";

/** A tube's test of whether a reply may turn out to be a fault, as an encrypted one may. */
export const mayHideFaultKey: PacketKey<(reply: Message) => boolean> = {
  name: "wsimport.mayHideFault",
  scope: "handler",
};

const NOT_RUN = "and did not run the call, so it is safe to send again";

/** Decides what an HTTP response is: a message, an acknowledgement or an error. */
export async function readReply(
  request: HttpRequest,
  response: HttpResponse,
  body: ResponseBody,
  codec: Codec,
): Promise<Packet> {
  const { status, headers } = response;
  const ok = status >= 200 && status < 300;
  const contentType = headers.get("content-type") ?? "";
  const start = (): string => decodeStart(body.start(), contentType);
  const notRun = wasNotRun(response);
  const fail = (problem: string, cause?: unknown): WebServiceError =>
    replyError(request, response, start(), notRun ? NOT_RUN : problem, cause);
  if (isRedirect(status)) throw fail("");

  const reply = request.packet.createResponse();
  reply.status = status;
  reply.transportHeaders = headers;
  try {
    if (!(await body.isEmpty()))
      reply.message = await codec.decode({ contentType, body }, reply);
  } catch (error) {
    if (!(error instanceof WebServiceError) || error.code === "ABORTED")
      throw error;
    const unparsed = ["MALFORMED_XML", "INVALID_MESSAGE"].includes(error.code);
    const html = /^\s*<(!doctype\s+)?html/i.test(start());
    const soap =
      !html &&
      (isBinarySoap(mediaTypeOf(contentType), codec) ||
        /<([^\s<>]+:)?Envelope\b/.test(start().replaceAll("\0", "")));
    if (soap || !unparsed)
      throw ok ? error : fail("with a body that cannot be read", error);
    // One-way services acknowledge with all sorts of text, but a login page is
    // not an acknowledgement.
    if (!ok || !reply.oneWay || (html && status !== 202))
      throw fail(
        `with ${html ? "an HTML page" : "something"} that is not SOAP`,
      );
  }
  const mayBeFault =
    reply.message &&
    (reply.message.isFault || reply.get(mayHideFaultKey)?.(reply.message));
  if (reply.message ? !ok && !mayBeFault : !ok || !reply.oneWay)
    throw fail(
      reply.message ? "with a message that is not a fault" : "with no body",
    );
  if (notRun) request.packet.set(notRunKey, fail(""));
  return reply;
}
