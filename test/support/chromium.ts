import { spawn, spawnSync } from "node:child_process";
import { EventEmitter, once } from "node:events";
import { describeWith } from "./available.js";
import { temporaryFolder } from "./workspace.js";

const chromium = process.env.CHROMIUM ?? "chromium";
const FLAGS = [
  "--headless",
  "--disable-gpu",
  "--no-first-run",
  // It has no business beyond our server.
  "--disable-quic",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  "--no-proxy-server",
  "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
  ...(process.getuid?.() === 0 ? ["--no-sandbox"] : []),
];

export const describeChromium = describeWith(
  "Chromium",
  spawnSync(chromium, ["--version"]).status === 0,
);

/** Opens a URL in Chromium, and speaks the DevTools protocol to it. Events go by their method. */
export function openChromium(url: string) {
  // With a debugging pipe it stays open, and ends when the pipe does.
  const browser = spawn(
    chromium,
    [
      ...FLAGS,
      "--remote-debugging-pipe",
      `--user-data-dir=${temporaryFolder()}`,
      url,
    ],
    { stdio: ["ignore", "ignore", "ignore", "pipe", "pipe"] },
  );
  const closed = once(browser, "close");
  const events = new EventEmitter();
  let [pending, lastId] = ["", 0];
  browser.stdio[4].setEncoding("utf8").on("data", (chunk) => {
    const messages = (pending + chunk).split("\0");
    pending = messages.pop();
    for (const message of messages.map((it) => JSON.parse(it)))
      events.emit(String(message.id ?? message.method), message);
  });
  return {
    events,
    async send(method: string, params = {}, sessionId?: string) {
      const id = ++lastId;
      const message = JSON.stringify({ id, method, params, sessionId });
      browser.stdio[3].write(`${message}\0`);
      const [{ result, error }] = await once(events, String(id));
      if (error) throw new Error(`${method}: ${error.message}`);
      return result;
    },
    async close() {
      browser.kill();
      await closed;
    },
  };
}
