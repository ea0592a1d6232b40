// Loads the contract that a tool works on, from its flags and the config.
import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { loadContract } from "../../contract/load.js";
import type { LoadedContract } from "../../contract/load.js";
import { loadThroughSnapshot } from "../../contract/through-snapshot.js";
import { userAddress } from "../../documents/addresses.js";
import type { DocumentLimits } from "../../documents/limits.js";
import { listOf, type GenerateOptions } from "../../options.js";
import { LISTING } from "../../snapshot/listing.js";
import { discoverExtensions } from "../../wsdl/discovery.js";
import type { FetchFlags } from "../fetch-flags.js";
import { documentAccess } from "./access.js";
import type { ConfigFlags, Subject } from "./service.js";

export interface LoadFlags extends FetchFlags, ConfigFlags {
  readonly catalog?: readonly string[];
  readonly binding?: readonly string[];
  readonly plugin?: readonly string[];
  readonly strict?: boolean;
  readonly offline?: boolean;
  readonly timeoutMs?: number;
  readonly limits?: Partial<DocumentLimits>;
}

/** A WSDL takes from the config only what it needs to load. A named service also takes its names. */
export async function loadSubject(
  subject: Subject,
  flags: LoadFlags,
): Promise<LoadedContract> {
  const { argument, service, isNamed } = subject;
  const { cwd = "." } = service ?? {};
  const access = documentAccess(subject, flags);
  const options = {
    ...access,
    authFile: access.authFile && resolve(access.authFile),
    strict: flags.strict,
    offline: flags.offline,
    timeoutMs: flags.timeoutMs ?? service?.timeoutMs,
    limits: { ...service?.limits, ...flags.limits },
  };
  // The first catalog that has an entry wins.
  const catalogs = [
    ...listOf(flags.catalog).map((it) => userAddress(it, resolve()).href),
    ...listOf(service?.catalog).map((it) => userAddress(it, cwd).href),
  ];
  if (service && isNamed)
    return loadThroughSnapshot(
      { ...options, ...namedOptions(service, flags), catalog: catalogs },
      {},
    );
  return loadContract(argument, {
    ...options,
    catalogs,
    bindings: flags.binding,
    extensions: await discoverExtensions({ plugins: flags.plugin }),
  });
}

/** The selection of operations is left out, so that the tools see the whole contract. */
function namedOptions(
  service: GenerateOptions,
  flags: LoadFlags,
): GenerateOptions {
  const { wsdl, cwd = ".", snapshot, rename, additionalHeaders } = service;
  // The tools write nothing, so a snapshot counts only once it has been taken.
  const isTaken = snapshot && existsSync(join(resolve(cwd, snapshot), LISTING));
  const fromHere = (path: string): string =>
    /^\./.test(path) || existsSync(path) ? resolve(path) : path;
  return {
    wsdl,
    cwd,
    rename,
    additionalHeaders,
    snapshot: isTaken ? snapshot : undefined,
    offline: flags.offline ?? service.offline,
    binding: [
      ...listOf(service.binding),
      ...listOf(flags.binding).map((it) =>
        /^https?:/i.test(it) ? it : resolve(it),
      ),
    ],
    plugin: [...listOf(flags.plugin).map(fromHere), ...listOf(service.plugin)],
  };
}
