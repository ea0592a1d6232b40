import { Deadline, messageOf, WebServiceError } from "../../spi.js";
import { isCluster, senderOf, watchOutages } from "./redis-client.js";
import type { Outage, RedisClient, Send } from "./redis-client.js";
import { SCRIPT } from "./redis-script.js";

/**
 * The most tries of a step. One stall can spoil two: the try that it holds
 * back, and the clock for the next.
 */
const MAX_TRIES = 4;

/** What is known of the server that has some keys. */
interface Server {
  /** The server's clock minus ours. It errs on the early side. */
  offset?: number;
  /** After a time-out, commands fail at once until then, or until it answers. */
  silentUntil: number;
}

/**
 * Sends commands with a time limit, since Redis clients hold commands back
 * while Redis is away.
 */
export class RedisConnection {
  readonly #send: Send;
  readonly #isCluster: boolean;
  readonly #outage: Outage;
  readonly #timeoutMs: number;
  /**
   * The known servers. In a cluster they are keyed by hash tag, since nodes
   * have their own clocks and fail one by one.
   */
  readonly #servers = new Map<string, Server>();

  constructor(client: RedisClient, timeoutMs: number) {
    this.#send = senderOf(client);
    this.#isCluster = isCluster(client);
    this.#outage = watchOutages(client);
    this.#timeoutMs = timeoutMs;
  }

  /** Runs a command whose first argument is its only key. */
  command(name: string, key: string, ...args: string[]): Promise<unknown> {
    // In a cluster such keys lie on any node, so one's time-out says nothing of the next.
    const server = this.#isCluster ? { silentUntil: 0 } : this.#serverOf("");
    return this.#request(server, key, name, [key, ...args]);
  }

  /**
   * Runs a step of the script on keys that share the hash tag `tag`. A step that
   * reaches Redis after we have given up on it does nothing.
   */
  async step(
    name: string,
    tag: string,
    keys: readonly string[],
    args: readonly string[],
  ): Promise<[result: string, text: string]> {
    const server = this.#serverOf(this.#isCluster ? tag : "");
    if (server.offset === undefined) await this.#run(server, keys, ["time"]);
    // If a step is called late while we still wait, this process was busy. It did nothing, so it goes again.
    for (let tries = 0; tries < MAX_TRIES; tries++) {
      const limit = performance.now() + server.offset! + this.#timeoutMs;
      const reply = await this.#run(server, keys, [
        name,
        `${Math.floor(limit)}`,
        ...args,
      ]);
      if (reply[0] !== "late") return reply;
    }
    throw new WebServiceError(
      "TIMEOUT",
      `A command took over ${this.#timeoutMs} ms to reach Redis (redisStore's timeoutMs).`,
    );
  }

  #serverOf(tag: string): Server {
    const server = this.#servers.get(tag) ?? { silentUntil: 0 };
    this.#servers.set(tag, server);
    return server;
  }

  async #run(
    server: Server,
    keys: readonly string[],
    args: readonly string[],
  ): Promise<[string, string]> {
    const all = [SCRIPT, String(keys.length), ...keys, ...args];
    const reply = await this.#request(server, keys[0]!, "EVAL", all);
    const [now, result, text = ""] = (reply as unknown[]).map(String);
    server.offset = Number(now) - performance.now();
    return [result!, text];
  }

  #request(
    server: Server,
    key: string,
    name: string,
    args: readonly string[],
  ): Promise<unknown> {
    return new Promise((resolve, reject) => {
      if (performance.now() < server.silentUntil) throw this.#silence();
      const sending = this.#send(key, name, args);
      const deadline = new Deadline(this.#timeoutMs, () => {
        server.silentUntil = performance.now() + this.#timeoutMs;
        reject(this.#silence());
      });
      sending.then(
        (reply) => {
          deadline.clear();
          server.silentUntil = 0;
          this.#outage.cause = undefined;
          resolve(reply);
        },
        (cause: unknown) => {
          deadline.clear();
          const message = `Redis failed: ${messageOf(cause)}`;
          reject(new WebServiceError("CONNECTION_FAILED", message, { cause }));
        },
      );
    });
  }

  #silence(): WebServiceError {
    const { cause } = this.#outage;
    const reason = cause ? messageOf(cause) : "";
    return new WebServiceError(
      "TIMEOUT",
      `Redis did not answer within ${this.#timeoutMs} ms (redisStore's timeoutMs).${reason && ` Its client reported: ${reason}`}`,
      { cause },
    );
  }
}
