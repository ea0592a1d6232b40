// What the main command does, once its flags are read.
import { dirname, resolve } from "node:path";
import { Inputs } from "../build/inputs.js";
import { fail } from "../documents/diagnostics.js";
import type { GenerateOptions } from "../options.js";
import { Cache } from "./cache.js";
import { loadConfig } from "./config/load.js";
import { servicesOf } from "./config/services.js";
import { reportError, type Job } from "./job.js";
import { complain, progress } from "./output.js";
import { serviceJob } from "./service-job.js";

export interface RunOptions {
  /** The one service of a command line, or the path of a config. */
  readonly source: GenerateOptions | string;
  /** What flags lay over every service of a config. */
  readonly overrides?: Partial<GenerateOptions>;
  readonly quiet?: boolean | undefined;
  readonly verbose?: boolean | undefined;
  readonly watch?: boolean | undefined;
  readonly pollMs?: number | undefined;
}

/** Gives the exit status. */
export async function run(options: RunOptions): Promise<number> {
  const { source, overrides = {}, quiet, verbose } = options;
  const config = typeof source === "string" ? resolve(source) : "";
  const folder = config ? dirname(config) : process.cwd();
  const { check } = typeof source === "string" ? overrides : source;
  const cache = new Cache(folder, { readOnly: check === true });
  const lastGood = options.watch
    ? new Map<string, ReadonlySet<string>>()
    : undefined;
  const plan = async (inputs: Inputs): Promise<Job[]> => {
    const services =
      typeof source === "string"
        ? await overlaid(
            await loadConfig(config, { cache, inputs }, (value, locate) =>
              servicesOf(value, folder, locate),
            ),
            overrides,
          )
        : [source];
    return services.map((it) =>
      serviceJob(it, { cache, quiet, verbose, lastGood }),
    );
  };
  if (options.watch)
    return (await import("./watch/watch.js")).watch(plan, options);
  return runOnce(await plan(new Inputs()));
}

/** One job's failure does not stop the others. */
export async function runOnce(jobs: readonly Job[]): Promise<number> {
  const failed: string[] = [];
  for (const job of jobs) {
    if (!(await job.run(new Inputs()).catch(reportError)))
      failed.push(job.name);
  }
  progress();
  if (jobs.length > 1 && failed.length > 0)
    complain(
      `${failed.length} of ${jobs.length} services failed: ${failed.join(", ")}.\n`,
    );
  return failed.length > 0 ? 1 : 0;
}

async function overlaid(
  services: readonly GenerateOptions[],
  { update, ...overrides }: Partial<GenerateOptions>,
): Promise<GenerateOptions[]> {
  if (update && services.every(({ snapshot }) => snapshot === undefined))
    fail(
      "MISSING_OPTION",
      '--update refreshes snapshots, but no service has a "snapshot".',
    );
  const updating = services.map((service) =>
    update && service.snapshot !== undefined ? { ...service, update } : service,
  );
  const hasSecrets =
    Object.keys(overrides).some((key) =>
      /^(?:auth|httpHeaders|tls)$/.test(key),
    ) ||
    Object.keys(process.env).some((key) =>
      /^WSIMPORT_(?:USERNAME|TOKEN)$/.test(key),
    );
  return hasSecrets
    ? (await import("./config/credentials.js")).withCredentials(
        updating,
        overrides,
      )
    : updating.map((service) => ({ ...service, ...overrides }));
}
