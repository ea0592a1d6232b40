import type * as http from "node:http";
import type * as https from "node:https";
import type { Duplex } from "node:stream";
import { HttpError } from "../../../protocol/http-error.js";
import { PROXY_ADVICE } from "../../../protocol/reply-error.js";
import { builtin } from "./builtins.js";

export interface TunnelOptions extends https.RequestOptions {
  /** Sends CONNECT, for a request that finds no kept tunnel. */
  readonly openTunnel: () => Promise<Duplex>;
}

/** The connection that a proxy makes in answer to `connect`. */
export function tunnelOf(
  connect: http.ClientRequest,
  proxyLabel: string,
): Promise<Duplex> {
  return new Promise((resolve, reject) => {
    connect.on("error", reject);
    connect.on(
      "connect",
      ({ statusCode: status = 0, statusMessage }, socket) => {
        if (status >= 200 && status < 300) return resolve(socket);
        socket.destroy();
        // Some proxies say 401 to a wrong password.
        const advice = status === 407 || status === 401 ? PROXY_ADVICE : "";
        const message = `The proxy ${proxyLabel} answered HTTP ${status} when asked for a tunnel to ${connect.path}.${advice}`;
        reject(
          new HttpError(message, {
            status,
            statusText: statusMessage,
            headers: new Headers(),
            body: "",
          }),
        );
      },
    );
    connect.end();
  });
}

/** Speaks TLS through tunnels, and keeps them as it would direct connections. */
export function tunnelAgent(options: https.AgentOptions): https.Agent {
  const agent = new (builtin("node:https").Agent)(options);
  const { createConnection: startTls } = agent as unknown as {
    createConnection: (this: https.Agent, options: object) => Duplex;
  };
  return Object.assign(agent, {
    createConnection(
      request: TunnelOptions,
      done: (error: unknown, socket?: Duplex) => void,
    ): void {
      request
        .openTunnel()
        .then((socket) => startTls.call(agent, { ...request, socket }))
        .then((socket) => done(null, socket), done);
    },
  });
}
