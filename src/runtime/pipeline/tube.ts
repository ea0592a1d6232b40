import { WebServiceError } from "../core/errors.js";
import type { Packet } from "./packet.js";

/** Passes a request to the remaining tubes, and resolves to its response. */
export type Next = (request: Packet) => Promise<Packet>;

/**
 * One step between the application and the wire. A tube serves many calls at
 * once.
 *
 * @example
 * const tenant: Tube = {
 *   process(request, next) {
 *     request.transportHeaders.set("X-Tenant", "acme");
 *     return next(request);
 *   },
 * };
 */
export interface Tube {
  /**
   * Handles a request and resolves to its response. `next` runs the remaining
   * tubes.
   */
  process(
    request: Packet,
    next: (request: Packet) => Promise<Packet>,
  ): Promise<Packet>;
  /**
   * Promises that the tube neither reads nor changes the body or the attachments of
   * a reply that is no fault. Without this, `stream` waits for the whole reply.
   */
  readonly headersOnly?: boolean | undefined;
  /** Frees what the tube holds, when its client or endpoint is closed. */
  dispose?(): void | Promise<void>;
}

/** Refuses what a tube has given in place of a response. */
export function checkResponse(response: Packet | undefined): Packet {
  if (typeof response?.createResponse === "function") return response;
  throw new WebServiceError(
    "CALL_FAILED",
    "A tube's process() gave no packet. Return the result of next(request), or request.createResponse(message).",
  );
}

/** Joins tubes, in the order that a request passes them, to their terminal. */
export function connectTubes(tubes: readonly Tube[], terminal: Next): Next {
  return tubes.reduceRight<Next>(
    (next, tube) => async (request) =>
      checkResponse(await tube.process(request, next)),
    terminal,
  );
}

/**
 * Disposes each part once and in order, and throws the first failure at the
 * end.
 */
export async function disposeAll(
  parts: Iterable<Pick<Tube, "dispose">>,
): Promise<void> {
  const failures: unknown[] = [];
  for (const part of new Set(parts)) {
    try {
      await part.dispose?.();
    } catch (error) {
      failures.push(error);
    }
  }
  if (failures.length > 0) throw failures[0];
}
