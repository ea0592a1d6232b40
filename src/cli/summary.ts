import { join, relative, resolve } from "node:path";
import { count } from "../emit/count.js";
import { extensionText, relativeSpecifier } from "../emit/layout.js";
import type { GenerateResult } from "../result.js";
import type { GenerateOptions } from "../options.js";
import { paint } from "./output.js";

const MAX_FACTORIES = 4;
/** What an output with no client is imported for. */
const VALUES = [{ factory: "elements" }, { factory: "types" }];

/** A result as plain data, which a stamp can keep. */
export interface Outcome extends Omit<GenerateResult, "warnings"> {
  readonly warningsText: string;
  readonly warningCount: number;
  readonly isSchemaOnly: boolean;
}

/** Which import extension was chosen from the project's settings, and why. */
export function extensionLine({
  importExtension,
  importExtensionReason,
}: Pick<GenerateResult, "importExtension" | "importExtensionReason">): string {
  const ending =
    importExtension === "none"
      ? "have no extension"
      : `end in .${importExtension}`;
  return `Imports ${ending}, because ${importExtensionReason}. --import-extension overrides this.`;
}

/** What was done, and unless it is to be `brief`, the import line to paste. */
export function summaryText(
  result: Outcome,
  options: GenerateOptions,
  brief: boolean,
): string {
  const { outDir, files, clients, endpoints, warningCount, notes } = result;
  const { importExtension } = result;
  const cwd = process.cwd();
  const tally = (["created", "updated", "removed", "unchanged"] as const)
    .map((status) => ({
      status,
      amount: files.filter((file) => file.status === status).length,
    }))
    .filter(({ amount }) => amount > 0)
    .map(
      ({ status, amount }, index) =>
        `${index === 0 ? count(amount, "file") : amount} ${status}`,
    );
  if (warningCount > 0) tally.push(count(warningCount, "warning"));
  const operations = new Set(clients.flatMap((client) => client.operations));
  const served =
    endpoints.length > 0 ? ` and ${count(endpoints.length, "endpoint")}` : "";
  const isSame = files.every(({ status }) => status === "unchanged");
  const verb = paint(
    "green",
    isSame ? "Up to date:" : "Generated",
    process.stdout,
  );
  const contents = result.isSchemaOnly
    ? "types"
    : `${count(clients.length, "client")}${served} with ${count(operations.size, "operation")}`;
  const lines = [
    `${verb} ${contents} ` +
      `in ${relative(cwd, outDir) || "."} (${tally.join(", ")}).`,
  ];
  if (brief) return `${lines[0]}\n`;
  if (options.importExtension === undefined) lines.push(extensionLine(result));

  const importLines = (
    made: readonly { readonly factory: string }[],
    module: string,
    what: string,
  ): string[] => {
    if (made.length === 0) return [];
    const factories = made
      .slice(0, MAX_FACTORIES)
      .map(({ factory }) => factory);
    const path = join(outDir, module + extensionText(importExtension));
    return [
      `  import { ${factories.join(", ")} } from ${JSON.stringify(relativeSpecifier(cwd, path))};`,
      ...(made.length > MAX_FACTORIES
        ? [`  // The top of ${module}.ts lists the other ${what}.`]
        : []),
    ];
  };
  const imports = [
    ...importLines(clients, "index", "clients"),
    ...importLines(clients.length === 0 ? VALUES : [], "values", "values"),
    ...importLines(endpoints, "server", "endpoints"),
  ];
  if (imports.length > 0) lines.push("", ...imports);
  if (options.impl !== undefined) {
    const wanted = resolve(options.cwd ?? ".", options.impl);
    const skeleton = files.find(({ path }) => path === wanted);
    const impl = relative(cwd, wanted);
    lines.push(
      "",
      skeleton?.status === "created"
        ? `Write your implementation in ${impl}.`
        : `${impl} exists, and was left as it is.`,
    );
  }
  if (notes.length > 0) lines.push("", ...notes);
  return `${lines.join("\n")}\n`;
}
