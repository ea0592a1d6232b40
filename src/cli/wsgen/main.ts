import { dirname, resolve } from "node:path";
import { CommanderError, type Command } from "commander";
import { Inputs } from "../../build/inputs.js";
import { checkWsgenOptions, type WsgenOptions } from "../../wsgen/options.js";
import { Cache } from "../cache.js";
import { findConfig, loadConfig } from "../config/load.js";
import { reportError, type Job } from "../job.js";
import { checkFlags, checkOneArgument } from "../misuse.js";
import { ignoreClosedPipes } from "../output.js";
import { runOnce } from "../run.js";
import { sourcesOf } from "./config.js";
import { fromJavaArguments } from "./java-args.js";
import { wsgenJob } from "./job.js";
import { createProgram, DEFAULT_URL } from "./program.js";

interface Flags extends Omit<WsgenOptions, "file"> {
  readonly config?: string;
  readonly watch?: boolean;
  readonly quiet?: boolean;
  readonly verbose?: boolean;
  readonly sourceDir?: string;
  readonly url?: string;
  readonly validate?: boolean;
}

/** Runs the command line and gives its exit status. */
export async function main(args: readonly string[]): Promise<number> {
  ignoreClosedPipes();
  let status = 0;
  const { program, serve } = createProgram();
  program.allowExcessArguments().action(async () => {
    checkOneArgument(program);
    status = await generate(program);
  });
  serve.action(async () => void (status = await runServe(serve)));
  try {
    await program.parseAsync(fromJavaArguments(args, program), {
      from: "user",
    });
    return status;
  } catch (error) {
    // Commander has printed its help or its complaint.
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
    reportError(error);
    return 1;
  }
}

function flagsOf(command: Command): Flags {
  const given = Object.entries(command.opts()).filter(
    ([name]) => command.getOptionValueSource(name) !== "default",
  );
  return Object.fromEntries(given);
}

/** The config's path, where there is no file. `shaping` are the flags that it alone should set. */
function configOf(
  command: Command,
  given: string | undefined,
  shaping: object,
): string | undefined {
  const misuse = (message: string): never => command.error(`error: ${message}`);
  if (command.args.length > 0)
    return given === undefined
      ? undefined
      : misuse("give a file or --config, not both");
  const config = given ?? findConfig(process.cwd());
  if (config === undefined)
    return misuse(
      "name a TypeScript file, or write a wsimport.config.ts, .js or .json",
    );
  for (const name of Object.keys(shaping)) {
    const flag = command.options.find((it) => it.attributeName() === name);
    misuse(
      `${flag?.long} needs a file beside it; in a config, set "${name.replace("sourceDir", "outDir")}"`,
    );
  }
  return resolve(config);
}

async function generate(command: Command): Promise<number> {
  const {
    config: given,
    watch,
    quiet,
    verbose,
    check,
    ...flags
  } = flagsOf(command);
  const config = configOf(command, given, flags);
  const { sourceDir, ...options } = flags;
  const { outDir, wsdlDir } = options;
  const named: WsgenOptions = {
    ...options,
    file: command.args[0]!,
    outDir: sourceDir ?? outDir,
    wsdlDir: wsdlDir ?? outDir,
  };
  if (!config) checkFlags(command, () => checkWsgenOptions(named));
  const plan = async (inputs: Inputs): Promise<Job[]> => {
    const folder = dirname(config ?? ".");
    const sources = config
      ? await loadConfig(
          config,
          { cache: new Cache(folder, { readOnly: !!check }), inputs },
          (value, locate) => sourcesOf(value, folder, locate),
        )
      : [named];
    return sources.map((source) => {
      checkWsgenOptions(source);
      return wsgenJob(
        { ...source, check: check ?? source.check },
        { quiet, verbose },
      );
    });
  };
  if (!watch) return runOnce(await plan(new Inputs()));
  return (await import("../watch/watch.js")).watch(plan, { quiet });
}

async function runServe(command: Command): Promise<number> {
  const {
    config: given,
    watch,
    validate,
    url = DEFAULT_URL,
    ...contract
  } = flagsOf(command);
  const config = configOf(command, given, contract);
  const source = config ?? { ...contract, implementation: command.args[0]! };
  const { checkServeOptions, serve } = await import("./serve/serve.js");
  const options = { source, url, watch, validate };
  checkFlags(command, () => checkServeOptions(options));
  return serve(options);
}
