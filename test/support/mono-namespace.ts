// The first process in the network namespace of `startMono`. It starts Mono,
// and runs the client module's functions when the test asks.
import { spawn } from "node:child_process";
import { pathToFileURL } from "node:url";

/** No other program is in this namespace, so any port is free. */
const url = "http://127.0.0.1:8080";
const [module, cwd, program, ...args] = process.argv.slice(2);

const mono = spawn("mono", [program, url, ...args], {
  cwd,
  stdio: ["pipe", "pipe", "inherit"],
});
mono.on("exit", () => process.exit(1));
process.on("disconnect", () => process.exit());
const ready = new Promise<void>((resolve) =>
  mono.stdout.on("data", (chunk) => {
    process.stderr.write(chunk);
    if (chunk.includes("READY")) resolve();
  }),
);
const client = await import(pathToFileURL(module).href);
await ready;

process.on("message", async ({ name, args }) => {
  try {
    process.send({ value: await client[name](url, ...args) });
  } catch (error) {
    // A cloned Error loses its own properties, and a function cannot be cloned.
    const { name, message, stack } = error;
    const own = Object.entries(error).filter(([, it]) => {
      try {
        return (structuredClone(it), true);
      } catch {
        return false;
      }
    });
    process.send({
      error: { ...Object.fromEntries(own), name, message, stack },
    });
  }
});
process.send("ready");
