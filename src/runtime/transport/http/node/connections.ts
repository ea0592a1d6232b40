import type * as http from "node:http";
import type * as https from "node:https";
import { isIP } from "node:net";
import type { SecureContextOptions } from "node:tls";
import { urlToHttpOptions } from "node:url";
import {
  invalidOption,
  messageOf,
  WebServiceError,
} from "../../../core/errors.js";
import type { PacketKey } from "../../../pipeline/packet.js";
import { addSecrets, proxyKey } from "../../../pipeline/delivery.js";
import type { HttpRequest } from "../../../pipeline/http-filter.js";
import type {
  ConnectionOptions,
  TlsOptions,
} from "../../../pipeline/transport.js";
import { builtin } from "./builtins.js";
import { bareHost, portOf, proxySelector } from "./proxy.js";
import type { ProxyServer } from "./proxy.js";
import { tunnelAgent, tunnelOf } from "./tunnel.js";
import type { TunnelOptions } from "./tunnel.js";

/**
 * The settings for kept connections. The time-out is below the 5 s after which
 * Apache and Node close an idle one.
 */
const POOL = { keepAlive: true, timeout: 4000 };

/** Node has no option for RC2, which Windows and Java long used for these files. */
const OLD_PFX_ADVICE =
  " The PFX file is probably encrypted with a legacy cipher, such as RC2. Convert it with `openssl pkcs12 -legacy -in old.pfx -out client.pem` and then `openssl pkcs12 -export -in client.pem -out new.pfx`, or set NODE_OPTIONS=--openssl-legacy-provider.";

/**
 * Makes an agent with the client's TLS and proxy settings.
 *
 * @inline
 */
type AgentFactory = (options?: https.AgentOptions) => http.Agent;

/** Gives an agent in place of the shared one, for a login that belongs to a connection. */
export const ownAgentKey: PacketKey<(create: AgentFactory) => http.Agent> = {
  name: "wsimport.ownAgent",
  scope: "handler",
};

const protocolOf = (secure: boolean): typeof http | typeof https =>
  builtin(secure ? "node:https" : "node:http");

/**
 * Loads the TLS settings once, so that a wrong key or passphrase fails here and
 * not as a failed connection later.
 */
function checkTls(tls: TlsOptions): void {
  try {
    if (typeof tls.ca === "string" && !tls.ca.includes("-----BEGIN"))
      throw new Error("ca must be the content of a PEM file, not its path");
    builtin("node:tls").createSecureContext(tls as SecureContextOptions);
  } catch (cause) {
    const reason = messageOf(cause);
    const advice = tls.pfx && /unsupported/i.test(reason) ? OLD_PFX_ADVICE : "";
    const message = `The tls option is unusable: ${reason}.${advice}`;
    throw new WebServiceError("INVALID_OPTION", message, { cause });
  }
}

/**
 * The TLS settings that say whom to trust, without the client's identity or the
 * expected server name.
 */
function trustOf(tls: TlsOptions = {}): https.RequestOptions {
  return Object.fromEntries(
    Object.entries(tls).filter(
      ([key]) => !/^(cert|key|pfx|passphrase|servername)$/.test(key),
    ),
  );
}

/** The options that address a request. Node copies them three times, so they are fewer than a URL would give. */
function targetOf(url: URL): http.RequestOptions {
  const { protocol, hostname, port, pathname, search } = url;
  if (url.username || url.password) return urlToHttpOptions(url);
  return {
    protocol,
    hostname: bareHost(hostname),
    port,
    path: pathname + search,
  };
}

/** Opens requests on kept connections: direct, to a proxy, or through its tunnels. */
export class Connections {
  readonly #tls: TlsOptions | undefined;
  readonly #parser: Pick<http.RequestOptions, "insecureHTTPParser">;
  readonly #given: http.Agent | undefined;
  readonly #proxyFor: (url: URL) => ProxyServer | undefined;
  readonly #agents = new Map<string, http.Agent>();

  constructor(options: ConnectionOptions) {
    const { tls, agent, proxy, insecureHTTPParser } = options;
    if (agent && proxy)
      throw invalidOption(
        "Set the agent option or the proxy option, not both.",
      );
    if (tls) checkTls(tls);
    this.#tls = tls;
    this.#parser =
      insecureHTTPParser === undefined ? {} : { insecureHTTPParser };
    this.#given = agent as http.Agent | undefined;
    this.#proxyFor = proxySelector(agent ? { proxy: false } : options);
  }

  open(
    request: HttpRequest,
    headers: http.OutgoingHttpHeaders,
  ): http.ClientRequest {
    const { url, method, packet } = request;
    const secure = url.protocol === "https:";
    const protocol = protocolOf(secure);
    const tls = request.foreign ? trustOf(this.#tls) : this.#tls;
    const options: https.RequestOptions = Object.assign(
      targetOf(url),
      tls as https.RequestOptions,
      this.#parser,
      { method, headers },
    );
    const proxy = this.#proxyFor(url);
    packet.set(proxyKey, proxy?.label);
    if (!proxy) {
      const agent = this.#given ?? this.#pool(request, secure);
      return protocol.request(Object.assign(options, { agent }));
    }

    const authorization =
      request.headers.get("proxy-authorization") ?? proxy.authorization;
    if (authorization) addSecrets(packet, [authorization]);
    const forProxy = authorization && { "Proxy-Authorization": authorization };
    if (!secure) {
      return this.#toProxy(proxy, {
        method,
        path: url.origin + url.pathname + url.search,
        headers: { Host: url.host, ...headers, ...forProxy },
        agent: this.#pool(request, proxy.secure),
      });
    }

    const tunnelled: TunnelOptions = {
      ...options,
      agent: this.#agent(request, proxy.label, (more) =>
        tunnelAgent({ ...POOL, ...more }),
      ),
      headers: Object.fromEntries(
        Object.entries(headers).filter(
          ([name]) => name.toLowerCase() !== "proxy-authorization",
        ),
      ),
      openTunnel: () => {
        const path = `${url.hostname}:${portOf(url)}`;
        const connect = this.#toProxy(proxy, {
          method: "CONNECT",
          path,
          headers: { Host: path, Connection: "keep-alive", ...forProxy },
          agent: false,
        });
        request.onCancel(() => connect.destroy());
        return tunnelOf(connect, proxy.label);
      },
    };
    return protocol.request(tunnelled);
  }

  dispose(): void {
    for (const agent of this.#agents.values()) agent.destroy();
  }

  #toProxy(
    { secure, host, port }: ProxyServer,
    options: http.RequestOptions,
  ): http.ClientRequest {
    return protocolOf(secure).request({
      ...trustOf(this.#tls),
      ...this.#parser,
      // Node would look for the Host header's name in the proxy's certificate.
      servername: isIP(host) ? "" : host,
      host,
      port,
      ...options,
    });
  }

  #pool(request: HttpRequest, secure: boolean): http.Agent {
    return this.#agent(
      request,
      String(secure),
      (more) => new (protocolOf(secure).Agent)({ ...POOL, ...more }),
    );
  }

  #agent(
    { packet }: HttpRequest,
    key: string,
    create: AgentFactory,
  ): http.Agent {
    const own = packet.get(ownAgentKey);
    if (own) return own(create);
    const agent = this.#agents.get(key) ?? create();
    this.#agents.set(key, agent);
    return agent;
  }
}
