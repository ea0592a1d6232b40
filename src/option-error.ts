import type { DiagnosticCode } from "./documents/diagnostic-codes.js";
import { WsimportError, type Diagnostic } from "./documents/diagnostics.js";

/** A fault in one option. Its name is kept apart, so that the command line can show the flag. */
export class OptionError extends WsimportError {
  readonly option: string;
  /** Completes "The option …", as in "must be a path." */
  readonly complaint: string;

  constructor(
    code: DiagnosticCode,
    option: string,
    complaint: string,
    details: Pick<Diagnostic, "location" | "hint">,
  ) {
    const message = `The option "${option}" ${complaint}`;
    super([{ code, severity: "error", message, ...details }]);
    this.option = option;
    this.complaint = complaint;
  }
}
