// One end of a call with many rows, in a process of its own. `rows-call.ts` starts it.
import { deepStrictEqual } from "node:assert";
import { setTimeout } from "node:timers/promises";
import { publish } from "../../src/runtime/node.js";
import { wsSecurity } from "../../src/runtime/security.js";
import * as ws from "../../src/runtime/v1/node.js";
import { everyPart } from "../../src/toolbox/support.js";

const { url, security, rows, echo, calls } = JSON.parse(process.argv[2]);
const features = security ? [wsSecurity(security)] : [];
const schema = new ws.Schema(
  {
    namespaces: { t: "urn:rows" },
    types: {
      Row: {
        content: [
          { element: "id", type: "xs:int" },
          { element: "customer", type: "xs:string" },
          { element: "at", type: "xs:dateTime" },
        ],
      },
      Rows: {
        content: [
          { element: "count", type: "xs:int" },
          { element: "row", type: "Row", min: 0, max: Infinity },
        ],
      },
    },
  },
  everyPart,
);
const body = { element: "t:rows", type: "Rows" };
const operations = { send: { input: body, output: body } };
const port = { schema, binding: { soapVersion: "1.1", operations } };

function cpuMs() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}
let [began, lastTick, blockMs] = [0, 0, 0];
/** A block is counted in CPU time, which other processes disturb less than the clock. */
function tick() {
  const now = cpuMs();
  blockMs = Math.max(blockMs, now - lastTick);
  lastTick = now;
}
/** The first of several calls only warms up. */
function startMeasuring() {
  began = lastTick = cpuMs();
  setInterval(tick, 5);
}
function report() {
  tick();
  const figures = {
    cpuMs: (cpuMs() - began) / Math.max(calls - 1, 1),
    peakMiB: process.resourceUsage().maxRSS / 1024,
    blockMs,
  };
  process.send(figures, () => process.exit());
}
process.on("disconnect", () => process.exit());

if (url) {
  // A row is about 100 bytes of XML.
  const row = Array.from({ length: rows }, (_, n) => ({
    id: 100_000 + n,
    customer: `Customer & ${n}`,
    at: new Date(1.7e12 + n * 987_000).toISOString().replace(".000", ""),
  }));
  const client = ws.createClient({ ...port, address: url }, { features });
  for (let call = 0; call < calls; call++) {
    if (call === 1) {
      process.send("warm");
      startMeasuring();
      await setTimeout(20);
    }
    const reply = await client.send({ count: 0, row });
    deepStrictEqual(reply, { count: rows, ...(echo && { row }) });
  }
  report();
} else {
  const send = ({ row }) => ({ count: row.length, row: echo ? row : [] });
  const endpoint = ws.createEndpoint(port, { send }, { features });
  process.on("message", (it) => (it === "warm" ? startMeasuring() : report()));
  process.send(
    String((await publish("http://127.0.0.1:0/rows", endpoint)).url),
  );
}
