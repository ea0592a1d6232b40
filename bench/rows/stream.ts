// A reply far larger than memory should hold, read item by item.
import { xml } from "../subjects/messages.js";
import { compare, verdict } from "../support/compare.js";
import type { Row } from "../support/compare.js";
import { measure, serving, subject } from "../support/processes.js";
import { echoCode } from "../support/workspace.js";
import { goalFor } from "./messages.js";

/** The server repeats a block of this many items. */
const BLOCK = 1000;
const WHOLE_MIB = 100;
const STREAMED_MIB = Number(process.env.BENCH_STREAM_MIB ?? 1024);

export const stream: Row = async (rounds) => {
  const generated = await echoCode();
  const server = subject("server", { subject: "endless", block: BLOCK });
  await serving(server, async (url) => {
    for (const shape of ["records", "orders"]) {
      const blockBytes = Buffer.byteLength(xml(shape, BLOCK));
      const run = (name: string, mib: number) => async () => {
        const count = BLOCK * Math.ceil((mib * 2 ** 20) / blockBytes);
        const settings = { subject: name, shape, count, generated, url };
        return measure(subject("stream", settings));
      };
      const { ratio, figure } = await compare(
        `${STREAMED_MIB} MiB of ${shape} streamed, and ${WHOLE_MIB} MiB read whole`,
        rounds,
        { stream: run("stream", STREAMED_MIB), whole: run("whole", WHOLE_MIB) },
      );
      ratio("µs a record", "stream", "whole", goalFor(shape, { atMost: 1.5 }));
      verdict("MiB: stream", figure("stream", "MiB"), { atMost: 150 });
      verdict("ms held: stream", figure("stream", "ms held"), { atMost: 50 });
    }
  });
};
