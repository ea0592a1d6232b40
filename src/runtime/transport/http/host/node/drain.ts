// Stops a server without resetting a caller whose request is on its way.
import { Server } from "node:net";
import type { Socket } from "node:net";
import {
  setImmediate as nextTurn,
  setTimeout as sleep,
} from "node:timers/promises";
import { InFlight } from "../../../../core/in-flight.js";

/** Under load, the listening socket closes once nobody has connected for this long. */
const QUIET_MS = 20;
/** After this many tries at such a pause, one turn without a connection is enough. */
const QUIET_ROUNDS = 25;
/** How long open connections get to send a last request, and hear the refusal. */
const GRACE_MS = 1000;
/** A server with few connections and no load, as in a test, need not wait that long. */
const GRACE_PER_CONNECTION_MS = 20;
const POLL_MS = 5;

/** The end of the time that `close()` may take. */
export interface Deadline {
  readonly passed: boolean;
  readonly reached: Promise<void>;
}

/** Stops a server without resetting a caller whose request is on its way. */
export class Drain {
  readonly #server: Server;
  readonly #sockets = new Set<Socket>();
  readonly #refusals = new InFlight();
  #accepted = 0;
  #lastRefusal = -Infinity;
  #holding: Promise<void> | undefined;

  constructor(server: Server) {
    this.#server = server.on("connection", (socket: Socket) => {
      this.#accepted++;
      this.#sockets.add(socket.on("close", () => this.#sockets.delete(socket)));
    });
  }

  /**
   * Sends a refusal, but not while the listening socket is about to close: its
   * caller would connect again, and a connection in the backlog is reset.
   */
  async refuse(send: () => Promise<unknown>): Promise<void> {
    this.#refusals.enter();
    this.#lastRefusal = performance.now();
    try {
      await this.#holding;
      await send();
    } finally {
      this.#refusals.leave();
    }
  }

  /** Resolves straight after a poll that found the backlog empty. */
  emptyBacklog(deadline: Deadline): Promise<void> {
    return (this.#holding = (async () => {
      for (let round = 0; !deadline.passed; round++) {
        const before = this.#accepted;
        if (this.#isLoaded() && round < QUIET_ROUNDS) await sleep(QUIET_MS);
        // Two turns span a poll for I/O.
        await nextTurn();
        await nextTurn();
        // The backlog holds 4,096 connections, and a turn may accept only one.
        if (this.#accepted === before || round > QUIET_ROUNDS + 4096) return;
      }
    })());
  }

  /** Stops listening, lets the open connections be refused, then closes those that stay idle. */
  async stop(deadline: Deadline): Promise<void> {
    // An HTTP server's own `close` would drop its idle connections at once.
    Server.prototype.close.call(this.#server);
    const began = performance.now();
    const briefMs = this.#sockets.size * GRACE_PER_CONNECTION_MS;
    while (this.#sockets.size > 0 && !deadline.passed) {
      const loaded = this.#lastRefusal > began - GRACE_MS;
      const graceMs = loaded ? GRACE_MS : Math.min(briefMs, GRACE_MS);
      if (performance.now() - began >= graceMs) break;
      await sleep(POLL_MS);
      await nextTurn();
    }
    await Promise.race([this.#refusals.drained(), deadline.reached]);
    this.closeConnections();
  }

  closeConnections(): void {
    for (const socket of this.#sockets) socket.destroy();
  }

  #isLoaded(): boolean {
    return performance.now() - this.#lastRefusal < GRACE_MS;
  }
}
