import { CommanderError } from "commander";
import { WsimportError } from "../../documents/diagnostics.js";
import { WebServiceError } from "../../runtime/core/errors.js";
import { inTermsOfFlags } from "../fetch-flags.js";
import { diagnosticsText } from "../report.js";
import { escapedText } from "./terminal.js";

/** Runs a tool, reports its failure, and passes on any status but 0. */
export async function runTool(
  failure: number,
  tool: () => Promise<number>,
): Promise<void> {
  let status = failure;
  try {
    status = await tool();
  } catch (error) {
    process.stderr.write(errorText(error));
  }
  if (status !== 0) throw new CommanderError(status, "wsimport.exit", "");
}

function errorText(error: unknown): string {
  if (error instanceof WsimportError) return diagnosticsText(error.diagnostics);
  if (error instanceof WebServiceError)
    return diagnosticsText([
      { severity: "error", message: inTermsOfFlags(error.message) },
    ]);
  const trace = (error as Error | undefined)?.stack ?? String(error);
  return escapedText(`wsimport has hit a bug of its own: ${trace}`);
}
