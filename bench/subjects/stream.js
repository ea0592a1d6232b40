// Takes one large reply, as a stream or whole, and times the event loop's longest wait.
import assert from "node:assert/strict";
import { monitorEventLoopDelay } from "node:perf_hooks";
import { setTimeout as sleep } from "node:timers/promises";
import { answer, load, settings } from "./common.js";
import { itemKey } from "./messages.js";

const { subject, shape, count, generated, url } = settings();
const { createEchoPortClient } = await load(generated, "index.js");
const operation = createEchoPortClient()[shape];
const key = itemKey(shape);

const subjects = {
  async stream(options) {
    let seen = 0;
    for await (const item of operation.stream({}, key, options))
      if (item.id) seen++;
    return seen;
  },
  whole: async (options) => (await operation({}, options))[key].length,
};

async function take(count) {
  const endpoint = `${url}?${shape}=${count}`;
  assert.equal(await subjects[subject]({ endpoint }), count);
}

await take(20_000);
const delay = monitorEventLoopDelay({ resolution: 1 });
delay.enable();
await sleep(5);
// On a busy machine the delay includes other processes' time, so the CPU time between turns is taken too.
const cpuMs = ({ user, system } = process.cpuUsage()) => (user + system) / 1000;
const before = cpuMs();
let [last, longest] = [before, 0];
const turns = setInterval(() => {
  const now = cpuMs();
  longest = Math.max(longest, now - last);
  last = now;
}, 1);
await take(count);
const spent = cpuMs() - before;
await sleep(5);
clearInterval(turns);
answer({
  "µs a record": (1000 * spent) / count,
  "ms held": delay.max / 1e6,
  "CPU ms held": longest,
});
