// What signing, verifying and encrypting add to a large request.
// Usage: npm run bench:security -- [rounds]
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { prepareRowsCall } from "../test/support/rows-call.js";
import { median } from "./subjects/common.js";

const rounds = Number(process.argv[2] ?? 5);
const PROTECTIONS = ["plain", "signed", "signed, then encrypted"];

const folder = mkdtempSync(join(tmpdir(), "bench-security-"));
try {
  const call = prepareRowsCall(folder);
  const table = {};
  for (const rows of [4_900, 49_000]) {
    const results = PROTECTIONS.map(() => []);
    for (let round = 0; round < rounds; round++)
      for (const [at, protection] of PROTECTIONS.entries())
        results[at].push(
          await call(protection, { rows, heapMiB: 256, calls: 6 }),
        );
    for (const side of ["sender", "receiver"])
      for (const [at, protection] of PROTECTIONS.entries()) {
        const figure = (name) =>
          Math.round(median(results[at].map((it) => it[side][name])));
        const ratios = results[at].map(
          (it, round) => it[side].cpuMs / results[0][round][side].cpuMs,
        );
        table[`${rows} rows, ${side}, ${protection}`] = {
          "CPU ms": figure("cpuMs"),
          "÷ plain": `${median(ratios).toFixed(1)}×`,
          "peak MiB": figure("peakMiB"),
          "longest block, ms": figure("blockMs"),
        };
      }
  }
  console.table(table);
} finally {
  rmSync(folder, { recursive: true });
}
