import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { root } from "./workspace.js";

const running = new Set<() => Promise<unknown>>();
afterAll(() => Promise.all([...running].map((stop) => stop())));

export const startMock = (args: string[], cwd = root) =>
  startTool("mock", args, cwd);

/** Starts a server of the built command line, and waits for its URLs. */
export async function startTool(command: string, args: string[], cwd = root) {
  const bin = join(root, "bin/wsimport.js");
  const child = spawn(process.execPath, [bin, command, ...args], { cwd });
  const closed = once(child, "close");
  let log = "";
  child.stderr.on("data", (chunk) => (log += chunk));
  async function stop(signal: NodeJS.Signals = "SIGTERM") {
    running.delete(stop);
    child.kill(signal);
    const [status] = await closed;
    return { status, log };
  }
  running.add(stop);
  const printed = await new Promise<string>((resolve, reject) => {
    child.stdout.once("data", (chunk) => resolve(String(chunk)));
    closed.then(
      () => reject(new Error(`The ${command} ended:\n${log}`)),
      reject,
    );
  });
  const urls = printed.match(/^http:\S+/gm);
  return { url: urls[0], urls, printed, stop };
}
