import type { Agent } from "node:http";
import type { Socket } from "node:net";
import type { TLSSocket } from "node:tls";
import { ownAgentKey } from "../../../node-spi.js";
import type { Packet } from "../../../spi.js";

/** An agent of one socket, which no request can come to by chance. */
export class PinnedConnection {
  /** Whether a call is using the connection. */
  taken = true;
  #agent: Agent | undefined;
  #socket: Socket | undefined;

  /**
   * Whether the sender used this connection's agent. `fetch` and a user's own
   * agent do not.
   */
  get isPinned(): boolean {
    return this.#agent !== undefined;
  }

  /** Whether the socket that `hold` found is still there. */
  get isOpen(): boolean {
    return this.#socket?.writable ?? false;
  }

  get isIdle(): boolean {
    return !this.taken && this.isOpen && !this.#first("sockets");
  }

  /** Whether a later request has had to open another socket. */
  get wasReplaced(): boolean {
    const current = this.#current();
    return current !== undefined && current !== this.#socket;
  }

  get certificate(): Buffer | undefined {
    return (this.#socket as Partial<TLSSocket>).getPeerCertificate?.()?.raw;
  }

  /** Remembers the socket that is in use as the one that is being logged in. */
  hold(): void {
    this.#socket = this.#current();
  }

  /** The packet's requests go over this connection while `work` runs. */
  async use<T>(packet: Packet, work: () => Promise<T>): Promise<T> {
    this.taken = true;
    packet.set(
      ownAgentKey,
      // A resumed TLS session would not show the certificate.
      (create) =>
        (this.#agent ??= create({ maxSockets: 1, maxCachedSessions: 0 })),
    );
    try {
      return await work();
    } finally {
      packet.set(ownAgentKey, undefined);
      this.taken = false;
    }
  }

  close(): void {
    this.#agent?.destroy();
  }

  #current(): Socket | undefined {
    return this.#first("sockets") ?? this.#first("freeSockets");
  }

  #first(list: "sockets" | "freeSockets"): Socket | undefined {
    return Object.values(this.#agent?.[list] ?? {}).flat()[0];
  }
}
