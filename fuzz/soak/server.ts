// Does with each call what its text, or its X-Soak header, asks for.
import { subscribe } from "node:diagnostics_channel";
import { once } from "node:events";
import type { IncomingMessage } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import { problem, read } from "./gauge.js";
import {
  DataHandler,
  SoapFault,
  WebServiceError,
} from "../../src/runtime/index.js";
import type { Context } from "../../src/runtime/index.js";
import { publish } from "../../src/runtime/node.js";
import type { PublishedEndpoint } from "../../src/runtime/node.js";
import { contractEndpoint } from "../../src/toolbox/run.js";
import { contract, data, PLANNED, security, SPILLING_BYTES } from "./shared.js";
import type { Box } from "./shared.js";

subscribe("http.server.request.start", (event) => {
  const { request } = event as { request: IncomingMessage };
  const { socket, headers } = request;
  const wish = headers["x-soak"];
  if (wish === "reset") socket.resetAndDestroy();
  if (wish !== "reset later") return;
  const before = socket.bytesWritten;
  const watch = setInterval(() => {
    if (socket.destroyed) clearInterval(watch);
    else if (socket.bytesWritten > before) socket.resetAndDestroy();
  }, 2);
});

let counted = 0;

const service = {
  async echo(box: Box, { signal }: Context): Promise<Box> {
    switch (box.text) {
      case "fault":
        throw Object.assign(new SoapFault("No.", { detail: box }), {
          name: contract.faults[0]!.name,
        });
      case "throw":
        throw new Error(PLANNED);
      case "wait":
        if (!signal.aborted) await once(signal, "abort");
        return box;
      case "last first": {
        const file = [];
        for (const it of box.file!.toReversed())
          file.unshift(DataHandler.from(await it.bytes()));
        return { file };
      }
      case "slow":
        await sleep(200);
        // Reading the input after the wait keeps it alive, as a real method would.
        return { text: box.text };
      case "count":
        await sleep(counted++ % 10);
        return box;
      case "ignore":
        return {};
      case "download":
        return { file: [data(SPILLING_BYTES), data(100)] };
      case "fail midway":
        return { file: [data(SPILLING_BYTES, "fail")] };
      case "stall midway":
        return { file: [data(SPILLING_BYTES, signal)] };
      default:
        return box;
    }
  },
  drop() {},
};

function onError(error: unknown): void {
  const isPlanned = String(error).includes(PLANNED);
  if (!isPlanned && !(error instanceof WebServiceError))
    problem(`onError: ${error}`);
}

const endpointAt = (port: string, options = {}) =>
  contractEndpoint(contract, port, service, {
    onError,
    minBytesPerSecond: 0,
    ...options,
  });
const endpoints = {
  soap11: endpointAt("Port11"),
  soap12: endpointAt("Port12"),
  impatient: endpointAt("Port11", { timeoutMs: 50 }),
  signed: endpointAt("Port11", { features: [security()] }),
  restarting: endpointAt("Port11"),
};
const published = new Map<string, PublishedEndpoint>();
for (const [name, endpoint] of Object.entries(endpoints))
  published.set(name, await publish("http://127.0.0.1:0/vault", endpoint));

async function restart(): Promise<void> {
  const old = published.get("restarting")!;
  await old.close();
  await endpoints.restarting.dispose();
  endpoints.restarting = endpointAt("Port11");
  published.set("restarting", await publish(old.url, endpoints.restarting));
}

process.on("message", async (wish) => {
  if (wish === "restart") return restart().then(() => process.send!(0));
  if (wish === "count") {
    process.send!(counted);
    counted = 0;
    return;
  }
  if (wish === "close") {
    for (const it of published.values()) await it.close();
    for (const it of Object.values(endpoints)) await it.dispose();
  }
  process.send!(await read());
});
process.on("disconnect", () => process.exit());
process.send!(
  Object.fromEntries([...published].map(([name, { url }]) => [name, url])),
);
