// Loads that come all at once, beside the steady calls.
import { strictEqual } from "node:assert";
import { request } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import { gzipSync } from "node:zlib";
import { closeClient, retry } from "../../src/runtime/index.js";
import { contractClient } from "../../src/toolbox/run.js";
import { contract, security } from "./shared.js";
import type { Box, Urls } from "./shared.js";

type Tally = (outcome: string) => void;

const LARGE_CALLERS = 48;
const RESTART_CALLERS = 150;

const envelope = (content: string) =>
  Buffer.from(
    `<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/"><s:Body><v:box xmlns:v="urn:vault"><text>slow</text>${content}</v:box></s:Body></s:Envelope>`,
  );

/** Resolves to the outcome, and rejects unless the call was answered or refused as not run. */
function post(url: string, body: Buffer, more: object): Promise<string> {
  const headers = { "Content-Type": "text/xml", ...more };
  return new Promise((resolve, reject) => {
    request(url, { method: "POST", headers, agent: false }, (reply) => {
      const { statusCode, headers } = reply;
      reply
        .resume()
        .on("error", reject)
        .on("end", () => {
          if (statusCode === 200) resolve("OK");
          else if (statusCode === 503 && headers["call-not-run"])
            resolve("not run");
          else reject(new Error(`HTTP ${statusCode}`));
        });
    })
      .on("error", reject)
      .end(body);
  });
}

async function largeBodies(url: string, tally: Tally): Promise<void> {
  const note = (content: string) =>
    envelope(`<n:note xmlns:n="urn:note">${content}</n:note>`);
  const text = note("a".repeat(20e6));
  const gzip = { "Content-Encoding": "gzip" };
  const gzipped = gzipSync(text);
  const dense = gzipSync(note("<a/>".repeat(200_000)));
  const calls = [
    ...Array.from({ length: LARGE_CALLERS }, () => post(url, gzipped, gzip)),
    ...Array.from({ length: 16 }, () => post(url, dense, gzip)),
    ...Array.from({ length: 4 }, () => post(url, text, {})),
    ...Array.from({ length: 4 }, () =>
      post(url, text, { "Transfer-Encoding": "chunked" }),
    ),
  ];
  (await Promise.all(calls)).forEach(tally);
}

async function largeSigned(endpoint: string, tally: Tally): Promise<void> {
  const features = [security(), retry()];
  const client = contractClient(contract, "Port11", {
    endpoint,
    features,
    proxy: false,
  });
  const bytes = Array.from({ length: 2000 }, () => new Uint8Array(96));
  const call = async () => {
    const reply = (await client.echo!({ bytes })) as { bytes: unknown[] };
    strictEqual(reply.bytes.length, bytes.length);
    tally("OK");
  };
  await Promise.all(Array.from({ length: 8 }, call)).finally(() =>
    closeClient(client),
  );
}

/** No call is idempotent, so `retry()` repeats only those that are known not to have run. */
async function restart(
  endpoint: string,
  ask: (wish: string) => Promise<number>,
  tally: Tally,
): Promise<void> {
  const onRetry = ({ code }: { code: string }) => tally(`${code}, sent again`);
  const features = [retry({ attempts: 10, delayMs: 50, onRetry })];
  const client = contractClient(contract, "Port11", {
    endpoint,
    features,
    proxy: false,
  });
  let answered = 0;
  let restarted = false;
  async function caller(): Promise<void> {
    while (!restarted) {
      strictEqual(
        ((await client.echo!({ text: "count" })) as Box).text,
        "count",
      );
      answered++;
    }
  }
  async function operator(): Promise<void> {
    while (answered < 2 * RESTART_CALLERS) await sleep(10);
    await ask("restart");
    restarted = true;
  }
  await Promise.all([
    operator(),
    ...Array.from({ length: RESTART_CALLERS }, caller),
  ]);
  await closeClient(client);
  strictEqual(await ask("count"), answered, "Calls ran twice, or unanswered.");
  tally("OK");
}

export function surgesFor(
  urls: Urls,
  ask: (wish: string) => Promise<number>,
): Record<string, (tally: Tally) => Promise<void>> {
  return {
    "large bodies": (tally) => largeBodies(urls.soap11, tally),
    "large signed bodies": (tally) => largeSigned(urls.signed, tally),
    restart: (tally) => restart(urls.restarting, ask, tally),
  };
}
