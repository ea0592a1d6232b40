import { Agent } from "node:http";
import { setTimeout } from "node:timers/promises";
import { gzipSync } from "node:zlib";
import { retry } from "../../../src/runtime/index.js";
import { stall } from "../../support/stall.js";
import { caller, host } from "../tcp/kit.js";
import { echoed, failure, platforms, reply, setUpWith } from "./shop.js";

const hi = { text: "hi" };
const timeoutMs = 400;
const busy = () => stall(timeoutMs + 50);
const large = "x".repeat(4_000_000);

describe.each(platforms)("a busy process on %s", (_, create) => {
  const setUp = setUpWith(create);

  test.each([
    ["small", "hi", echoed(), {}],
    ["large", large, echoed(large), {}],
    ["gzipped", large, gzipSync(echoed(large)), { "Content-Encoding": "gzip" }],
  ])("reads a %s reply that came meanwhile", async (_, text, body, headers) => {
    const { client } = await setUp((response) => {
      reply(body, 200, headers)(response);
      setImmediate(busy);
    });
    expect((await client.echo(hi, { timeoutMs })).text.length).toBe(
      text.length,
    );
  });

  test("sends a request that had yet to leave", async () => {
    const { client } = await setUp();
    const call = client.echo(hi, { timeoutMs });
    setImmediate(busy);
    expect(await call).toEqual(hi);
  });

  test("still gives up on a silent server", async () => {
    const { client } = await setUp(() => stall(60));
    expect((await failure(client.echo(hi, { timeoutMs: 50 }))).code).toBe(
      "TIMEOUT",
    );
  });
});

test.each([
  ["small", "hi"],
  ["large", large],
])("a busy process reads a %s reply over SOAP/TCP", async (_, text) => {
  const { url } = await host({ echo: () => (setImmediate(busy), { text }) });
  expect((await caller(url).echo(hi, { timeoutMs })).text.length).toBe(
    text.length,
  );
});

describe("a call that waits for a connection", () => {
  /** Each gives a client with one connection, to a server that answers after `wait`. */
  const transports = [
    [
      "the agent's maxSockets",
      async (wait, options = {}) => {
        const agent = new Agent({ maxSockets: 1, keepAlive: true });
        const answer = (response) =>
          wait().then(() => reply(echoed())(response));
        return (await setUpWith(platforms[0][1])(answer, { agent, ...options }))
          .client;
      },
    ],
    [
      "maxConnections",
      async (wait, options = {}) => {
        const { url } = await host({ echo: () => wait().then(() => hi) });
        return caller(url, { transport: { maxConnections: 1 }, ...options });
      },
    ],
  ];

  test.each(transports)(
    "behind %s has time while the queue moves",
    async (_, connect) => {
      const client = await connect(() => setTimeout(50));
      const calls = Array.from({ length: 12 }, () =>
        client.echo(hi, { timeoutMs }),
      );
      expect((await Promise.all(calls)).map((it) => it.text)).toEqual(
        Array(12).fill("hi"),
      );
    },
  );

  test.each(transports)(
    "behind %s names that limit, and is safe to retry",
    async (limit, connect) => {
      let release, error;
      let served = 0;
      const released = new Promise((resolve) => (release = resolve));
      const onRetry = (it) => ((error ??= it), release());
      const features = [retry({ delayMs: 0, onRetry })];
      const client = await connect(() => (served++, released), { features });
      await Promise.all([client.echo(hi), client.echo(hi, { timeoutMs: 200 })]);
      expect(error.code).toBe("TIMEOUT");
      expect(error.message).toContain(
        `the request was not sent. Raise ${limit}`,
      );
      expect(served).toBe(2);
    },
  );
});
