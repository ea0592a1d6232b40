import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { describeWith } from "./available.js";
import { temporaryFolder } from "./workspace.js";

export const describeRedis = describeWith(
  "redis-server",
  spawnSync("redis-server", ["--version"]).status === 0,
);

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

/** A server of the test's own, which keeps its data when it is killed and started again. */
export async function startRedis({ config = "", sentinel = false } = {}) {
  const port = await freePort();
  const cwd = temporaryFolder({}, "redis");
  writeFileSync(join(cwd, "redis.conf"), config);
  let child, closed;
  async function start() {
    const mode = sentinel ? "--sentinel" : "--appendonly yes --appendfsync no";
    const flags = `redis.conf --bind 127.0.0.1 --port ${port} ${mode}`;
    child = spawn("redis-server", [...flags.split(" "), "--save", ""], { cwd });
    closed = once(child, "close");
    let output = "";
    await new Promise((resolve, reject) => {
      child.stdout.on("data", (chunk) => {
        if (/Ready to accept|\+monitor/.test((output += chunk)))
          resolve(undefined);
      });
      closed.then(() => reject(new Error(output)), reject);
    });
  }
  await start();
  return {
    url: `redis://127.0.0.1:${port}`,
    port,
    start,
    command: (line) =>
      spawnSync("redis-cli", `-h 127.0.0.1 -p ${port} ${line}`.split(" "), {
        encoding: "utf8",
      }).stdout,
    signal: (name) => child.kill(name),
    async kill() {
      child.kill("SIGKILL");
      await closed;
    },
  };
}

/** Three masters, each with a third of the slots. Those that are left go on when one dies. */
export async function startRedisCluster() {
  const nodes = [];
  const kill = () => Promise.all(nodes.map((it) => it.kill()));
  try {
    for (const slots of ["0 5460", "5461 10922", "10923 16383"]) {
      const busPort = await freePort();
      const node = await startRedis({
        config: `cluster-enabled yes\ncluster-port ${busPort}\ncluster-require-full-coverage no\n`,
      });
      node.command(`cluster addslotsrange ${slots}`);
      node.command(`cluster set-config-epoch ${nodes.length + 1}`);
      for (const other of nodes)
        other.command(`cluster meet 127.0.0.1 ${node.port} ${busPort}`);
      nodes.push(node);
    }
    const isWhole = (node) =>
      /state:ok.*slots_ok:16384/s.test(node.command("cluster info"));
    for (let tries = 0; !nodes.every(isWhole); tries++) {
      if (tries === 200) throw new Error("The Redis Cluster did not form.");
      await setTimeout(100);
    }
  } catch (error) {
    await kill();
    throw error;
  }
  return { nodes, kill };
}
