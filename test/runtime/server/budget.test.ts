import { setTimeout as sleep } from "node:timers/promises";
import { gzipSync } from "node:zlib";
import { mtom, retry } from "../../../src/runtime/index.js";
import { BytePool } from "../../../src/runtime/server/byte-pool.js";
import { publish, tcp } from "../../../src/runtime/tcp.js";
import { closeClient, DataHandler } from "../../../src/runtime/index.js";
import { loadContract } from "../../../src/contract/load.js";
import { contractClient, contractEndpoint } from "../../../src/toolbox/run.js";
import { shopClient } from "../client/shop.js";
import { echo, gate, head, post, published, rawSocket, shop } from "./shop.js";

const TEXT = "a".repeat(400_000);
const BUDGET = { maxBytesInFlight: 1_000_000 };
const times = (count, call) => Promise.all(Array.from({ length: count }, call));

/** A slow method that notes how many calls were in it at once. */
function counting() {
  let running = 0;
  const service = {
    most: 0,
    async echo() {
      service.most = Math.max(service.most, ++running);
      await sleep(20);
      running--;
      return { text: "done" };
    },
  };
  return service;
}

/** An endpoint whose budget is filled by a large call, until `held` opens. */
async function full(options = {}) {
  const [begun, held, ran] = [gate(), gate(), []];
  const { endpoint, errors } = shop(
    {
      async echo({ text }) {
        ran.push(text.length);
        if (text.length > 1000) await (begun.open(), held);
        return { text: "done" };
      },
    },
    { maxBytesInFlight: 100_000, ...options },
  );
  const first = post(endpoint, echo(TEXT));
  await begun;
  return { endpoint, errors, held, ran, first };
}

async function* chunked() {
  const body = Buffer.from(echo(TEXT));
  for (let at = 0; at < body.length; at += 50_000) {
    yield body.subarray(at, at + 50_000);
    await sleep(1);
  }
}
const multipart = `--b\r\nContent-Type: text/xml\r\n\r\n${echo(TEXT)}\r\n--b--\r\n`;

describe.each(["fetch", "publish"])("under %s", (host) => {
  test.each([
    ["plain", () => echo(TEXT), {}],
    ["gzipped", () => gzipSync(echo(TEXT)), { "content-encoding": "gzip" }],
    ["chunked", chunked, {}],
    [
      "multipart",
      () => multipart,
      { "content-type": "multipart/related; boundary=b" },
    ],
  ])(
    "large %s requests take turns, and all are answered",
    async (_, body, headers) => {
      const service = counting();
      const { endpoint } = shop(service, BUDGET);
      const target =
        host === "fetch" ? endpoint : (await published(endpoint)).url;
      const replies = await times(12, () => post(target, body(), headers));
      expect(replies.map((it) => it.status)).toEqual(Array(12).fill(200));
      expect(service.most).toBeLessThanOrEqual(3);
    },
  );
});

test("large requests take turns over SOAP/TCP", async () => {
  const service = counting();
  const { endpoint } = shop(service, BUDGET);
  const server = await publish("vnd.sun.ws.tcp://127.0.0.1:0/shop", endpoint);
  const client = shopClient({ endpoint: server.url, features: [tcp()] });
  const replies = await times(8, () => client.echo({ text: TEXT }));
  await closeClient(client);
  await server.close();
  expect(replies).toEqual(Array(8).fill({ text: "done" }));
  expect(service.most).toBeLessThanOrEqual(3);
});

test("a small call passes a full budget, and a large one gets 503 without running", async () => {
  const { endpoint, errors, held, ran, first } = await full({ timeoutMs: 200 });
  const waiting = post(endpoint, echo(TEXT));
  expect((await post(endpoint, echo())).status).toBe(200);
  const { status, headers, code, reason } = await waiting;
  expect([status, headers.get("retry-after"), code]).toEqual([
    503,
    "1",
    "Server",
  ]);
  expect(reason).toMatch(/maxBytesInFlight.*not run/);
  held.open();
  await first;
  expect((await post(endpoint, echo(TEXT))).status).toBe(200);
  expect([ran, errors]).toEqual([[400_000, 2, 400_000], []]);
});

test("retry() sends a refused call again, though it is not idempotent", async () => {
  const { endpoint, held, ran } = await full({ timeoutMs: 1000 });
  const waits = [];
  const onRetry = (error, _, ms) => (
    waits.push([error.status, ms]),
    held.open()
  );
  const client = shopClient({
    endpoint: (await published(endpoint)).url,
    features: [retry({ onRetry })],
  });
  expect(await client.echo({ text: TEXT })).toEqual({ text: "done" });
  expect([waits, ran.length]).toEqual([[[503, 1000]], 2]);
});

test("a caller that leaves the queue is not run", async () => {
  const { endpoint, held, ran } = await full();
  const caller = new AbortController();
  const reply = endpoint.fetch(
    new Request("http://shop.test/shop", {
      method: "POST",
      body: echo(TEXT),
      headers: { "content-type": "text/xml" },
      signal: caller.signal,
    }),
  );
  await sleep(20);
  caller.abort();
  expect((await reply).status).toBe(503);
  held.open();
  await endpoint.dispose();
  expect(ran).toHaveLength(1);
});

test("a sender that stalls with the budget overdrawn holds up no call", async () => {
  const { endpoint } = shop(counting(), BUDGET);
  const { url } = await published(endpoint);
  const { socket } = await rawSocket(url);
  await new Promise((sent) =>
    socket.write(head(5e6) + " ".repeat(1_200_000), sent),
  );
  await sleep(50);
  const replies = await Promise.all([post(url, echo()), post(url, echo(TEXT))]);
  socket.destroy();
  expect(replies.map((it) => it.status)).toEqual([200, 200]);
});

describe("attachments", () => {
  async function vault(service) {
    const { contract } = await loadContract("fixtures/vault/vault.wsdl");
    const endpoint = contractEndpoint(
      contract,
      "Port11",
      { drop() {}, ...service },
      BUDGET,
    );
    const { url } = await published(endpoint);
    return contractClient(contract, "Port11", {
      endpoint: url,
      features: [mtom()],
    });
  }

  test("that stream are not charged, whatever their size", async () => {
    const together = gate();
    let count = 0;
    const client = await vault({
      async echo({ file }) {
        let size = 0;
        for await (const chunk of file[0].stream()) size += chunk.length;
        if (++count === 4) together.open();
        await together;
        return { text: String(size) };
      },
    });
    const file = [DataHandler.from(new Uint8Array(3e6))];
    const replies = await times(4, () => client.echo({ file }));
    expect(replies.map((it) => it.text)).toEqual(Array(4).fill("3000000"));
  });

  test("that are read as bytes take turns", async () => {
    const service = counting();
    const client = await vault(service);
    await times(8, () => client.echo({ bytes: [new Uint8Array(2e6)] }));
    expect(service.most).toBe(1);
  });
});

test("a pool serves in order, and lets one holder overdraw", () => {
  const pool = new BytePool(10);
  const [a, b, c, d] = [{}, {}, {}, {}];
  const granted = [];
  expect([pool.tryTake(a, 8), pool.tryTake(b, 8), pool.tryTake(c, 8)]).toEqual([
    true,
    true,
    false,
  ]);
  pool.enqueue(c, 8, () => granted.push("c"));
  pool.enqueue(d, 1, () => granted.push("d"));
  expect(pool.tryTake(b, 100)).toBe(true);
  pool.release(b, 108);
  expect(granted).toEqual(["c"]);
  pool.release(a, 8);
  expect(granted).toEqual(["c", "d"]);
});
