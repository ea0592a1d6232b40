import type * as http from "node:http";
import { mayHaveArrivedKey, queueKey } from "../../../pipeline/delivery.js";
import type { HttpRequest } from "../../../pipeline/http-filter.js";

/** Tells the time-out if the agent has put a request that was just opened in its queue. */
export function watchAgentQueue(
  outgoing: http.ClientRequest,
  { packet, progress, onCancel }: HttpRequest,
): void {
  if (outgoing.reusedSocket) return;
  const { agent } = outgoing as { agent?: Partial<http.Agent> };
  const queue = Object.values<readonly unknown[] | undefined>(
    agent?.requests ?? {},
  ).find((it) => it?.at(-1) === outgoing);
  if (!queue) return;
  let place = queue.length - 1;
  let waiting = true;
  packet.set(queueKey, {
    limit: "the agent's maxSockets",
    hasMoved() {
      const before = place;
      place = queue.indexOf(outgoing);
      return place < before;
    },
  });
  const leave = (): void => {
    waiting = false;
    packet.set(queueKey, undefined);
  };
  outgoing.once("socket", () => {
    if (!waiting) return;
    leave();
    progress();
  });
  onCancel(() => {
    if (!waiting) return;
    leave();
    packet.set(mayHaveArrivedKey, packet.get(mayHaveArrivedKey) ?? false);
  });
}
