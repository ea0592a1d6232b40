import type { DiagnosticCode } from "./diagnostic-codes.js";
import { brand } from "../runtime/core/brand.js";
import { excerpt, printable } from "./excerpt.js";

/** A place in a WSDL, schema or catalog. Lines and columns count from 1. */
export interface SourceLocation {
  /** A path or URL, as it should be shown: never with credentials. */
  readonly file: string;
  readonly line?: number | undefined;
  readonly column?: number | undefined;
  /** The whole document, from which the offending line is quoted. */
  readonly source?: { readonly text: string } | undefined;
}

/** An error or a warning about a contract, a source file or an option. */
export interface Diagnostic {
  /** The kind of problem. Every diagnostic from wsimport has one; your own may leave it out. */
  readonly code?: DiagnosticCode | undefined;
  readonly severity: "warning" | "error";
  /** For people to read. Programs should test `code`. */
  readonly message: string;
  readonly location?: SourceLocation | undefined;
  /** The next step for the user. */
  readonly hint?: string | undefined;
}

/**
 * A failure of wsimport or wsgen that the user can mend, such as a wrong option
 * or a WSDL that does not load. Its message is ready to print without a stack.
 *
 * @example
 * try {
 *   await generate({ wsdl: "shop.wsdl" });
 * } catch (error) {
 *   if (!(error instanceof WsimportError)) throw error;
 *   console.error(error.code, error.message);
 * }
 */
export class WsimportError extends Error {
  override name = "WsimportError";
  /** The code of the first diagnostic. */
  readonly code: DiagnosticCode;
  /** Each cause of the failure. */
  readonly diagnostics: readonly Diagnostic[];

  constructor(diagnostics: readonly Diagnostic[], options?: ErrorOptions) {
    super(diagnostics.map(formatDiagnostic).join("\n"), options);
    this.code = diagnostics[0]?.code ?? "CUSTOM";
    this.diagnostics = diagnostics;
  }
}
// A plugin may throw one from its own copy of this package.
brand(WsimportError, "WsimportError");

/** Stops the run with one error. */
export function fail(
  code: DiagnosticCode,
  message: string,
  details: Pick<Diagnostic, "location" | "hint"> & ErrorOptions = {},
): never {
  const { location, hint, cause } = details;
  throw new WsimportError(
    [{ code, severity: "error", message, location, hint }],
    {
      cause,
    },
  );
}

/**
 * Collects the warnings about a contract, each once.
 *
 * @example
 * const diagnostics = new Diagnostics();
 * await RuntimeWSDLParser.parse("shop.wsdl", { diagnostics });
 * console.log(diagnostics.warnings);
 */
export class Diagnostics {
  /** The warnings so far, in the order of their arrival. */
  readonly warnings: Diagnostic[] = [];
  readonly #seen = new Set<string>();

  /** Adds a warning with this code. */
  report(
    code: DiagnosticCode,
    message: string,
    location?: SourceLocation,
    hint?: string,
  ): void {
    this.add([{ code, severity: "warning", message, location, hint }]);
  }

  /** Adds a warning with the code `CUSTOM`. */
  warn(message: string, location?: SourceLocation, hint?: string): void {
    this.report("CUSTOM", message, location, hint);
  }

  /** Adds warnings that were collected elsewhere, apart from those already here. */
  add(warnings: readonly Diagnostic[]): void {
    for (const { code = "CUSTOM", message, location, hint } of warnings) {
      const key = [
        location?.file,
        location?.line,
        location?.column,
        message,
      ].join("\n");
      if (this.#seen.has(key)) continue;
      this.#seen.add(key);
      this.warnings.push({
        code,
        severity: "warning",
        message,
        location,
        hint,
      });
    }
  }

  /** Throws all warnings so far as errors, as the option `strict` does. */
  failOnWarnings(): void {
    if (this.warnings.length === 0) return;
    throw new WsimportError(
      this.warnings.map((warning) => ({ ...warning, severity: "error" })),
    );
  }
}

/** The place and the message, the offending line with a caret, and the hint. */
export function formatDiagnostic(diagnostic: Diagnostic): string {
  const { severity, message, location, hint } = diagnostic;
  const place = [location?.file, location?.line, location?.column]
    .filter((part) => part !== undefined)
    .join(":");
  const head = `${place ? `${place}: ` : ""}${severity}: ${message}`;
  const quoted =
    location?.source && location.line !== undefined
      ? excerpt(location.source, location.line, location.column)
      : [];
  return [printable(head), ...quoted, ...(hint ? [printable(hint)] : [])].join(
    "\n  ",
  );
}
