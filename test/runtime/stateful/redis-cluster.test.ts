import { Cluster, Redis } from "ioredis";
import { createCluster, createSentinel } from "redis";
import { redisStore } from "../../../src/runtime/stateful.js";
import {
  describeRedis,
  startRedis,
  startRedisCluster,
} from "../../support/redis.js";
import { managerTests } from "./manager.js";

const host = "127.0.0.1";
let stores = 0;
const prefix = () => ({ prefix: `test${stores++}:` });

describeRedis("a Redis Cluster", () => {
  const libraries = ["node-redis", "ioredis"];
  const clients = {};
  let cluster;
  beforeAll(async () => {
    cluster = await startRedisCluster();
    const [{ url, port }] = cluster.nodes;
    clients["node-redis"] = createCluster({ rootNodes: [{ url }] });
    await clients["node-redis"].connect();
    clients["ioredis"] = new Cluster([{ host, port }]);
    await clients["ioredis"].ping();
  });
  afterAll(async () => {
    clients["node-redis"]?.destroy();
    clients["ioredis"]?.disconnect();
    await cluster?.kill();
  });
  /** The slots of these names lie on the first, second and third node. */
  const keys = ["b", "c", "a"].map((space) => ({ space, id: "1" }));

  describe.each(libraries)("through %s", (library) => {
    managerTests(() => redisStore(clients[library], prefix()));

    test("each command goes straight to the node that has its keys", async () => {
      const options = prefix();
      const store = redisStore(clients[library], options);
      for (const node of cluster.nodes) node.command("config resetstat");
      for (const key of keys) await store.create(key, key.space, Infinity);
      for (const key of keys) await store.add(key.space, Date.now() + 60_000);
      for (const [at, node] of cluster.nodes.entries()) {
        const name = `${options.prefix}1:{${keys[at].space}}:state:1`;
        expect(node.command("info errorstats")).not.toContain("MOVED");
        expect(node.command(`get ${name}`).trim()).toBe(keys[at].space);
      }
    });
  });

  test("a nonce is new to one client only, on whichever node", async () => {
    const caches = libraries.map((it) => redisStore(clients[it]));
    for (const nonce of "abcdefgh") {
      const added = caches.map((it) => it.add(nonce, Date.now() + 60_000));
      expect((await Promise.all(added)).sort()).toEqual([false, true]);
    }
  });

  test.each(libraries)(
    "a silent node fails only its own instances, through %s",
    async (library) => {
      const store = redisStore(clients[library], {
        ...prefix(),
        timeoutMs: 500,
      });
      for (const key of keys) await store.create(key, "x", Infinity);
      cluster.nodes[2].signal("SIGSTOP");
      try {
        await expect(store.read(keys[2])).rejects.toMatchObject({
          code: "TIMEOUT",
        });
        expect(await store.read(keys[0])).toBe("x");
      } finally {
        cluster.nodes[2].signal("SIGCONT");
      }
    },
  );
});

describeRedis("a Redis Sentinel", () => {
  let master, sentinel;
  beforeAll(async () => {
    master = await startRedis();
    const config = `sentinel monitor main ${host} ${master.port} 1\n`;
    sentinel = await startRedis({ config, sentinel: true });
  });
  afterAll(() => Promise.all([sentinel?.kill(), master?.kill()]));

  test("leads both clients to the same instances", async () => {
    const nodes = [{ host, port: sentinel.port }];
    const ioredis = new Redis({ name: "main", sentinels: nodes });
    const nodeRedis = createSentinel({
      name: "main",
      sentinelRootNodes: nodes,
    });
    try {
      await nodeRedis.connect();
      const key = { space: "s", id: "1" };
      await redisStore(nodeRedis).create(key, "x", Infinity);
      expect(await redisStore(ioredis).read(key)).toBe("x");
    } finally {
      ioredis.disconnect();
      await nodeRedis.destroy();
    }
  });
});
