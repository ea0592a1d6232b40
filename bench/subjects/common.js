// What every subject's process needs: its settings, and a way to answer.
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";

export const WSDL = fileURLToPath(new URL("../bench.wsdl", import.meta.url));
export const XML_TYPE = "text/xml; charset=utf-8";

export const settings = () => JSON.parse(process.argv[2]);
export const load = (folder, file) =>
  import(pathToFileURL(join(folder, file)).href);
export const median = (values) =>
  values.toSorted((a, b) => a - b)[values.length >> 1];

/** On Linux, `maxRSS` starts from the peak of the parent process. */
function peakMiB() {
  const status = "/proc/self/status";
  const own =
    existsSync(status) && /VmHWM:\s*(\d+)/.exec(readFileSync(status, "utf8"));
  return (own ? Number(own[1]) : process.resourceUsage().maxRSS) / 1024;
}

export function answer(figures) {
  console.log(`RESULT ${JSON.stringify({ MiB: peakMiB(), ...figures })}`);
}

/** The time of one of `runs` runs, after `warm` that do not count. */
export async function timed(work, warm, runs) {
  const times = [];
  for (let run = 0; run < warm + runs; run++) {
    const start = performance.now();
    await work();
    times.push(performance.now() - start);
  }
  return median(times.slice(warm));
}

/**
 * The mean time of a run, on the clock and of the CPU in all threads.
 * A median would leave out the garbage collections of whoever has fewer.
 */
export async function meanTimes(work, warm, runs) {
  for (let run = 0; run < warm; run++) await work();
  const [start, before] = [performance.now(), process.cpuUsage()];
  for (let run = 0; run < runs; run++) await work();
  const { user, system } = process.cpuUsage(before);
  return {
    ms: (performance.now() - start) / runs,
    "CPU ms": (user + system) / 1000 / runs,
  };
}
