import { setImmediate as nextTurn } from "node:timers/promises";
import { MAX_DELAY_MS } from "../../../spi.js";
import type { ConnectionQueue } from "../../../spi.js";
import type { TcpEncoding } from "../negotiation.js";
import { ClientSession } from "./session.js";
import type { SessionOptions } from "./session.js";

/** The options of `tcp`. */
export interface TcpOptions {
  /** What to offer besides XML. Default `stateful`. */
  readonly encoding?: TcpEncoding | undefined;
  /**
   * The most connections to one host and port. Further calls wait their turn.
   * Default: no limit.
   */
  readonly maxConnections?: number | undefined;
  /** When an unused connection is closed. Default 30,000. */
  readonly idleTimeoutMs?: number | undefined;
}

/** The connections to one host and port. Idle ones never hold the process open. */
export class Pool {
  readonly #options: TcpOptions & SessionOptions;
  readonly #idle: [ClientSession, NodeJS.Timeout][] = [];
  readonly #waiting = new Set<() => void>();
  readonly #onEmpty: () => void;
  #taken = 0;
  /** How many callers have left the queue with a connection. */
  #served = 0;
  #closed = false;

  constructor(options: TcpOptions & SessionOptions, onEmpty: () => void) {
    this.#options = options;
    this.#onEmpty = onEmpty;
  }

  /** The queue that a caller would join now, if every connection is taken. */
  queue(): ConnectionQueue | undefined {
    if (this.#hasRoom()) return undefined;
    let seen = this.#served;
    return {
      limit: "maxConnections",
      hasMoved: () => {
        const before = seen;
        seen = this.#served;
        return seen > before;
      },
    };
  }

  #hasRoom(): boolean {
    return this.#taken < (this.#options.maxConnections ?? Infinity);
  }

  /**
   * Takes a connection, which the caller must give back. `onCancel` takes a
   * waiting caller out of the queue.
   */
  async take(
    url: URL,
    onCancel: (cancel: () => void) => void,
  ): Promise<ClientSession> {
    if (this.#hasRoom()) this.#taken++;
    else
      await new Promise<void>((resolve) => {
        this.#waiting.add(resolve);
        onCancel(() => this.#waiting.delete(resolve));
      });
    for (let kept; (kept = this.#idle.pop());) {
      const [session, timer] = kept;
      clearTimeout(timer);
      session.wire.socket.ref();
      // Two turns span a poll for I/O, which notices a close that has already come.
      await nextTurn();
      await nextTurn();
      if (session.wire.isQuiet) return session;
      session.wire.socket.destroy();
    }
    return new ClientSession(url, this.#options);
  }

  give(session: ClientSession, reusable: boolean): void {
    const { socket } = session.wire;
    if (reusable && !this.#closed) {
      const { idleTimeoutMs = 30_000 } = this.#options;
      const expire = (): void => {
        this.#idle.splice(
          this.#idle.findIndex(([it]) => it === session),
          1,
        );
        void session.close();
        this.#checkEmpty();
      };
      const timer = setTimeout(expire, Math.min(idleTimeoutMs, MAX_DELAY_MS));
      this.#idle.push([session, timer.unref()]);
      socket.unref();
    } else socket.destroy();
    const [next] = this.#waiting;
    if (next && this.#waiting.delete(next)) {
      this.#served++;
      return next();
    }
    this.#taken--;
    this.#checkEmpty();
  }

  /**
   * Closes the idle connections. One whose attachments are still being read is
   * left to finish.
   */
  async close(): Promise<void> {
    this.#closed = true;
    await Promise.all(
      this.#idle.splice(0).map(([session, timer]) => {
        clearTimeout(timer);
        session.wire.socket.ref();
        return session.close();
      }),
    );
  }

  #checkEmpty(): void {
    if (this.#taken + this.#idle.length === 0) this.#onEmpty();
  }
}
