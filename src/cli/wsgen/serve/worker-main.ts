// The process that runs the user's code. It ends when its parent lets go of it.
import { WsimportError } from "../../../documents/diagnostics.js";
import { messageOf } from "../../../runtime/core/errors.js";
import type { WSEndpoint } from "../../../runtime/transport/endpoint.js";
import type { PublishedEndpoint } from "../../../runtime/transport/http/host/node/shared-server.js";
import { publish } from "../../../runtime/transport/http/host/node/publish.js";
import { loadEndpoints } from "./endpoints.js";
import type { Answer, Order } from "./protocol.js";

let endpoints: (readonly [urlPattern: string, endpoint: WSEndpoint])[] = [];
const published: PublishedEndpoint[] = [];

async function obey(order: Order): Promise<Answer> {
  if ("load" in order) {
    endpoints = await loadEndpoints(order.load);
    return { urls: [] };
  }
  for (const [pattern, endpoint] of endpoints) {
    const { origin } = new URL(published[0]?.url ?? order.listen);
    // `publish` gives an endpoint that takes any method the paths below its own too.
    const mounted = pattern.endsWith("/*")
      ? { ...endpoint, httpMethod: "*" }
      : endpoint;
    published.push(
      await publish(origin + pattern.replace(/\/\*$/, ""), mounted),
    );
  }
  return { urls: published.map((it) => String(it.url)) };
}

function failureOf(order: Order, error: unknown): Answer {
  if (error instanceof WsimportError)
    return {
      failure: error.diagnostics
        .map((it) => [it.message, it.hint ?? []].flat().join(" "))
        .join(" "),
    };
  if ("listen" in order)
    return { failure: `Cannot listen at ${order.listen}: ${messageOf(error)}` };
  const detail = error instanceof Error ? error.stack : undefined;
  return {
    failure: `The service failed to load: ${messageOf(error).split("\n")[0]}`,
    detail,
  };
}

process.on("message", (order: Order) => {
  void obey(order)
    .catch((error: unknown) => failureOf(order, error))
    .then((answer) => process.connected && process.send?.(answer));
});
// A terminal or a supervisor signals the parent too, which then disconnects.
for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => {});
process.once("disconnect", () => {
  void Promise.all(published.map((it) => it.close()))
    .then(() => Promise.all(endpoints.map(([, it]) => it.dispose())))
    // The user's timers and pools would keep it alive.
    .finally(() => process.exit(0));
});
