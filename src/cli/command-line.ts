import { resolve } from "node:path";
import { CommanderError, type Command } from "commander";
import { checkOptions } from "../options.js";
import { findConfig } from "./config/load.js";
import {
  checkFetchFlags,
  fetchOptions,
  withoutFetchFlags,
} from "./fetch-flags.js";
import { fromJavaArguments } from "./java-args.js";
import { checkFlags, checkWsdlArguments } from "./misuse.js";
import { createProgram, type Flags } from "./program.js";
import { run, type RunOptions } from "./run.js";

/** The others shape the output, which the config alone should decide. */
const WITH_CONFIG = ["check", "update", "offline", "strict", "timeoutMs"];

export async function runCommandLine(args: readonly string[]): Promise<number> {
  let status = 0;
  const program = createProgram();
  program.allowExcessArguments().action(async () => {
    checkWsdlArguments(program);
    status = await run(runOptionsOf(program));
  });
  try {
    await program.parseAsync(fromJavaArguments(args, program), {
      from: "user",
    });
    return status;
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    // Commander, or a command of the toolbox, has printed what it had to say.
    if (error.code === "wsimport.exit") return error.exitCode;
    return error.exitCode === 0 ? 0 : 2;
  }
}

function runOptionsOf(program: Command): RunOptions {
  const wsdl = program.args.length > 1 ? program.args : program.args[0];
  const given = Object.entries(program.opts()).filter(
    ([name]) => program.getOptionValueSource(name) !== "default",
  );
  const { config, watch, pollMs, quiet, verbose, ...flags } =
    Object.fromEntries(given) as Flags;
  const settings = { watch, pollMs, quiet, verbose };
  const options = withoutFetchFlags(flags);
  const misuse = (message: string): never => program.error(`error: ${message}`);

  if (pollMs !== undefined && !watch) misuse("--poll-ms needs --watch");
  if (wsdl !== undefined) {
    if (config !== undefined) misuse("give a WSDL or --config, not both");
    if (watch && wsdl === "-") misuse("--watch cannot follow standard input");
    checkFlags(program, () => {
      checkFetchFlags(flags);
      checkOptions({ ...options, wsdl });
    });
    return {
      ...settings,
      source: { ...options, ...fetchOptions(flags), wsdl },
    };
  }
  const source = config ?? findConfig(process.cwd());
  if (source === undefined) {
    if (given.length === 0) program.help({ error: true });
    return misuse("name a WSDL, or write a wsimport.config.ts, .js or .json");
  }
  for (const name of Object.keys(options)) {
    if (WITH_CONFIG.includes(name)) continue;
    const flag = program.options.find((it) => it.attributeName() === name);
    misuse(`${flag?.long} needs a WSDL beside it; in a config, set "${name}"`);
  }
  const env = flags.user || flags.cert || flags.pfx ? process.env : {};
  checkFlags(program, () => checkFetchFlags(flags, env));
  const access = fetchOptions(flags, env);
  return {
    ...settings,
    source,
    overrides: {
      ...options,
      ...access,
      ...(access.authFile && { authFile: resolve(access.authFile) }),
    },
  };
}
