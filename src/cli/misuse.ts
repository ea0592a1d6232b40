// A wrong command line, told in the words that were typed.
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
  const [first = "", second] = program.args;
  if (second === undefined) return;
  const meant = program.commands.find((it) => distance(first, it.name()) <= 2);
  program.error(
    meant
      ? `error: unknown command '${first}'. Did you mean ${meant.name()}?`
      : "error: too many arguments. Name one file, and put -d before the output folder.",
  );
}
