// A wrong command line, told in the words that were typed.
import { statSync } from "node:fs";
import type { Command } from "commander";
import { distance } from "fastest-levenshtein";
import { formatDiagnostic, WsimportError } from "../documents/diagnostics.js";
import { OptionError } from "../option-error.js";

/** Runs checks that were written for options, and reports a failure by its flag. */
export function checkFlags(command: Command, check: () => void): void {
  try {
    check();
  } catch (error) {
    if (!(error instanceof WsimportError)) throw error;
    command.error(
      error instanceof OptionError ? byFlag(command, error) : error.message,
    );
  }
}

function byFlag(
  command: Command,
  { option, complaint, diagnostics }: OptionError,
): string {
  const flag =
    command.options.find((it) => it.attributeName() === option)?.long ??
    `<${option}>`;
  return formatDiagnostic({
    ...diagnostics[0]!,
    message: `${flag} ${complaint}`,
  });
}

/** A second argument follows a misspelled command, or lacks its flag. */
export function checkOneArgument(program: Command): void {
  if (program.args.length < 2) return;
  checkCommand(program);
  program.error(
    "error: too many arguments. Name one file, and put -d before the output folder.",
  );
}

/** Further arguments are more WSDLs, unless they follow a misspelled command or are a folder that lacks its flag. */
export function checkWsdlArguments(program: Command): void {
  const [first = "", ...others] = program.args;
  if (others.length === 0) return;
  if (!isDocument(first)) checkCommand(program);
  if (program.args.includes("-"))
    program.error("error: standard input cannot be one of several WSDLs");
  const stray = others.find((it) => !isDocument(it));
  if (stray === undefined) return;
  program.error(
    `error: too many arguments: ${stray} is no WSDL file or URL. Put -d before the output folder.`,
  );
}

function checkCommand(program: Command): void {
  const [first = ""] = program.args;
  const meant = program.commands.find((it) => distance(first, it.name()) <= 2);
  if (meant)
    program.error(
      `error: unknown command '${first}'. Did you mean ${meant.name()}?`,
    );
}

/** A missing file with an extension counts, so that the loader reports it. */
function isDocument(argument: string): boolean {
  if (/^[a-z][a-z\d+.-]+:/i.test(argument)) return true;
  try {
    return !statSync(argument).isDirectory();
  } catch {
    return /\.\w+$|\?/.test(argument);
  }
}
