import { collectBytes, isBytes } from "../../core/bytes.js";
import {
  connectionError,
  systemCode,
  UNREACHED,
} from "../../core/connection-error.js";
import { toWebServiceError } from "../../core/errors.js";
import { publicUrl } from "../../core/secrets.js";
import type { Content } from "../../pipeline/codec.js";
import { authorization, credentialsKey } from "../../pipeline/credentials.js";
import {
  mayHaveArrivedKey,
  proxyKey,
  wasNotRun,
} from "../../pipeline/delivery.js";
import type {
  HttpRequest,
  HttpResponse,
  HttpSender,
} from "../../pipeline/http-filter.js";
import type { Packet } from "../../pipeline/packet.js";
import { keepReply, receivedReplyKey } from "../../pipeline/received.js";
import { TransportHeaders } from "../../pipeline/transport-headers.js";
import type { Transport, TransportContext } from "../../pipeline/transport.js";
import { Watchdog } from "../../pipeline/watchdog.js";
import { wireTapKey } from "../../pipeline/wire-tap.js";
import { pendingBodyKey } from "../../protocol/outgoing-xml.js";
import { decodeStart } from "../../protocol/reply-error.js";
import { readReply } from "../../protocol/soap/read-reply.js";
import { codingOf, compress } from "./compress.js";
import { discardBody, redirectTarget } from "./redirect.js";
import { ReplyBody } from "./reply-body.js";

type Send = (request: HttpRequest) => Promise<HttpResponse>;

/**
 * The headers that may follow a redirect to another origin. Any other may be a
 * credential, whatever its name.
 */
const FOR_ANY_ORIGIN = /^(content-.*|accept.*|soapaction|user-agent)$/i;

/**
 * Builds a request's headers. The packet's own override the defaults, for
 * servers that want something else.
 */
function requestHeaders(
  packet: Packet,
  content: Content | undefined,
  accept: string,
  foreign: boolean,
): TransportHeaders {
  const given = packet.transportHeaders;
  const headers = new TransportHeaders(
    given.entries.filter(([name]) => !foreign || FOR_ANY_ORIGIN.test(name)),
  );
  const offer = (name: string, value: string | undefined): void => {
    if (value !== undefined && given.get(name) === undefined)
      headers.append(name, value);
  };
  offer("Content-Type", content?.contentType);
  offer("SOAPAction", content?.soapAction);
  offer("Accept", accept);
  return headers;
}

/**
 * Streams a request's body, and tells a failure of the data's source from one
 * of the network.
 */
export async function* outgoing(
  body: AsyncIterable<Uint8Array>,
  watchdog: Watchdog,
): AsyncIterable<Uint8Array> {
  let cancelled = false;
  watchdog.onCancel(() => (cancelled = true));
  try {
    for await (const chunk of body) {
      if (cancelled) throw new Error("The call has ended.");
      watchdog.progress();
      yield chunk;
    }
  } catch (error) {
    watchdog.cancel(toWebServiceError(error));
    throw error;
  }
}

function tapped(sender: HttpSender): Send {
  return async (request) => {
    const { packet } = request;
    const tap = packet.get(wireTapKey);
    const coding =
      request.length === 0 || /^(GET|HEAD)$/.test(request.method)
        ? undefined
        : codingOf(packet.transportHeaders);
    try {
      // A tap sees the body before it is compressed, as it sees a reply's after that is undone.
      let sent = tap
        ? { ...request, body: tap(request, request.body) }
        : request;
      if (coding)
        sent = {
          ...sent,
          ...(await compress(sent.body, coding, isBytes(request.body))),
        };
      const response = await sender.send(sent);
      packet.set(mayHaveArrivedKey, !wasNotRun(response));
      return tap
        ? { ...response, body: tap(response, response.body) }
        : response;
    } catch (error) {
      if (packet.get(mayHaveArrivedKey) === undefined)
        packet.set(mayHaveArrivedKey, !UNREACHED.test(systemCode(error)));
      const peer = publicUrl(request.url);
      throw connectionError(error, peer, packet.get(proxyKey));
    }
  };
}

/** Gives errors the start of a reply, until a codec has the whole envelope. */
function keepStart(
  { packet, headers, url }: HttpRequest,
  response: HttpResponse,
  body: ReplyBody,
): void {
  const received = packet.get(receivedReplyKey);
  if (!received) return;
  received.request = { headers, url };
  // V8 puts a function that is assigned to a property in the old generation, where it would keep the whole call alive.
  keepReply(
    packet,
    () =>
      decodeStart(body.start(), response.headers.get("content-type")) +
      (body.isLongerThanStart ? "…" : ""),
  );
}

/** SOAP's HTTP binding, over any means of sending. */
export function httpTransport(
  sender: HttpSender,
  { codec, httpFilters, httpExchange, followRedirects }: TransportContext,
): Transport {
  const send = httpFilters.reduceRight<Send>(
    (next, filter) => async (request) => filter(request, next),
    tapped(sender),
  );
  const accept = `${codec.mediaTypes.join(", ")}, */*;q=0.1`;
  /** Sends the packet to `first`, and on to where it is redirected. */
  async function exchange(
    packet: Packet,
    method: string,
    first: URL,
    watchdog: Watchdog,
  ): Promise<[HttpRequest, HttpResponse]> {
    let url = first;
    let foreign = false;
    let content = codec.encode(packet);
    // Old servers refuse a body whose length is not told.
    if (content && content.body === packet.get(pendingBodyKey))
      content = {
        ...content,
        body: await watchdog.guard(collectBytes(content.body)),
      };
    for (let followed = 0; ; followed++) {
      const headers = requestHeaders(packet, content, accept, foreign);
      const credentials = foreign ? undefined : packet.get(credentialsKey);
      if (credentials?.origin === url.origin && !headers.get("authorization")) {
        const value = await watchdog.guard(authorization(credentials.auth));
        headers.append("Authorization", value);
      }
      const source = content?.body ?? new Uint8Array();
      const request: HttpRequest = {
        method,
        url,
        headers,
        body: isBytes(source) ? source : outgoing(source, watchdog),
        length: /^(GET|HEAD)$/.test(method)
          ? undefined
          : isBytes(source)
            ? source.length
            : content?.length,
        packet,
        foreign,
        progress: watchdog.progress,
        onCancel: watchdog.onCancel,
      };
      const response = await watchdog.guard(send(request));
      watchdog.progress();
      const target = redirectTarget(
        request,
        response,
        followed,
        followRedirects,
      );
      if (!target) return [request, response];
      await watchdog.guard(discardBody(response));
      // A server that redirects has not done the call.
      packet.set(mayHaveArrivedKey, undefined);
      foreign ||= target.origin !== first.origin;
      url = target;
      // A source that can be read only once fails here, before the message is whole.
      if (!isBytes(source)) content = codec.encode(packet);
    }
  }

  return {
    async send(packet) {
      const { method, url } = httpExchange?.target(packet) ?? {
        method: "POST",
        url: new URL(packet.address),
      };
      const peer = publicUrl(url);
      const watchdog = new Watchdog(packet, peer);
      let body: ReplyBody | undefined;
      try {
        const [request, response] = await exchange(
          packet,
          method,
          url,
          watchdog,
        );
        body = new ReplyBody(response.body, watchdog, peer);
        keepStart(request, response, body);
        const reply = await (httpExchange?.readReply ?? readReply)(
          request,
          response,
          body,
          codec,
        );
        reply.secure = request.url.protocol === "https:";
        return reply;
      } catch (thrown) {
        const error = toWebServiceError(thrown);
        watchdog.cancel(error);
        void body?.return();
        throw error;
      }
    },
    dispose: () => sender.dispose?.(),
  };
}
