// Calls with many rows between two processes, for tests and benchmarks of size.
import { execFileSync, fork } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { buildSync } from "esbuild";

function securityOptions(folder: string) {
  const line =
    "req -x509 -nodes -newkey rsa:2048 -subj /CN=rows -keyout rows.key -out rows.crt";
  execFileSync("openssl", line.split(" "), { cwd: folder, stdio: "pipe" });
  const [key, certificate] = ["rows.key", "rows.crt"].map((it) =>
    readFileSync(join(folder, it), "utf8"),
  );
  const signed = {
    sign: { key, certificate },
    verify: { certificates: [certificate] },
  };
  const encrypted = (beforeSigning) => ({
    ...signed,
    encrypt: { certificate, beforeSigning },
    decrypt: { key },
  });
  return {
    plain: undefined,
    signed,
    "signed, then encrypted": encrypted(false),
    "encrypted, then signed": encrypted(true),
  };
}

/**
 * Gives a function that runs a client and a server, each in a heap of `heapMiB`,
 * and gives what each has cost. It rejects if either dies, or a reply is wrong.
 */
export function prepareRowsCall(folder: string) {
  const outfile = join(folder, "rows-peer.mjs");
  const entryPoints = [fileURLToPath(new URL("rows-peer.ts", import.meta.url))];
  buildSync({
    entryPoints,
    outfile,
    bundle: true,
    platform: "node",
    format: "esm",
  });
  const securities = securityOptions(folder);

  return async (protection, { rows, heapMiB, echo = false, calls = 1 }) => {
    const children = [];
    const { promise: died, reject } = deferred();
    const start = (url?: string) => {
      const security = securities[protection];
      const child = fork(
        outfile,
        [JSON.stringify({ url, security, rows, echo, calls })],
        {
          execArgv: [`--max-old-space-size=${heapMiB}`],
        },
      );
      children.push(child);
      child.on("exit", (code, signal) => {
        if (code !== 0)
          reject(
            new Error(
              `The ${url ? "client" : "server"} ended with ${signal ?? code}.`,
            ),
          );
      });
      return child;
    };
    const messageOf = (child) =>
      Promise.race([
        died,
        new Promise((resolve) => child.once("message", resolve)),
      ]);
    try {
      const server = start();
      const client = start(await messageOf(server));
      if (calls > 1) server.send(await messageOf(client));
      const sender = await messageOf(client);
      server.send("report");
      return { sender, receiver: await messageOf(server) };
    } finally {
      for (const child of children) child.kill();
    }
  };
}

function deferred() {
  let reject;
  const promise = new Promise((_, fail) => (reject = fail));
  return { promise, reject };
}
