import { once } from "node:events";
import { Agent, request } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import { closeClient, retry, SoapFault } from "../../../src/runtime/index.js";
import { publish, tcp } from "../../../src/runtime/tcp.js";
import { shopClient } from "../client/shop.js";
import { echo, gate, head, post, published, rawSocket, shop } from "./shop.js";

const TCP = "vnd.sun.ws.tcp://127.0.0.1:0/shop";
const HTTP = "http://127.0.0.1:0/shop";

test("close() under keep-alive load resets nobody", async () => {
  let ran = 0;
  const loaded = gate();
  const { endpoint } = shop({
    async echo(input) {
      if (++ran === 300) loaded.open();
      await sleep(ran % 5);
      return input;
    },
  });
  const server = await published(endpoint);
  const agent = new Agent({ keepAlive: true });
  const call = () =>
    new Promise((resolve) => {
      const headers = { "content-type": "text/xml" };
      request(server.url, { method: "POST", agent, headers }, (reply) =>
        reply.resume().on("end", () => resolve(reply.statusCode)),
      )
        .on("error", (error) => resolve(error.code))
        .end(echo());
    });
  let answered = 0;
  const callers = Array.from({ length: 100 }, async () => {
    for (;;) {
      const outcome = await call();
      if (outcome === 200) answered++;
      else if (outcome !== 503) return outcome;
    }
  });
  await loaded;
  await server.close();
  expect(new Set(await Promise.all(callers))).toEqual(
    new Set(["ECONNREFUSED"]),
  );
  expect(answered).toBe(ran);
});

test("calls in flight, pipelined too, are answered, and the last ends the connection", async () => {
  const [both, held] = [gate(), gate()];
  let count = 0;
  const { endpoint } = shop({
    echo: (input) => (++count === 2 && both.open(), held.then(() => input)),
  });
  const server = await published(endpoint);
  const { socket, received } = await rawSocket(server.url);
  socket.write((head(echo().length) + echo()).repeat(2));
  await both;
  const closed = server.close();
  const { status, headers } = await post(server.url, echo());
  held.open();
  await closed;
  expect([
    status,
    headers.get("retry-after"),
    headers.get("connection"),
  ]).toEqual([503, "1", "close"]);
  expect((await received).match(/HTTP\/1.1 \d+|Connection: \S+/g)).toEqual([
    "HTTP/1.1 200",
    "Connection: keep-alive",
    "HTTP/1.1 200",
    "Connection: close",
  ]);
});

test.each([HTTP, TCP])(
  "closeTimeoutMs cuts a call that never ends: %s",
  async (url) => {
    const [begun, aborted] = [gate(), gate()];
    const { endpoint } = shop({
      echo(_, { signal }) {
        signal.addEventListener("abort", aborted.open);
        begun.open();
        return gate();
      },
    });
    const server = await publish(url, endpoint, { closeTimeoutMs: 50 });
    const client = shopClient({ endpoint: server.url, features: [tcp()] });
    const call = client.echo({ text: "a" }).catch((error) => error.code);
    await begun;
    await server.close();
    await aborted;
    expect(await call).toBe("CONNECTION_FAILED");
  },
);

test("a closing SOAP/TCP endpoint says that the call was not run", async () => {
  const { endpoint } = shop();
  const server = await publish(TCP, endpoint);
  const other = await publish(`${server.url}2`, endpoint);
  const client = shopClient({ endpoint: server.url, features: [tcp()] });
  await client.echo({ text: "a" });
  await server.close();
  await expect(client.echo({ text: "a" })).rejects.toThrow("was not run");
  await closeClient(client);
  await other.close();
});

test("retry() carries SOAP/TCP calls over a restart, and none runs twice", async () => {
  const [loaded, ran] = [gate(), []];
  const { endpoint } = shop({
    echo: (input) => (ran.push(input.text) === 60 && loaded.open(), input),
  });
  const server = await publish(TCP, endpoint);
  const features = [tcp(), retry({ attempts: 10, delayMs: 20 })];
  const client = shopClient({ endpoint: server.url, features });
  let sent = 0;
  let restarted = false;
  const callers = Array.from({ length: 20 }, async () => {
    while (!restarted) await client.echo({ text: String(sent++) });
  });
  await loaded;
  await server.close();
  const next = await publish(server.url, endpoint);
  restarted = true;
  await Promise.all(callers);
  await closeClient(client);
  await next.close();
  expect([ran.length, new Set(ran).size]).toEqual([sent, sent]);
});

test("retry() carries a call that is not idempotent over a restart", async () => {
  const [begun, held, ran, failures] = [gate(), gate(), [], []];
  const { endpoint } = shop({
    echo: (input) => (
      ran.push(input.text),
      begun.open(),
      held.then(() => input)
    ),
  });
  const server = await published(endpoint);
  const first = post(server.url, echo("first"));
  await begun;
  const closed = server.close();
  function onRetry(error) {
    failures.push(error.status ?? error.cause.code);
    held.open();
    if (!error.status) void closed.then(() => published(endpoint, server.url));
  }
  const client = shopClient({
    endpoint: server.url,
    features: [retry({ onRetry, attempts: 5 })],
  });
  expect(await client.echo({ text: "second" })).toEqual({ text: "second" });
  await first;
  expect([...new Set(failures)]).toEqual([503, "ECONNREFUSED"]);
  expect(ran).toEqual(["first", "second"]);
});

test("an endpoint that is published while another closes keeps the server", async () => {
  const { endpoint } = shop();
  const server = await published(endpoint);
  const closed = server.close();
  await new Promise(setImmediate);
  const next = await published(endpoint, server.url);
  await closed;
  expect((await post(next.url, echo())).status).toBe(200);
});

test("idleTimeoutMs sets how long a connection is kept", async () => {
  const { url } = await published(shop().endpoint, HTTP, {
    idleTimeoutMs: 75_000,
  });
  const { socket } = await rawSocket(url);
  socket.write(head(echo().length) + echo());
  expect(String(await once(socket, "data"))).toContain(
    "Keep-Alive: timeout=75",
  );
  socket.destroy();
});

test.each([1, 2])(
  "a disposed endpoint's refusal is a SoapFault after %d tries",
  async (attempts) => {
    const { endpoint } = shop();
    const { url } = await published(endpoint);
    await endpoint.dispose();
    const waits = [];
    const onRetry = (error, _, ms) => void waits.push([error.status, ms]);
    const features = attempts > 1 ? [retry({ attempts, onRetry })] : [];
    const client = shopClient({ endpoint: url, features });
    const error = await client.echo({ text: "a" }).catch((it) => it);
    expect(error).toBeInstanceOf(SoapFault);
    expect([error.status, error.reason, waits]).toEqual([
      503,
      expect.stringContaining("safe to send again"),
      Array(attempts - 1).fill([503, 1000]),
    ]);
  },
);
