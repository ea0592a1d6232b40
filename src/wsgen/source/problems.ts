import { relative } from "node:path";
import { ts } from "ts-morph";
import type { DiagnosticCode } from "../../documents/diagnostic-codes.js";
import { WsimportError } from "../../documents/diagnostics.js";
import type {
  Diagnostic,
  SourceLocation,
} from "../../documents/diagnostics.js";
import { compareText } from "../../mapping/names.js";

/** Collects what is wrong with the source, so that one run reports it all. */
export class Problems {
  readonly #cwd: string;
  readonly #found = new Map<string, Diagnostic>();

  constructor(cwd: string) {
    this.#cwd = cwd;
  }

  get warnings(): Diagnostic[] {
    return this.#sorted("warning");
  }

  display(path: string): string {
    return relative(this.#cwd, path);
  }

  locate(node: ts.Node): SourceLocation {
    const shown = ts.getNameOfDeclaration(node as ts.Declaration) ?? node;
    return this.at(node.getSourceFile(), shown.getStart());
  }

  at(source: ts.SourceFile, position: number): SourceLocation {
    const { line, character } = source.getLineAndCharacterOfPosition(position);
    return {
      file: this.display(source.fileName),
      line: line + 1,
      column: character + 1,
      source: { text: source.text },
    };
  }

  error(
    code: DiagnosticCode,
    location: SourceLocation,
    message: string,
    hint: string,
  ): void {
    this.#add({ code, severity: "error", message, location, hint });
  }

  warn(
    code: DiagnosticCode,
    location: SourceLocation,
    message: string,
    hint: string,
  ): void {
    this.#add({ code, severity: "warning", message, location, hint });
  }

  fromCompiler({ file, start = 0, messageText }: ts.Diagnostic): void {
    const message = ts.flattenDiagnosticMessageText(messageText, " ");
    this.#add({
      code: "INVALID_TYPESCRIPT",
      severity: "error",
      message,
      location: file && this.at(file, start),
    });
  }

  throwErrors(): void {
    const errors = this.#sorted("error");
    if (errors.length > 0) throw new WsimportError(errors);
  }

  #add(diagnostic: Diagnostic): void {
    const { file, line, column } = diagnostic.location ?? {};
    this.#found.set(
      [file, line, column, diagnostic.message].join("\n"),
      diagnostic,
    );
  }

  #sorted(severity: Diagnostic["severity"]): Diagnostic[] {
    return [...this.#found.values()]
      .filter((it) => it.severity === severity)
      .sort(
        ({ location: a }, { location: b }) =>
          compareText(a?.file ?? "", b?.file ?? "") ||
          (a?.line ?? 0) - (b?.line ?? 0),
      );
  }
}
