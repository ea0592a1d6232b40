import { spillToDisk } from "../../../node-spi.js";
import {
  checkOptions,
  credentialsKey,
  invalidOption,
  optionRule,
  xmlMediaTypes,
} from "../../../spi.js";
import type { Feature, Transport, TransportContext } from "../../../spi.js";
import { SCHEME } from "../frames.js";
import { encodingRule, termsFor } from "../negotiation.js";
import { Call } from "./call.js";
import { Pool } from "./pool.js";
import type { TcpOptions } from "./pool.js";

function tcpTransport(
  options: TcpOptions,
  context: TransportContext,
): Transport {
  const { codec, limits, httpExchange } = context;
  const soapVersion = codec.mediaTypes.includes(xmlMediaTypes["1.2"])
    ? "1.2"
    : "1.1";
  const offer = termsFor([options.encoding ?? "stateful"], soapVersion);
  const pools = new Map<string, Pool>();

  function poolFor({ host }: URL): Pool {
    const pool =
      pools.get(host) ??
      new Pool({ ...options, soapVersion, limits, offer }, () =>
        pools.delete(host),
      );
    pools.set(host, pool);
    return pool;
  }

  return {
    async send(packet) {
      const url = new URL(packet.address);
      if (httpExchange)
        throw invalidOption("SOAP/TCP cannot carry a plain HTTP port.");
      if (!Number(url.port))
        throw invalidOption(
          `A SOAP/TCP address needs a port, as in ${SCHEME}://example.com:5773/shop.`,
        );
      if (packet.get(credentialsKey) || context.tls)
        throw invalidOption(
          "SOAP/TCP has no place for the auth and tls options. Use WS-Security or a SOAP header.",
        );
      spillToDisk(packet);
      return new Call(packet, url, codec).run(poolFor(url));
    },
    async dispose() {
      await Promise.all([...pools.values()].map((it) => it.close()));
    },
  };
}

/**
 * A client's feature: calls `vnd.sun.ws.tcp://host:port/path` addresses.
 *
 * @example
 * createShopPortClient({
 *   endpoint: "vnd.sun.ws.tcp://example.com:5773/shop",
 *   features: [tcp()],
 * });
 */
export function tcp(options: TcpOptions = {}): Feature {
  checkOptions(options, {
    encoding: encodingRule,
    maxConnections: [
      "a whole number from 1",
      (it) => it === Infinity || (Number.isInteger(it) && Number(it) >= 1),
    ],
    idleTimeoutMs: optionRule.positive,
  });
  return {
    name: "tcp",
    transports: { [SCHEME]: (context) => tcpTransport(options, context) },
  };
}
