// What the tools read: a contract, and JSON.
import { readFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { resolve } from "node:path";
import { buffer } from "node:stream/consumers";
import { fileURLToPath } from "node:url";
import { fail, WsimportError } from "../../documents/diagnostics.js";
import type { DocumentLimits } from "../../documents/limits.js";
import { runtimeEntryOf } from "../../emit/features.js";
import type { PortContract } from "../../mapping/contract.js";
import { decodeText, markedEncoding } from "../../runtime/core/charset.js";
import { messageOf } from "../../runtime/core/errors.js";
import type { Feature } from "../../runtime/pipeline/feature.js";
import { parseJson } from "../../toolbox/json-text.js";
import { loadContract } from "../../contract/load.js";
import type { LoadedContract } from "../../contract/load.js";
import type { SampleOptions } from "../../toolbox/sample.js";
import { ContractTypes } from "../../toolbox/types.js";
import { ModuleLoader } from "../../modules/load.js";
import { discoverExtensions } from "../../wsdl/discovery.js";
import { fetchOptions } from "../fetch-flags.js";
import type { FetchFlags, FetchSettings } from "../fetch-flags.js";
import { diagnosticsText } from "../report.js";

export interface InputFlags extends FetchFlags {
  readonly catalog?: readonly string[];
  readonly binding?: readonly string[];
  readonly plugin?: readonly string[];
  readonly strict?: boolean;
  readonly offline?: boolean;
  readonly timeoutMs?: number;
  readonly limits?: Partial<DocumentLimits>;
  readonly quiet?: boolean;
  readonly port?: readonly string[];
}

export interface OpenContract extends LoadedContract {
  readonly types: ContractTypes;
}

export async function openContract(
  wsdl: string,
  flags: InputFlags,
  access: FetchSettings = fetchOptions(flags),
): Promise<OpenContract> {
  const { strict, offline, timeoutMs, limits } = flags;
  const options = { ...access, strict, offline, timeoutMs, limits };
  const loaded = await loadContract(wsdl, {
    ...options,
    catalogs: flags.catalog,
    bindings: flags.binding,
    extensions: await discoverExtensions({ plugins: flags.plugin }),
  });
  if (!flags.quiet) process.stderr.write(diagnosticsText(loaded.warnings));
  return { ...loaded, types: new ContractTypes(loaded.contract) };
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

export function warn({ quiet }: InputFlags, message: string): void {
  if (!quiet)
    process.stderr.write(diagnosticsText([{ severity: "warning", message }]));
}
