import { relative, resolve } from "node:path";
import { missingPackages } from "../emit/project.js";
import { checkOptions, type GenerateOptions } from "../options.js";
import type { Cache } from "./cache.js";
import type { Job } from "./job.js";
import { complain, print, progress } from "./output.js";
import { diagnosticsText } from "./report.js";
import { Stamp } from "./stamp.js";
import { summaryText, type Outcome } from "./summary.js";

export interface JobSettings {
  readonly cache: Cache;
  readonly quiet?: boolean | undefined;
  readonly verbose?: boolean | undefined;
  /** Under `--watch`: the documents of each job's last good run, by its name. */
  readonly lastGood?: Map<string, ReadonlySet<string>> | undefined;
}

export function serviceJob(
  options: GenerateOptions,
  { cache, quiet, verbose, lastGood }: JobSettings,
): Job {
  checkOptions(options);
  const { cwd = ".", outDir, platform = "node", runtime = "bundled" } = options;
  const name = outDir
    ? relative(".", resolve(cwd, outDir)) || "."
    : "the output";
  let lastExtension: Outcome["importExtension"] | undefined;
  const report = (outcome: Outcome, brief = false): void => {
    if (quiet) return;
    complain(outcome.warningsText);
    // Another extension changes the line to paste, so the whole summary is due again.
    const isSame =
      (lastExtension ?? outcome.importExtension) === outcome.importExtension;
    lastExtension = outcome.importExtension;
    print(summaryText(outcome, options, brief && isSame));
  };
  return {
    name,
    async run(inputs, signal = options.signal) {
      const stamp = new Stamp(options, cache);
      // A watcher needs the inputs, and is faster later for loading the generator now.
      const recalled = lastGood || verbose ? undefined : await stamp.recall();
      if (recalled) {
        const notes = missingPackages({
          outDir: recalled.outDir,
          platform,
          runtime,
        });
        report({ ...recalled, notes });
        return true;
      }

      const step = (text: string): void =>
        progress(outDir ? `${name}: ${text}…` : `${text}…`);
      if (!quiet) step("Starting");
      const { build } = await import("../generate.js");
      const expected = lastGood?.get(name);
      const built = await build(
        { ...options, signal },
        { inputs, expected, progress: quiet ? undefined : step },
      );
      lastGood?.set(name, built.documents);
      const { warnings, ...result } = built.result;
      const warningsText = diagnosticsText(warnings);
      const outcome = {
        ...result,
        warningsText,
        warningCount: warnings.length,
        isSchemaOnly: built.isSchemaOnly,
      };
      const { driftText, snapshotText, verboseText } =
        await import("./changes.js");
      if (verbose && !quiet) print(verboseText(built, options));
      if (built.snapshot && !quiet)
        print(snapshotText(built.snapshot, options));
      if (!options.check) {
        await stamp.save(inputs, outcome);
        report(outcome, expected !== undefined);
        return true;
      }
      const drift = driftText(result);
      if (!quiet) complain(warningsText);
      if (drift) complain(drift);
      else if (!quiet)
        print(`${relative(".", result.outDir) || "."} is up to date.\n`);
      return !drift;
    },
  };
}
