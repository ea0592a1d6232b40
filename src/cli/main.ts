import { findConfig } from "./config/load.js";
import { reportError } from "./job.js";
import { ignoreClosedPipes } from "./output.js";
import { run } from "./run.js";

/** Runs the command line and gives its exit status. */
export async function main(args: readonly string[]): Promise<number> {
  ignoreClosedPipes();
  try {
    // A build step has no flags to read, and should not wait for the parser.
    const config = args.length === 0 ? findConfig(process.cwd()) : undefined;
    if (config !== undefined) return await run({ source: config });
    return await (await import("./command-line.js")).runCommandLine(args);
  } catch (error) {
    reportError(error);
    return 1;
  }
}
