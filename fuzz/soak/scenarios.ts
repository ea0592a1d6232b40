import { ok, strictEqual } from "node:assert";
import { setTimeout as sleep } from "node:timers/promises";
import { closeClient, mtom } from "../../src/runtime/index.js";
import type { CallOptions } from "../../src/runtime/index.js";
import { contractClient } from "../../src/toolbox/run.js";
import type { UntypedClient } from "../../src/toolbox/run.js";
import type { Random } from "../random.js";
import { contract, data, isData, security, SPILLING_BYTES } from "./shared.js";
import type { Box, Urls } from "./shared.js";

/** Its share of the calls, the codes that it may end with, and the call. */
type Scenario = [weight: number, outcomes: string, run: () => Promise<unknown>];

export function scenariosFor(
  { soap11: url11, soap12: url12, impatient, signed }: Urls,
  random: Random,
) {
  const connect = (port: string, endpoint = url11, features = [mtom()]) =>
    contractClient(contract, port, { endpoint, features, proxy: false });
  const plain = [connect("Port11", url11, []), connect("Port12", url12, [])];
  const binary = [connect("Port11"), connect("Port12", url12)];
  const signing = connect("Port11", signed, [security()]);
  // One signal for many calls shows a listener that stays behind.
  const { signal } = new AbortController();
  const echo = (clients: UntypedClient[], box: Box, options?: CallOptions) =>
    clients[random(clients.length)]!.echo!(box, options) as Promise<Box>;
  const files = () => [data(SPILLING_BYTES), data(100)];

  async function readBackwards({ file }: Box): Promise<void> {
    ok(isData(await file![1]!.bytes(), 100));
    ok(isData(await file![0]!.bytes(), SPILLING_BYTES));
  }
  const readFirst = ({ file }: Box) => file![0]!.bytes();

  /** The signal fires at a random moment, and at the latest when `use` is done. */
  async function aborting(
    withinMs: number,
    use: (signal: AbortSignal) => Promise<unknown>,
  ): Promise<void> {
    const controller = new AbortController();
    const abort = () => controller.abort();
    if (withinMs) void sleep(random(withinMs)).then(abort);
    await use(controller.signal).finally(abort);
  }
  const header = (wish: string) => ({ httpHeaders: { "X-Soak": wish } });
  const stalled = (signal: AbortSignal) => ({
    text: "last first",
    file: [data(SPILLING_BYTES, signal), data(100)],
  });

  let serial = 0;
  let sharing = 0;
  const scenarios: Record<string, Scenario> = {
    echo: [
      6700,
      "OK",
      async () => {
        const text = `é ${serial++}`;
        // Node warns of more than ten listeners.
        const options = sharing++ < 4 ? { signal } : {};
        const reply = await echo(plain, { text }, options).finally(
          () => sharing--,
        );
        strictEqual(reply.text, text);
      },
    ],
    signed: [
      200,
      "OK",
      async () => strictEqual((await echo([signing], { text: "é" })).text, "é"),
    ],
    "one-way": [500, "OK", () => plain[0]!.drop!({ text: "a" })],
    "declared fault": [600, "SOAP_FAULT", () => echo(plain, { text: "fault" })],
    "method throws": [400, "SOAP_FAULT", () => echo(plain, { text: "throw" })],
    "small attachment": [
      500,
      "OK",
      async () =>
        ok(
          isData(
            await readFirst(await echo(binary, { file: [data(2000)] })),
            2000,
          ),
        ),
    ],
    abort: [
      300,
      "ABORTED",
      () => aborting(20, (signal) => echo(plain, { text: "wait" }, { signal })),
    ],
    "abort racing the reply": [
      300,
      "OK ABORTED",
      () => aborting(20, (signal) => echo(plain, { text: "a" }, { signal })),
    ],
    "time-out": [
      150,
      "TIMEOUT",
      () => echo(plain, { text: "wait" }, { timeoutMs: 10 }),
    ],
    reset: [200, "CONNECTION_FAILED", () => echo(plain, {}, header("reset"))],
    "own client": [
      50,
      "OK",
      async () => {
        const client = connect("Port11");
        await echo([client], {}).finally(() => closeClient(client));
      },
    ],
    "both sides spill": [
      15,
      "OK",
      () =>
        echo(binary, { text: "last first", file: files() }).then(readBackwards),
    ],
    "upload ignored": [
      10,
      "OK",
      () => echo(binary, { text: "ignore", file: files() }),
    ],
    "upload meets a fault": [
      10,
      "SOAP_FAULT",
      () => echo(binary, { text: "throw", file: files() }),
    ],
    "upload's source fails": [
      10,
      "CALL_FAILED",
      () =>
        echo(binary, {
          text: "last first",
          file: [data(SPILLING_BYTES, "fail"), data(100)],
        }),
    ],
    "upload aborted": [
      10,
      "ABORTED",
      () =>
        aborting(300, (signal) => echo(binary, stalled(signal), { signal })),
    ],
    "upload stalls": [
      5,
      "SOAP_FAULT HTTP_ERROR CONNECTION_FAILED",
      () =>
        aborting(0, (signal) =>
          echo([binary[0]!], stalled(signal), { endpoint: impatient }),
        ),
    ],
    "download aborted": [
      10,
      "OK ABORTED",
      () =>
        aborting(300, (signal) =>
          echo(binary, { text: "download" }, { signal }).then(readBackwards),
        ),
    ],
    "download abandoned with a file open": [
      10,
      "OK TIMEOUT",
      async () => {
        const options = { timeoutMs: 1000 };
        const { file } = await echo(binary, { text: "download" }, options);
        await file![1]!.bytes();
      },
    ],
    "download's source fails": [
      10,
      "CONNECTION_FAILED",
      () => echo(binary, { text: "fail midway" }).then(readFirst),
    ],
    "download reset": [
      5,
      "CONNECTION_FAILED",
      () =>
        echo(binary, { text: "stall midway" }, header("reset later")).then(
          readFirst,
        ),
    ],
    "download stalls": [
      5,
      "TIMEOUT",
      () =>
        echo(binary, { text: "stall midway" }, { timeoutMs: 100 }).then(
          readFirst,
        ),
    ],
  };
  const close = () =>
    Promise.all([...plain, ...binary, signing].map(closeClient));
  return { scenarios, close };
}
