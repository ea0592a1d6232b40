import { resolve } from "node:path";
import { accessOf } from "../documents/access.js";
import { listOf, type GenerateOptions } from "../options.js";
import { discoverExtensions } from "../wsdl/discovery.js";
import type { LoadOptions } from "./load.js";

/** Turns the options of `generate` into those of `loadContract`, and loads the parser extensions. */
export async function loadOptionsOf(
  options: GenerateOptions,
): Promise<LoadOptions & { readonly cwd: string }> {
  const cwd = resolve(options.cwd ?? ".");
  return {
    cwd,
    long: options.long,
    decimal: options.decimal,
    dateTime: options.dateTime,
    binary: options.binary,
    xsiType: options.xsiType,
    platform: options.platform,
    strict: options.strict,
    signal: options.signal,
    ...accessOf(options),
    offline: options.offline,
    timeoutMs: options.timeoutMs,
    limits: options.limits,
    catalogs: listOf(options.catalog),
    bindings: listOf(options.binding),
    rename: options.rename,
    additionalHeaders: options.additionalHeaders,
    operations:
      options.operations === undefined ? undefined : listOf(options.operations),
    types: listOf(options.types),
    ports: options.port === undefined ? undefined : listOf(options.port),
    extensions: await discoverExtensions({
      cwd,
      plugins: listOf(options.plugin),
    }),
  };
}
