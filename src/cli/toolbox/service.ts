// Finds the service of the config that a tool's argument names.
import { statSync } from "node:fs";
import { basename, dirname, parse, resolve } from "node:path";
import { Inputs } from "../../build/inputs.js";
import { bareUrl, userAddress } from "../../documents/addresses.js";
import { fail, WsimportError } from "../../documents/diagnostics.js";
import type { DocumentSource } from "../../documents/document-set.js";
import { listOf, type GenerateOptions } from "../../options.js";
import { Cache } from "../cache.js";
import { findConfig, loadConfig } from "../config/load.js";
import { isForWsgenAlone, servicesOf } from "../config/services.js";
import { diagnosticsText } from "../report.js";

export interface ConfigFlags {
  /** `false` stands for `--no-config`. */
  readonly config?: string | false;
  readonly quiet?: boolean;
}

/** What a tool's argument stands for. */
export interface Subject {
  readonly argument: string;
  /** The config's entry for it, with `cwd` absolute. */
  readonly service?: GenerateOptions | undefined;
  /** The argument is the service's name, and not one of its documents. */
  readonly isNamed?: boolean;
}

/** A file or URL wins over a service of the same name. */
export async function findSubject(
  argument: string,
  flags: ConfigFlags,
): Promise<Subject> {
  if (argument === "-" || flags.config === false) return { argument };
  const isDocument = isUrl(argument) || isFile(argument);
  const services = await readServices(flags, isDocument);
  if (services.length === 0) return { argument };
  const address = addressOf(argument, process.cwd());
  const service = services.find(({ wsdl, cwd }) =>
    listOf(wsdl).some((it) => addressOf(it, cwd!) === address),
  );
  if (service) return { argument, service };
  if (isDocument) {
    if (flags.config) warn(flags, `${flags.config} does not list this WSDL.`);
    return { argument };
  }

  const named = servicesNamed(argument, services);
  if (named.length === 1) return { argument, service: named[0], isNamed: true };
  if (named.length > 1)
    fail("INVALID_OPTION", `Several services go by the name ${argument}.`, {
      hint: `Name one by its outDir: ${named.map((it) => it.outDir).join(", ")}.`,
    });
  // What looks like a file is left for the loader to report.
  if (/[./\\]/.test(argument)) return { argument };
  fail(
    "DOCUMENT_UNREADABLE",
    `${argument} is neither a file nor a service of the config.`,
    { hint: `The config has: ${services.flatMap(nameOf).join(", ")}.` },
  );
}

/** A document can be read without the config, so a config that fails is then only a warning. */
async function readServices(
  flags: ConfigFlags,
  isDocument: boolean,
): Promise<GenerateOptions[]> {
  try {
    const path = flags.config || findConfig(process.cwd());
    if (path === undefined) return [];
    const folder = dirname(resolve(path));
    return await loadConfig(
      resolve(path),
      { cache: new Cache(folder, { readOnly: true }), inputs: new Inputs() },
      (config, locate) =>
        isForWsgenAlone(config) ? [] : servicesOf(config, folder, locate),
    );
  } catch (error) {
    if (flags.config || !isDocument || !(error instanceof WsimportError))
      throw error;
    const reason = error.diagnostics[0]?.message;
    warn(flags, `The config is ignored, as with --no-config: ${reason}`);
    return [];
  }
}

function servicesNamed(
  name: string,
  services: readonly GenerateOptions[],
): GenerateOptions[] {
  const byFolder = services.filter(
    ({ outDir, cwd }) =>
      outDir !== undefined &&
      [cwd!, "."].some((from) => resolve(from, name) === resolve(cwd!, outDir)),
  );
  return byFolder.length > 0
    ? byFolder
    : services.filter((it) => nameOf(it).includes(name));
}

/** The last part of `outDir`, or else the WSDL's file name without its extension. */
function nameOf({ outDir, wsdl, cwd }: GenerateOptions): string[] {
  if (outDir !== undefined) return [basename(resolve(cwd!, outDir))];
  const address = addressOf(listOf(wsdl)[0]!, cwd!);
  return address ? [parse(new URL(address).pathname).name] : [];
}

function addressOf(source: DocumentSource, cwd: string): string | undefined {
  return typeof source === "string" || "href" in source
    ? bareUrl(userAddress(source, cwd)).href
    : undefined;
}

function isUrl(argument: string): boolean {
  return /^[a-z][a-z\d+.-]+:/i.test(argument);
}

/** A pipe counts, since a shell passes one for `<(command)`. */
function isFile(path: string): boolean {
  try {
    return !statSync(path).isDirectory();
  } catch {
    return false;
  }
}

export function warn({ quiet }: ConfigFlags, message: string): void {
  if (!quiet)
    process.stderr.write(diagnosticsText([{ severity: "warning", message }]));
}
