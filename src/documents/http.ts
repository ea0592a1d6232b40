import { clientRules, tlsRules } from "../runtime/client/check-options.js";
import { systemCode } from "../runtime/core/connection-error.js";
import { parseContentType } from "../runtime/core/content-type.js";
import { messageOf, toWebServiceError } from "../runtime/core/errors.js";
import { checkOptions } from "../runtime/core/options.js";
import { CookieJar } from "../runtime/features/cookies/cookie-jar.js";
import { cookieFilter } from "../runtime/features/cookies/cookies.js";
import { Authenticator } from "../runtime/features/http-auth/node/authenticator.js";
import { Negotiator } from "../runtime/features/http-auth/node/negotiate.js";
import {
  authorization,
  checkAuth,
  credentialsKey,
  trustedUrlKey,
} from "../runtime/pipeline/credentials.js";
import type { Auth } from "../runtime/pipeline/credentials.js";
import { loginAdviceKey } from "../runtime/pipeline/delivery.js";
import type {
  HttpRequest,
  HttpResponse,
  HttpSender,
} from "../runtime/pipeline/http-filter.js";
import { createPacket } from "../runtime/pipeline/packet.js";
import type { Packet } from "../runtime/pipeline/packet.js";
import { TransportHeaders } from "../runtime/pipeline/transport-headers.js";
import { Watchdog } from "../runtime/pipeline/watchdog.js";
import { nodeSender } from "../runtime/transport/http/node/sender.js";
import {
  discardBody,
  locationOf,
  MAX_REDIRECTS,
} from "../runtime/transport/http/redirect.js";
import { ReplyBody } from "../runtime/transport/http/reply-body.js";
import { readTlsFiles } from "./access.js";
import type { AccessOptions } from "./access.js";
import { bareUrl, isHttp } from "./addresses.js";
import { decodedAuth, readAuthFile } from "./auth-file.js";
import { fail, WsimportError } from "./diagnostics.js";
import { FetchError } from "./fetcher.js";
import type {
  DocumentFetcher,
  FetchedDocument,
  Validators,
} from "./fetcher.js";
import { failure, statusError } from "./http-failure.js";

const ACCEPT = "text/xml, application/xml, application/wsdl+xml, */*;q=0.5";

export interface HttpOptions extends AccessOptions {
  readonly timeoutMs: number;
  readonly cwd: string;
}

/** Gets documents through the sender that clients use. */
export class HttpFetcher implements DocumentFetcher {
  readonly #timeoutMs: number;
  /** The one origin that `auth` and `httpHeaders` are for. */
  readonly #home: string | undefined;
  readonly #auth: Auth | undefined;
  readonly #headers = new TransportHeaders([["Accept", ACCEPT]]);
  readonly #listed: ((url: URL) => Auth | undefined) | undefined;
  readonly #sender: HttpSender;
  readonly #authenticator: Authenticator | Negotiator;
  /** Gateways set a cookie and redirect. */
  readonly #withCookies = cookieFilter(new CookieJar());

  constructor(options: HttpOptions, entry?: URL) {
    const { auth, authFile, httpHeaders = {}, proxy, noProxy, cwd } = options;
    this.#timeoutMs = options.timeoutMs;
    this.#home = entry && isHttp(entry) ? entry.origin : undefined;
    this.#auth = (entry && userInfo(entry)) ?? auth;
    const { authScheme: scheme = "any", spn } = options;
    this.#authenticator =
      scheme === "negotiate"
        ? new Negotiator({ spn })
        : new Authenticator({ scheme, triesOnce: true });
    this.#listed = authFile ? readAuthFile(authFile, cwd) : undefined;
    try {
      const tls = options.tls && readTlsFiles(options.tls, cwd);
      checkOptions({ tls, proxy, noProxy, httpHeaders }, clientRules);
      checkOptions(tls, tlsRules, "tls.");
      checkAuth(auth);
      for (const [name, value] of Object.entries(httpHeaders))
        if (value !== undefined) this.#headers.set(name, value);
      this.#sender = nodeSender({ tls, proxy, noProxy });
    } catch (error) {
      if (error instanceof WsimportError) throw error;
      fail("INVALID_OPTION", messageOf(error));
    }
  }

  async fetch(
    first: URL,
    signal: AbortSignal,
    known?: Validators,
  ): Promise<FetchedDocument> {
    const address = bareUrl(first).href;
    const packet = createPacket({
      address,
      signal,
      timeoutMs: this.#timeoutMs,
    });
    const watchdog = new Watchdog(packet, address);
    try {
      const [url, response] = await watchdog.guard(
        this.#follow(first, packet, watchdog, known),
      );
      const { status, headers } = response;
      const type = parseContentType(headers.get("content-type") ?? "");
      const validators = {
        etag: headers.get("etag"),
        lastModified: headers.get("last-modified"),
      };
      if (status !== 304) {
        const body = new ReplyBody(response.body, watchdog, address);
        const charset = type.parameters.get("charset");
        return {
          url,
          body: withFetchErrors(body, packet),
          charset,
          validators,
        };
      }
      await watchdog.guard(discardBody(response));
      watchdog.stop();
      return {
        url,
        body: new Uint8Array(),
        validators: known,
        unchanged: true,
      };
    } catch (error) {
      watchdog.cancel(toWebServiceError(error));
      throw failure(error, packet);
    }
  }

  async #follow(
    first: URL,
    packet: Packet,
    { progress, onCancel }: Watchdog,
    known: Validators | undefined,
  ): Promise<[URL, HttpResponse]> {
    let url = first;
    for (let followed = 0; followed <= MAX_REDIRECTS; followed++) {
      const request: HttpRequest = {
        method: "GET",
        url: bareUrl(url),
        headers: await this.#headersFor(url, packet, known),
        body: new Uint8Array(),
        length: undefined,
        // A file has no origin, so its imports are all offered the certificate.
        foreign: this.#home !== undefined && url.origin !== this.#home,
        packet,
        progress,
        onCancel,
      };
      const response = await this.#authenticator.filter(request, (leg) =>
        this.#withCookies(leg, (it) => this.#send(it)),
      );
      const { status } = response;
      progress();
      if (status < 300 || (status === 304 && known)) return [url, response];
      const location = locationOf(response);
      if (location === undefined) {
        const foreign = url.origin !== this.#home;
        throw statusError({ ...request, foreign }, response);
      }
      await discardBody(response);
      url = redirectTarget(location, url);
    }
    throw new FetchError(
      `the server redirected more than ${MAX_REDIRECTS} times`,
      "It may want a login. Save the document from a browser and name the file.",
    );
  }

  /** A server may close a kept connection just as it is used, and a GET can be repeated. */
  #send(request: HttpRequest): Promise<HttpResponse> {
    let ended = false;
    request.onCancel(() => (ended = true));
    return this.#sender.send(request).catch((error: unknown) => {
      if (ended || systemCode(error) !== "ECONNRESET") throw error;
      return this.#sender.send(request);
    });
  }

  async #headersFor(
    url: URL,
    packet: Packet,
    known?: Validators,
  ): Promise<TransportHeaders> {
    const atHome = url.origin === this.#home;
    const headers = new TransportHeaders(
      atHome ? [...this.#headers] : [["Accept", ACCEPT]],
    );
    const auth =
      userInfo(url) ?? (atHome ? this.#auth : undefined) ?? this.#listed?.(url);
    packet.set(credentialsKey, auth && { auth, origin: url.origin });
    packet.set(trustedUrlKey, atHome ? url : undefined);
    packet.set(loginAdviceKey, undefined);
    if (auth && !headers.get("authorization"))
      headers.set("Authorization", await authorization(auth));
    if (known?.etag) headers.set("If-None-Match", known.etag);
    if (known?.lastModified)
      headers.set("If-Modified-Since", known.lastModified);
    return headers;
  }
}

function userInfo({ username, password }: URL): Auth | undefined {
  return username || password ? decodedAuth(username, password) : undefined;
}

function redirectTarget(location: string, from: URL): URL {
  const url = URL.canParse(location, from.href) && new URL(location, from);
  if (url && isHttp(url)) return url;
  throw new FetchError("the server redirected to something other than HTTP");
}

async function* withFetchErrors(
  body: AsyncIterable<Uint8Array>,
  packet: Packet,
): AsyncIterable<Uint8Array> {
  try {
    yield* body;
  } catch (error) {
    throw failure(error, packet);
  }
}
