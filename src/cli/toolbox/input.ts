// What the tools read: a contract, and JSON.
import { readFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { resolve } from "node:path";
import { buffer } from "node:stream/consumers";
import { fileURLToPath } from "node:url";
import { fail, WsimportError } from "../../documents/diagnostics.js";
import { runtimeEntryOf } from "../../emit/features.js";
import type { PortContract } from "../../mapping/contract.js";
import { decodeText, markedEncoding } from "../../runtime/core/charset.js";
import { messageOf } from "../../runtime/core/errors.js";
import type { Feature } from "../../runtime/pipeline/feature.js";
import { parseJson } from "../../toolbox/json-text.js";
import type { LoadedContract } from "../../contract/load.js";
import type { SampleOptions } from "../../toolbox/sample.js";
import { ContractTypes } from "../../toolbox/types.js";
import { ModuleLoader } from "../../modules/load.js";
import { diagnosticsText } from "../report.js";
import { loadSubject } from "./load.js";
import type { LoadFlags } from "./load.js";
import { findSubject } from "./service.js";
import type { Subject } from "./service.js";

export { warn } from "./service.js";

export interface InputFlags extends LoadFlags {
  readonly port?: readonly string[];
}

export interface OpenContract extends LoadedContract {
  readonly types: ContractTypes;
  readonly subject: Subject;
}

/** `wsdl` is a file, a URL, `-`, or the name of a service of the config. */
export async function openContract(
  wsdl: string,
  flags: InputFlags,
): Promise<OpenContract> {
  const subject = await findSubject(wsdl, flags);
  const loaded = await loadSubject(subject, flags);
  if (!flags.quiet) process.stderr.write(diagnosticsText(loaded.warnings));
  return { ...loaded, subject, types: new ContractTypes(loaded.contract) };
}

/** Standard input can be read once. */
export function checkOneStdin(sources: readonly (string | undefined)[]): void {
  if (sources.filter((it) => it === "-").length > 1)
    fail(
      "CONFLICTING_OPTIONS",
      "Only one of the inputs can come from standard input.",
    );
}

/** `source` is JSON, `@` and a path, or `-`. `flag` names JSON that is given in place. */
export async function readJson(source: string, flag: string): Promise<unknown> {
  if (source !== "-" && !source.startsWith("@")) {
    if (/^[^{["]+\.json$/i.test(source))
      fail("INVALID_OPTION", `${flag} takes JSON.`, {
        hint: `To read a file, give @${source}.`,
      });
    return parseJson(source, flag);
  }
  const file = source === "-" ? "<stdin>" : source.slice(1);
  let text: string;
  try {
    const bytes = await (source === "-"
      ? buffer(process.stdin)
      : readFile(file));
    // PowerShell redirects output as UTF-16.
    text = decodeText(bytes, markedEncoding(bytes) ?? "utf-8", "INVALID_VALUE");
  } catch (cause) {
    fail("FILE_UNREADABLE", `Cannot read ${file}: ${messageOf(cause)}`, {
      cause,
    });
  }
  return parseJson(text, file);
}

export interface SizeFlags {
  readonly minimal?: boolean;
  readonly full?: boolean;
}

export function sampleOptions(
  { minimal, full }: SizeFlags,
  onInvalid: (reason: string) => void,
): SampleOptions {
  return {
    full: !minimal,
    ...(!full && { maxDepth: 3, maxValues: 200 }),
    onInvalid,
  };
}

/** The features that the port's generated code would have by default. */
export async function portFeatures({
  features,
}: PortContract): Promise<Feature[]> {
  return Promise.all(
    features.map(async ({ module, name, options }) => {
      const what = `the port's feature ${name} from ${module}`;
      try {
        const entry = runtimeEntryOf(module);
        const path = entry
          ? fileURLToPath(new URL(`../../runtime/${entry}.js`, import.meta.url))
          : createRequire(resolve("index.js")).resolve(module);
        const { exports } = await new ModuleLoader({ what }).load(path);
        return (exports[name] as (options: unknown) => Feature)(options);
      } catch (cause) {
        if (cause instanceof WsimportError) throw cause;
        fail("MODULE_FAILED", `Cannot load ${what}: ${messageOf(cause)}`, {
          cause,
        });
      }
    }),
  );
}
