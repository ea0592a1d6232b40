// npm run soak. See docs/robustness.md.
import { fork } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readdirSync, rmSync, watch } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { program } from "commander";
import { problem, read } from "./gauge.js";
import type { Reading } from "./gauge.js";
import { WebServiceError } from "../../src/runtime/index.js";
import { count } from "../count.js";
import { pick, seeded } from "../random.js";
import { scenariosFor } from "./scenarios.js";
import { surgesFor } from "./surges.js";

const CONCURRENCY = 16;
const ROUNDS = 20;
/** The heap may grow in these, while code is compiled. */
const WARM_ROUNDS = 2;
/** Each surge comes in these rounds: once while warming up, and twice to show a leak. */
const SURGE_ROUNDS = [1, 8, 15];
const MAX_GROWTH = 2 ** 20;
/** Longer than a connection is kept idle, and than an abandoned download lives. */
const IDLE_MS = 7000;
/** Less than the default time-out, which no call here should have to wait for. */
const MAX_CALL_MS = 20_000;

const { calls, seconds, seed, only } = program
  .name("npm run soak --")
  .option("--calls <n>", "how many to make", count, 200_000)
  .option("--seconds <n>", "stop and fail after this long", count, 900)
  .option("--seed <n>", "chooses the order of the calls", count, 1)
  .option("--only <text>", "the scenarios and surges whose name has this", "")
  .parse()
  .opts();

const folder = (process.env.TMPDIR = mkdtempSync(join(tmpdir(), "soak-")));
// A file is created and unlinked, which makes two events.
let fileEvents = 0;
watch(folder, (event) => event === "rename" && fileEvents++);

const server = fork(new URL("server.mjs", import.meta.url));
process.on("exit", () => {
  server.kill();
  rmSync(folder, { recursive: true });
});
function die(text: string): never {
  console.error(text);
  process.exit(1);
}
server.on("exit", () => die("The server died."));
const inTime = () => performance.now() < seconds * 1000;
void sleep(seconds * 1000 + 3 * MAX_CALL_MS).then(() => die("It hangs."));

const [urls] = await once(server, "message");
async function readBoth(wish = "read"): Promise<Record<string, Reading>> {
  server.send(wish);
  const [[theirs], ours] = await Promise.all([once(server, "message"), read()]);
  return { client: ours, server: theirs };
}

const random = seeded(seed);
const { scenarios, close } = scenariosFor(urls, random);
const deck = Object.entries(scenarios).flatMap(([name, [weight]]) =>
  Array<string>(name.includes(only) ? weight : 0).fill(name),
);
const tally: Record<string, number> = {};
const note = (key: string) => (tally[key] = (tally[key] ?? 0) + 1);
let made = 0;

const pending = new Set<{ name: string; since: number }>();
setInterval(() => {
  for (const { name, since } of pending)
    if (performance.now() - since > MAX_CALL_MS) die(`"${name}" hangs.`);
}, 1000);

async function callUntil(end: number): Promise<void> {
  while (made < end && deck.length > 0 && inTime()) {
    made++;
    const name = pick(random, deck);
    const [, outcomes, run] = scenarios[name]!;
    let outcome = "OK";
    let text = "it succeeded";
    const call = { name, since: performance.now() };
    pending.add(call);
    await run().catch((error) => {
      outcome = error instanceof WebServiceError ? error.code : "foreign";
      text = String(error);
    });
    pending.delete(call);
    if (!outcomes.split(" ").includes(outcome))
      problem(`${name} ended with ${outcome}: ${text}`);
    note(`${name}: ${outcome}`);
  }
}

const surges = surgesFor(urls, async (wish) => {
  server.send(wish);
  return (await once(server, "message"))[0];
});

async function surgeIn(round: number): Promise<void> {
  if (!SURGE_ROUNDS.includes(round)) return;
  for (const [name, run] of Object.entries(surges)) {
    if (!name.includes(only)) continue;
    await run((outcome) => note(`${name}: ${outcome}`)).catch((error) =>
      die(`"${name}" failed: ${error}`),
    );
  }
}

const mib = (bytes: number) => `${(bytes / 2 ** 20).toFixed(2)} MiB`;
function show(label: string, readings: Record<string, Reading>) {
  const sides = Object.entries(readings).map(
    ([side, it]) =>
      `${side} ${mib(it.heap)} + ${mib(it.buffers)}, ${it.descriptors} open, ${it.timers} timers`,
  );
  console.log(`${label.padStart(7)}  ${sides.join("; ")}`);
  return readings;
}

const start = performance.now();
const before = show("start", await readBoth());
let warm = before;
for (let round = 1; round <= ROUNDS && inTime(); round++) {
  const end = (calls * round) / ROUNDS;
  const callers = Array.from({ length: CONCURRENCY }, () => callUntil(end));
  await Promise.all([...callers, surgeIn(round)]);
  if (round === WARM_ROUNDS) await sleep(IDLE_MS);
  const readings = show(String(made), await readBoth());
  if (round === WARM_ROUNDS) warm = readings;
}
// Taken before anything is closed, which would hide what had piled up.
await sleep(IDLE_MS);
const idle = show("idle", await readBoth());
await close();
const closed = show("closed", await readBoth("close"));

const failures = readdirSync(folder).map((it) => `${it} is left on disk.`);
if (made < calls && deck.length > 0)
  failures.push(`The time ran out after ${made} calls.`);
if (fileEvents === 0 && !only) failures.push("No attachment went to disk.");
for (const [side, now] of Object.entries(idle)) {
  const fail = (text: string) => failures.push(`${side}: ${text}`);
  closed[side]!.problems.forEach(fail);
  for (const key of ["heap", "buffers"] as const) {
    const growth = now[key] - warm[side]![key];
    if (growth > MAX_GROWTH) fail(`${key} grew by ${mib(growth)}.`);
  }
  for (const key of ["descriptors", "timers"] as const) {
    const left = Math.max(now[key], closed[side]![key]) - before[side]![key];
    if (left > 0) fail(`${left} ${key} are left.`);
  }
}

for (const key of Object.keys(tally).sort())
  console.log(`${String(tally[key]).padStart(7)}  ${key}`);
const took = Math.round((performance.now() - start) / 1000);
console.log(`${made} calls and ${fileEvents >> 1} files in ${took} s.`);
if (failures.length > 0) die(failures.join("\n"));
process.exit();
