import { spawn } from "node:child_process";
import { once } from "node:events";
import { setImmediate } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { jest } from "@jest/globals";
import { Redis } from "ioredis";
import { createClient } from "redis";
import { withReference } from "../../../src/runtime/index.js";
import { wsSecurity } from "../../../src/runtime/security.js";
import { redisStore } from "../../../src/runtime/stateful.js";
import { describeRedis, startRedis } from "../../support/redis.js";
import { stall } from "../../support/stall.js";
import {
  cleanups,
  client,
  listen,
  serve,
  until,
  wsdl,
} from "../addressing/counter.js";
import { managerTests } from "./manager.js";
import { tallies } from "./tally.js";

function gate() {
  let open;
  const opened = new Promise((resolve) => (open = resolve));
  return { open, opened };
}

/** Fakes the timer that renews a lock, and leaves those that sockets need. */
function fakeIntervals() {
  jest.useFakeTimers({
    doNotFake: [
      "Date",
      "hrtime",
      "nextTick",
      "performance",
      "queueMicrotask",
      "setImmediate",
      "clearImmediate",
      "setTimeout",
      "clearTimeout",
    ],
  });
}
afterEach(() => jest.useRealTimers());

describeRedis("a manager on Redis", () => {
  let server, nodeRedis, ioredis;
  let stores = 0;
  const prefix = () => ({ prefix: `test${stores++}:` });
  beforeAll(async () => {
    server = await startRedis();
    ioredis = new Redis(server.url).on("error", () => {});
    nodeRedis = createClient({ url: server.url }).on("error", () => {});
    await nodeRedis.connect();
  });
  afterAll(async () => {
    ioredis?.disconnect();
    nodeRedis?.destroy();
    await server?.kill();
  });

  describe("node-redis", () =>
    managerTests(() => redisStore(nodeRedis, prefix())));
  describe("ioredis", () => managerTests(() => redisStore(ioredis, prefix())));

  test("a nonce is new to one client only, until it expires", async () => {
    const caches = [redisStore(nodeRedis), redisStore(ioredis)];
    const add = (key, ms) =>
      Promise.all(caches.map((it) => it.add(key, Date.now() + ms)));
    expect((await add("a", 60_000)).sort()).toEqual([false, true]);
    const lifetime = await ioredis.pttl("wsimport:1:nonce:a");
    expect(lifetime).toBeGreaterThan(0);
    expect(lifetime).toBeLessThanOrEqual(60_000);
    await ioredis.pexpire("wsimport:1:nonce:a", 0);
    expect((await add("a", 60_000)).sort()).toEqual([false, true]);
  });

  test("a message that one endpoint took is a replay to another", async () => {
    const [first, second] = await Promise.all(
      [nodeRedis, ioredis].map((redis) => {
        const nonceCache = redisStore(redis);
        const security = wsSecurity({ passwordOf: () => "p", nonceCache });
        return serve({}, { features: [security] });
      }),
    );
    const recorder = await listen();
    const usernameToken = { username: "ann", password: "p", digest: true };
    const features = [wsSecurity({ usernameToken })];
    await client({ endpoint: recorder.url, features }).bump(1);
    const [{ body }] = recorder.received;
    const init = {
      method: "POST",
      headers: { "Content-Type": "text/xml" },
      body,
    };
    expect((await fetch(first.url, init)).status).toBe(202);
    expect((await fetch(second.url, init)).status).toBe(500);
  });

  test("each time-out's callback runs in one manager", async () => {
    const [shared, seen] = [prefix(), []];
    const [{ manager, Tally }] = [nodeRedis, ioredis].map((redis) => {
      const made = tallies({
        store: redisStore(redis, shared),
        address: "http://127.0.0.1/counter",
        timeoutMs: 30,
        onTimeout: (tally) => setImmediate(void seen.push(tally.total)),
      });
      cleanups.push(made.manager.dispose);
      return made;
    });
    const totals = [0, 1, 2, 3, 4, 5, 6, 7];
    for (const total of totals) await manager.export(new Tally(total));
    const left = () => ioredis.keys(`${shared.prefix}*[^n]:[0-9a-f]*`);
    await until(async () => (await left()).length === 0);
    expect(seen.sort()).toEqual(totals);
  });

  test("a slow call renews its lock, and one that lost it stores nothing", async () => {
    const options = { ...prefix(), leaseMs: 600_000 };
    const [entered, release, renewed] = [gate(), gate(), gate()];
    const store = redisStore(ioredis, options);
    const renew = (...args) => store.renew(...args).then(renewed.open);
    const during = () => (entered.open(), release.opened);
    const slow = await serve(
      tallies({ store: { ...store, renew } }, during).manager,
    );
    const other = await serve(tallies({ store }).manager);
    const reference = await client({ endpoint: slow.url }).open(0);
    const via = ({ url }) =>
      client(withReference(reference, { endpoint: url }));
    fakeIntervals();
    const lost = via(slow)
      .add(1)
      .catch((error) => error);
    await entered.opened;
    const locks = await ioredis.keys(`${options.prefix}*:lock:*`);
    await ioredis.pexpire(locks[0], 100_000);
    jest.advanceTimersByTime(200_000);
    await renewed.opened;
    expect(await ioredis.pttl(locks[0])).toBeGreaterThan(100_000);
    expect(await ioredis.del(locks)).toBe(1);
    expect(await via(other).add(5)).toBe(5);
    release.open();
    expect((await lost).code).toBe("SOAP_FAULT");
    expect(slow.errors[0].message).toContain("was not stored");
    expect(await via(other).add(0)).toBe(5);
  });

  test("a change that reaches Redis after its call has failed is dropped", async () => {
    const store = redisStore(ioredis, { ...prefix(), timeoutMs: 300 });
    const { manager } = tallies({ store }, () => server.signal("SIGSTOP"));
    const { url } = await serve(manager);
    const reference = await client({ endpoint: url }).open(0);
    try {
      await expect(client(withReference(reference)).bump(1)).rejects.toThrow(
        "Internal",
      );
    } finally {
      server.signal("SIGCONT");
    }
    await ioredis.ping();
    expect((await manager.resolve(reference)).total).toBe(0);
  });

  test.each([
    ["node-redis", () => nodeRedis],
    ["ioredis", () => ioredis],
  ])(
    "a process that was busy does not blame Redis, through %s",
    async (_, redis) => {
      const store = redisStore(redis(), { ...prefix(), timeoutMs: 300 });
      const key = { space: "s", id: "1" };
      await store.create(key, "x", Infinity);
      // node-redis has yet to write these commands, and ioredis has their answers waiting.
      const replies = Promise.all([
        store.read(key),
        store.add("n", Date.now() + 60_000),
      ]);
      stall(400);
      expect(await replies).toEqual(["x", true]);
      expect(await store.remove(key)).toBe(true);
    },
  );

  test("a client with no listener for errors outlives Redis, and its error is the cause", async () => {
    const own = await startRedis();
    const redis = await createClient({ url: own.url }).connect();
    cleanups.push(() => (redis.destroy(), own.kill()));
    const [store] = Array.from({ length: 20 }, () =>
      redisStore(redis, { timeoutMs: 50 }),
    );
    expect(redis.listenerCount("error")).toBe(1);
    const reconnecting = new Promise((resolve) =>
      redis.once("reconnecting", resolve),
    );
    await own.kill();
    await reconnecting;
    await expect(store.read({ space: "s", id: "1" })).rejects.toMatchObject({
      code: "TIMEOUT",
      message: expect.stringContaining("Its client reported: "),
      cause: expect.anything(),
    });
  });

  describe("two processes", () => {
    const script = fileURLToPath(new URL("process.ts", import.meta.url));
    let first, second, reference;
    const via = ({ url }) =>
      client(withReference(reference, { endpoint: url }));

    function start(library) {
      const args = ["--import", "tsx", script, library, server.url, wsdl];
      const child = spawn(process.execPath, args);
      const started = { child, output: "", closed: once(child, "close") };
      started.ready = new Promise((resolve, reject) => {
        for (const stream of [child.stdout, child.stderr])
          stream.on("data", (chunk) => {
            started.url = /READY (\S+)\n/.exec((started.output += chunk))?.[1];
            if (started.url) resolve(undefined);
          });
        started.closed.then(() => reject(new Error(started.output)));
      });
      return started;
    }
    beforeAll(async () => {
      [first, second] = ["redis", "ioredis"].map(start);
      await Promise.all([first.ready, second.ready]);
    });
    afterAll(async () => {
      for (const { child, closed } of [first, second]) {
        child.kill();
        await closed;
      }
    });

    test("lose no update", async () => {
      reference = await client({ endpoint: first.url }).open(0);
      const counters = [via(first), via(second)];
      const totals = await Promise.all(
        Array.from({ length: 100 }, (_, at) => counters[at % 2].add(1)),
      );
      expect(totals.sort((a, b) => a - b)).toEqual(
        Array.from({ length: 100 }, (_, at) => at + 1),
      );
    });

    test("fault while Redis is down, acknowledge nothing, and recover", async () => {
      await server.kill();
      // Were each to wait out the store's time limit in turn, this would pass first.
      const options = { timeoutMs: 8000 };
      const calls = [first, second].flatMap((it) => [
        ...Array.from({ length: 20 }, () => via(it).add(1, options)),
        via(it).bump(1, options),
        via(it).open(1, options),
      ]);
      const outcomes = await Promise.allSettled(calls);
      expect(new Set(outcomes.map((it) => it.reason?.code))).toEqual(
        new Set(["SOAP_FAULT"]),
      );
      await server.start();
      for (const it of [first, second]) {
        const counter = via(it);
        await until(() => counter.add(0).catch(() => {}));
        expect(await counter.add(0)).toBe(100);
      }
    });

    test("go on with all acknowledged state when one is killed in a call", async () => {
      await via(first).bump(11);
      const doomed = via(first)
        .add(1000)
        .catch((error) => error.code);
      while (!first.output.includes("HOLDING"))
        await once(first.child.stdout, "data");
      first.child.kill("SIGKILL");
      expect(await doomed).toBe("CONNECTION_FAILED");
      expect(await via(second).add(1)).toBe(112);
    });
  });
});
