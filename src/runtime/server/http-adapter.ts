import { createPacket } from "../pipeline/packet.js";
import { TransportHeaders } from "../pipeline/transport-headers.js";
import type {
  HttpCall,
  RequestLine,
  TransportReply,
  WSEndpoint,
} from "../transport/endpoint.js";
import { answerMetadata } from "./metadata/metadata.js";
import type { EndpointOptions } from "./options.js";
import type { ServerPipeline } from "./pipeline.js";
import type { PlainHttp, Service } from "./service.js";
import { locate, splitTarget } from "./public-url.js";
import { requestBody } from "../transport/http/host/request-body.js";
import type { BodyRules } from "../transport/http/host/request-body.js";

export function textReply(
  status: number,
  text: string,
  headers: Readonly<Record<string, string>> = {},
  contentType = "text/plain; charset=utf-8",
): TransportReply {
  const body = new TextEncoder().encode(text);
  return {
    status,
    headers: new TransportHeaders(Object.entries(headers)),
    content: { contentType, body, length: body.length },
  };
}

function requestLine(
  call: HttpCall,
  whole: string,
  query: string,
  { basePath = call.basePath }: PlainHttp,
): RequestLine {
  const base = basePath?.replace(/\/$/, "");
  const anchored = base !== undefined && `${whole}/`.startsWith(`${base}/`);
  const path = anchored ? whole.slice(base.length) : whole;
  return { method: call.method, path, query, anchored };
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

  const { plainHttp } = service;

  /** An operation may have a parameter named `xsd`. */
  const wantsDocument = (line: RequestLine): boolean =>
    !!service.metadata &&
    /^(GET|HEAD)$/.test(line.method) &&
    (/^wsdl$/i.test(line.query) ||
      (/^(wsdl|xsd)=[^&%]*$/i.test(line.query) && !plainHttp?.serves(line)));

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

  return async (call, respond) => {
    const { headers, remoteAddress, signal, spill } = call;
    let reply: TransportReply;
    try {
      const [path, query] = splitTarget(call.target);
      const { address, secure } = locate(call, path, options);
      const line = plainHttp && requestLine(call, path, query, plainHttp);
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
          respond,
        );
      }
      reply = answer(call, address, query);
    } catch (error) {
      pipeline.report(
        error,
        createPacket({ address: call.target, transportHeaders: headers }),
      );
      reply = textReply(500, "Internal server error.\n");
    }
    return respond(reply, timeoutMs);
  };
}

/** A reply's headers, with those that describe its content. */
export function httpHeaders({
  status,
  headers,
  content,
}: TransportReply): (readonly [string, string])[] {
  const entries = headers.entries.filter(
    ([name]) => !/^(content-length|transfer-encoding)$/i.test(name),
  );
  if (content && headers.get("content-type") === undefined)
    entries.push(["Content-Type", content.contentType]);
  const length = content ? content.length : 0;
  // HTTP forbids it on a 204, and on a 304 it would speak of the cached content.
  if (length !== undefined && status !== 204 && status !== 304)
    entries.push(["Content-Length", String(length)]);
  return entries;
}
