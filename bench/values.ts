// The functions of a generated values.ts, against JSON.stringify and fast-xml-parser.
// Usage: npm run bench:values -- [rounds]
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { buildSync } from "esbuild";
import { XMLParser } from "fast-xml-parser";
import { median } from "./subjects/common.js";

const rounds = Number(process.argv[2] ?? 7);
const here = (path) => fileURLToPath(new URL(path, import.meta.url));

const record = (i) => ({
  id: i,
  name: `Item number ${i}`,
  price: `${i}.50`,
  weight: i / 8,
  active: i % 2 === 0,
  created: "2026-01-31T09:30:00Z",
});
const part = (i, depth) => ({
  quantity: depth,
  title: `Teil ${i} für Zoë`,
  cost: { currency: "EUR", $value: `${i}.25` },
  ...(depth > 1 && { part: part(i, depth - 1) }),
});
const order = (i) => ({
  id: BigInt(i) * 1000003n,
  status: "open",
  buyer: {
    $type: "Person",
    name: `Buyer ${i}`,
    address: { country: "DE", street: `Straße ${i}`, city: "Köln" },
    born: "1980-02-29",
  },
  note: i % 2 ? null : "Ring twice",
  line: [part(i, 3), part(i, 1)],
});

/** CPU time, so that another process on the machine counts for little. */
function cpuOf(action) {
  const start = process.cpuUsage();
  for (let i = 0; i < 3; i++) action();
  const { user, system } = process.cpuUsage(start);
  return user + system;
}

function ratio(subject, peer) {
  const ratios = Array.from(
    { length: rounds + 3 },
    () => cpuOf(subject) / cpuOf(peer),
  );
  return Number(median(ratios.slice(3)).toFixed(2));
}

const folder = mkdtempSync(join(tmpdir(), "bench-values-"));
try {
  const command = [here("../bin/wsimport.js"), here("bench.wsdl")];
  execFileSync(process.execPath, [...command, "-d", join(folder, "out")]);
  const outfile = join(folder, "values.mjs");
  buildSync({
    entryPoints: [join(folder, "out/values.ts")],
    bundle: true,
    platform: "node",
    format: "esm",
    outfile,
  });
  const { elements } = await import(pathToFileURL(outfile).href);
  const many = (length, make) => Array.from({ length }, (_, i) => make(i));
  const shapes = {
    records: { record: many(5000, record) },
    orders: { order: many(1000, order) },
  };
  const parser = new XMLParser({ ignoreAttributes: false });
  const table = {};
  for (const [name, built] of Object.entries(shapes)) {
    const element = elements[name];
    const xml = element.serialize(built);
    const value = element.parse(xml);
    const json = JSON.parse(JSON.stringify(element.toJson(value)));
    if (element.validate(value).length > 0) throw new Error("Invalid input.");
    const stringify = () => JSON.stringify(json);
    table[name] = {
      "toJson ÷ stringify": ratio(() => element.toJson(value), stringify),
      "fromJson ÷ stringify": ratio(() => element.fromJson(json), stringify),
      "validate ÷ stringify": ratio(() => element.validate(value), stringify),
      "fast-xml-parser ÷ parse": ratio(
        () => parser.parse(xml),
        () => element.parse(xml),
      ),
    };
  }
  console.table(table);
} finally {
  rmSync(folder, { recursive: true });
}
