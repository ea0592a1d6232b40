import { relative, resolve } from "node:path";
import {
  formatDiagnostic,
  WsimportError,
} from "../../documents/diagnostics.js";
import { count } from "../../emit/count.js";
import { extensionText, relativeSpecifier } from "../../emit/layout.js";
import type { WsgenOptions } from "../../wsgen/options.js";
import type { WsgenResult } from "../../wsgen/result.js";
import { driftText } from "../changes.js";
import type { Job } from "../job.js";
import { complain, paint, print, progress } from "../output.js";
import { diagnosticsText } from "../report.js";
import { extensionLine } from "../summary.js";

interface Settings {
  readonly quiet?: boolean | undefined;
  readonly verbose?: boolean | undefined;
}

export function wsgenJob(
  options: WsgenOptions,
  { quiet, verbose }: Settings,
): Job {
  const name =
    relative(
      ".",
      resolve(options.cwd ?? ".", options.outDir ?? options.file),
    ) || ".";
  return {
    name: options.outDir === undefined ? `the output of ${name}` : name,
    async run(inputs, signal = options.signal) {
      if (!quiet) progress(`Reading ${options.file}…`);
      const { buildServices } = await import("../../wsgen/build.js");
      const result = await buildServices({ ...options, signal }, inputs).catch(
        showAll,
      );
      if (!quiet) complain(diagnosticsText(result.warnings));
      const drift = options.check ? driftText(result) : "";
      if (drift) complain(drift);
      else if (!quiet) print(summaryText(result, options, verbose));
      return !drift;
    },
  };
}

/** Prints all but the last error, since the usual report stops after a few. */
export function showAll(error: unknown): never {
  if (!(error instanceof WsimportError)) throw error;
  for (const diagnostic of error.diagnostics.slice(0, -1))
    complain(`${formatDiagnostic(diagnostic)}\n`);
  throw new WsimportError(error.diagnostics.slice(-1), { cause: error.cause });
}

function summaryText(
  result: WsgenResult,
  options: WsgenOptions,
  verbose = false,
): string {
  const { services, files, notes } = result;
  const isSame = files.every(({ status }) => status === "unchanged");
  const verb = paint(
    "green",
    isSame ? "Up to date:" : "Generated",
    process.stdout,
  );
  const lines = verbose
    ? files.map(({ path, status }) => `${status} ${relative(".", path)}`)
    : [];
  for (const { wsdl, server, endpoints, operations, declaration } of services) {
    lines.push(
      `${verb} ${relative(".", wsdl)}, with ${count(operations.length, "operation")} of ${declaration}.`,
    );
    if (isSame) continue;
    const module = server.replace(
      /\.ts$/,
      extensionText(result.importExtension),
    );
    const factories = endpoints.map((it) => it.factory).join(", ");
    lines.push(
      `  import { ${factories} } from ${JSON.stringify(relativeSpecifier(process.cwd(), module))};`,
    );
  }
  if (!isSame && options.importExtension === undefined)
    lines.push(extensionLine(result));
  return [...lines, ...notes].map((line) => `${line}\n`).join("");
}
