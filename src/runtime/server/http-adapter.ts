import { isBytes } from "../core/bytes.js";
import { createPacket } from "../pipeline/packet.js";
import type { RequestLine } from "../protocol/http/request-line.js";
import type { UrlSpace } from "../protocol/protocol.js";
import type {
  HttpCall,
  Respond,
  TransportReply,
  WSEndpoint,
} from "../transport/endpoint.js";
import { codingOf, compress } from "../transport/http/compress.js";
import { textReply } from "../transport/http/host/replies.js";
import { requestBody } from "../transport/http/host/request-body.js";
import type { BodyRules } from "../transport/http/host/request-body.js";
import { splitTarget } from "../transport/http/host/target.js";
import { answerMetadata } from "./metadata/metadata.js";
import type { EndpointOptions } from "./options.js";
import type { ServerPipeline } from "./pipeline.js";
import { locate } from "./public-url.js";
import type { Service } from "./service.js";

function requestLine(
  call: HttpCall,
  whole: string,
  query: string,
  { basePath = call.basePath }: UrlSpace,
): RequestLine {
  const base = basePath?.replace(/\/$/, "");
  const anchored = base !== undefined && `${whole}/`.startsWith(`${base}/`);
  const path = anchored ? whole.slice(base.length) : whole;
  return { method: call.method, path, query, anchored };
}

/** Compresses a reply whose Content-Encoding header a method, tube or interceptor has set. */
function compressing(respond: Respond): Respond {
  return (reply, timeoutMs) => {
    const { content } = reply;
    const coding = codingOf(reply.headers);
    if (!content || !coding) return respond(reply, timeoutMs);
    return compress(content.body, coding, isBytes(content.body)).then((it) =>
      respond({ ...reply, content: { ...content, ...it } }, timeoutMs),
    );
  };
}

/** SOAP's HTTP binding and the WSDL, for any HTTP server. It never rejects. */
export function httpAdapter(
  pipeline: ServerPipeline,
  service: Service,
  options: EndpointOptions,
  rules: BodyRules,
): WSEndpoint["handleHttp"] {
  const { timeoutMs } = pipeline;
  const { metadata = true } = options;
  const methods = metadata ? ["GET", "HEAD", "POST"] : ["POST"];

  const { urlSpace } = service.protocol;

  /** An operation may have a parameter named `xsd`. */
  const wantsDocument = (line: RequestLine): boolean =>
    !!service.metadata &&
    /^(GET|HEAD)$/.test(line.method) &&
    (/^wsdl$/i.test(line.query) ||
      (/^(wsdl|xsd)=[^&%]*$/i.test(line.query) && !urlSpace?.serves(line)));

  function answer(
    { method }: HttpCall,
    publicUrl: string,
    query: string,
  ): TransportReply {
    if (!methods.includes(method))
      return textReply(405, "Send a SOAP request with POST.\n", {
        Allow: methods.join(", "),
      });
    const operations = Object.keys(service.binding?.operations ?? {});
    const page = answerMetadata(service.metadata, {
      query,
      publicUrl,
      operations,
    });
    return textReply(page.status, page.body, page.headers, page.contentType);
  }

  // The adapter is not async, which saves each call some turns. This turns what `respond` throws into a rejection.
  const answerAtOnce = async (
    reply: TransportReply,
    respond: Respond,
  ): Promise<void> => respond(reply, timeoutMs);

  return (call, respond) => {
    const { headers, remoteAddress, signal, spill } = call;
    let reply: TransportReply;
    try {
      const [path, query] = splitTarget(call.target);
      const { address, secure } = locate(call, path, options);
      const line = urlSpace && requestLine(call, path, query, urlSpace);
      if (line ? !wantsDocument(line) : call.method === "POST") {
        const contentType = headers.get("content-type") ?? "";
        const content = {
          contentType,
          body: requestBody(call, contentType, rules),
          soapAction: headers.get("soapaction"),
        };
        return pipeline.handle(
          {
            address,
            secure,
            remoteAddress,
            signal,
            spill,
            headers,
            content,
            line,
          },
          compressing(respond),
        );
      }
      reply = answer(call, address, query);
      const { status } = reply;
      if (status >= 400) {
        const reason =
          status === 405
            ? `The HTTP method is ${call.method}, but a SOAP request needs POST.`
            : "The query names no document that the endpoint serves.";
        pipeline.reportRejection({
          status,
          reason,
          address,
          headers,
          remoteAddress,
        });
      }
    } catch (error) {
      pipeline.report(
        error,
        createPacket({ address: call.target, transportHeaders: headers }),
      );
      reply = textReply(500, "Internal server error.\n");
    }
    return answerAtOnce(reply, respond);
  };
}
