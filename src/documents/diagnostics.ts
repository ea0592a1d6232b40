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

export interface Diagnostic {
  readonly severity: "warning" | "error";
  readonly message: string;
  readonly location?: SourceLocation | undefined;
  /** The next step for the user. */
  readonly hint?: string | undefined;
}

/** A failure that the user can act on, so it is shown without a stack. */
export class WsimportError extends Error {
  override name = "WsimportError";
  readonly diagnostics: readonly Diagnostic[];

  constructor(diagnostics: readonly Diagnostic[], options?: ErrorOptions) {
    super(diagnostics.map(formatDiagnostic).join("\n"), options);
    this.diagnostics = diagnostics;
  }
}
// A plugin may throw one from its own copy of this package.
brand(WsimportError, "WsimportError");

/** Stops the run with one error. */
export function fail(
  message: string,
  details: Pick<Diagnostic, "location" | "hint"> & ErrorOptions = {},
): never {
  const { location, hint, cause } = details;
  throw new WsimportError([{ severity: "error", message, location, hint }], {
    cause,
  });
}

/** Collects the defects of a contract, each once. */
export class Diagnostics {
  readonly warnings: Diagnostic[] = [];
  readonly #seen = new Set<string>();

  warn(message: string, location?: SourceLocation, hint?: string): void {
    const key = [location?.file, location?.line, location?.column, message];
    if (this.#seen.has(key.join("\n"))) return;
    this.#seen.add(key.join("\n"));
    this.warnings.push({ severity: "warning", message, location, hint });
  }

  add(warnings: readonly Diagnostic[]): void {
    for (const { message, location, hint } of warnings) {
      this.warn(message, location, hint);
    }
  }

  /** For `--strict`: throws all warnings so far, as errors. */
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
