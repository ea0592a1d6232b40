// Runs wsimport and its peers side by side. docs/performance.md has the method.
import { cpus, loadavg } from "node:os";
import { Argument, InvalidArgumentError, program } from "commander";
import { codecRow } from "./rows/codec.js";
import {
  bundle,
  firstCall,
  generateLarge,
  generateSmall,
} from "./rows/generate.js";
import { largeCall, smallCalls } from "./rows/messages.js";
import { scale } from "./rows/scale.js";
import { serve } from "./rows/serve.js";
import { stream } from "./rows/stream.js";
import type { Row } from "./support/compare.js";

const ROWS: Record<string, Row> = {
  decode: codecRow("decode"),
  encode: codecRow("encode"),
  call: largeCall,
  stream,
  serve,
  "small-calls": smallCalls,
  generate: generateLarge,
  "generate-small": generateSmall,
  "first-call": firstCall,
  bundle,
  scale,
};

function parseRounds(text: string) {
  if (/^[1-9]\d?$/.test(text)) return Number(text);
  throw new InvalidArgumentError("Give a number from 1 to 99.");
}

program
  .name("npm run bench --")
  .addArgument(
    new Argument("[rows...]", "default: all").choices(Object.keys(ROWS)),
  )
  .option("--rounds <n>", "turns that each subject gets", parseRounds, 3)
  .parse();

const { rounds } = program.opts();
const load = () => `load average ${loadavg()[0].toFixed(1)}`;
console.log(
  `Node ${process.version}, ${cpus().length} × ${cpus()[0].model}, ${load()}. Medians of ${rounds} rounds.`,
);
for (const name of program.args.length > 0 ? program.args : Object.keys(ROWS))
  await ROWS[name](rounds);
console.log(`\nEnded at ${load()}.`);
