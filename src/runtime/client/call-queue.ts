// The queue behind `maxConcurrentCalls`.
import { abortedError, onAbort } from "../core/abort.js";
import { authorization, credentialsKey } from "../pipeline/credentials.js";
import type { Credentials } from "../pipeline/credentials.js";
import type { Packet } from "../pipeline/packet.js";
import type { Next } from "../pipeline/tube.js";
import { Watchdog } from "../pipeline/watchdog.js";

/** Gives a place back. Calling it again does nothing. */
export type Leave = () => void;

/** A number of places, which are given out first come, first served. */
class Semaphore {
  taken = 0;
  readonly waiting = new Set<() => void>();
  readonly #places: number;

  constructor(places: number) {
    this.#places = places;
  }

  /** Waits for a place. An abort ends the wait, or gives the place back. */
  take(signal: AbortSignal | undefined): Promise<Leave> {
    return new Promise((resolve, reject) => {
      if (signal?.aborted) return reject(abortedError(signal));
      let held = false;
      const admit = (): void => {
        this.waiting.delete(admit);
        held = true;
        this.taken++;
        resolve(leave);
      };
      const leave = (): void => {
        unsubscribe();
        this.waiting.delete(admit);
        if (held) this.taken--;
        held = false;
        this.#fill();
      };
      const unsubscribe = onAbort(signal, () => {
        reject(abortedError(signal!));
        leave();
      });
      this.waiting.add(admit);
      this.#fill();
    });
  }

  #fill(): void {
    for (const admit of this.waiting) {
      if (this.taken >= this.#places) return;
      admit();
    }
  }
}

/** How long calls may hold every turn with none of them sending. */
const STALL_MS = 250;

/** The same, where every waiting call is older than their turns, and so is hardly their login. */
const LONG_STALL_MS = 5000;

/**
 * Bounds a client's calls in two stages. A call waits for its turn before its
 * headers are made, so that no token or timestamp grows old in the queue. But the
 * code that makes them may be waiting for a login which stands in this same queue.
 * So when nothing is sent for a while, all waiting calls get a turn, and the second
 * stage, which is just before the transport, keeps to the bound.
 */
export class CallQueue {
  readonly #turns: Semaphore;
  readonly #sending: Semaphore;
  #stall: ReturnType<typeof setTimeout> | undefined;
  #arrivals = 0;
  /** For each call that has its turn, oldest first, how many calls had arrived when it began. */
  readonly #holders = new Set<{ readonly arrivals: number }>();

  constructor(maxConcurrentCalls: number) {
    this.#turns = new Semaphore(maxConcurrentCalls);
    this.#sending = new Semaphore(maxConcurrentCalls);
  }

  /** Waits until a call may make its request. */
  async turn(signal: AbortSignal | undefined): Promise<Leave> {
    this.#arrivals++;
    const turn = this.#turns.take(signal);
    this.#watch();
    try {
      const leave = await turn;
      const holder = { arrivals: this.#arrivals };
      this.#holders.add(holder);
      return () => {
        this.#holders.delete(holder);
        leave();
      };
    } finally {
      this.#watch();
    }
  }

  /** Sends a request as soon as few enough others are in flight. */
  async send(request: Packet, transport: Next): Promise<Packet> {
    const credentials = request.get(credentialsKey);
    request.set(credentialsKey, await withToken(credentials, request));
    let leave: Leave | undefined;
    try {
      leave = await this.#sending.take(request.signal);
      this.#watch();
      return await transport(request);
    } finally {
      request.set(credentialsKey, credentials);
      leave?.();
      this.#watch();
    }
  }

  /** Runs the timer exactly while calls wait and none is sending. */
  #watch(): void {
    const { waiting } = this.#turns;
    if (waiting.size > 0 && this.#sending.taken === 0) {
      this.#stall ??= setTimeout(() => this.#stalled(STALL_MS), STALL_MS);
    } else {
      clearTimeout(this.#stall);
      this.#stall = undefined;
    }
  }

  /** Gives all waiting calls a turn, unless a slow login elsewhere is the likelier cause. */
  #stalled(forMs: number): void {
    const [oldest] = this.#holders;
    if (oldest?.arrivals === this.#arrivals && forMs < LONG_STALL_MS) {
      this.#stall = setTimeout(() => this.#stalled(forMs + STALL_MS), STALL_MS);
      return;
    }
    this.#stall = undefined;
    for (const admit of this.#turns.waiting) admit();
  }
}

/** A bearer function may log in through this client too, so it must not run while its call counts as sending. */
async function withToken(
  credentials: Credentials | undefined,
  request: Packet,
): Promise<Credentials | undefined> {
  const { auth, origin } = credentials ?? {};
  if (!auth || !("bearer" in auth) || typeof auth.bearer === "string")
    return credentials;
  const watchdog = new Watchdog(request, "auth.bearer");
  try {
    const header = await watchdog.guard(authorization(auth));
    return { auth: { bearer: header.slice("Bearer ".length) }, origin };
  } finally {
    watchdog.stop();
  }
}
