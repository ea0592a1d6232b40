// The shapes of the Redis libraries' clients, behind one way to send a command.
import { invalidOption } from "../../spi.js";

/**
 * A client of ioredis or node-redis, for one server, a cluster or a sentinel.
 * It stays yours to connect and close.
 */
export type RedisClient =
  | { call(command: string, ...args: string[]): Promise<unknown> }
  | { sendCommand(args: string[]): Promise<unknown> }
  | {
      getSlotMaster(slot: number): unknown;
      sendCommand(
        key: string,
        isReadonly: boolean,
        args: string[],
      ): Promise<unknown>;
    }
  | {
      getMasterNode(): unknown;
      sendCommand(isReadonly: boolean, args: string[]): Promise<unknown>;
    };

/** Sends a command to the server that has `key`. */
export type Send = (
  key: string,
  name: string,
  args: readonly string[],
) => Promise<unknown>;

export function senderOf(client: RedisClient): Send {
  const { call, sendCommand } = (client ?? {}) as Record<string, unknown>;
  if (typeof (call ?? sendCommand) !== "function")
    throw invalidOption("redisStore takes a client of node-redis or ioredis.");
  // ioredis has a `sendCommand` too, of another kind.
  if ("call" in client) return (_, name, args) => client.call(name, ...args);
  if ("getSlotMaster" in client)
    return (key, name, args) => client.sendCommand(key, false, [name, ...args]);
  if ("getMasterNode" in client)
    return (_, name, args) => client.sendCommand(false, [name, ...args]);
  return (_, name, args) => client.sendCommand([name, ...args]);
}

export function isCluster(client: RedisClient): boolean {
  return (
    "getSlotMaster" in client || !!(client as { isCluster?: boolean }).isCluster
  );
}

/** What a client last reported of its connection. */
export interface Outage {
  cause: unknown;
}

const outages = new WeakMap<RedisClient, Outage>();

/**
 * Listens for the client's `error` events, once for all its stores. node-redis
 * emits one when Redis stops, which with no listener would end the process.
 */
export function watchOutages(client: RedisClient): Outage {
  const known = outages.get(client);
  if (known) return known;
  const outage: Outage = { cause: undefined };
  outages.set(client, outage);
  const emitter = client as {
    on?(event: string, listener: (cause: unknown) => void): unknown;
  };
  emitter.on?.("error", (cause) => (outage.cause = cause));
  return outage;
}
