// Turns a user's module into the body of an async function, for the runner.
import { SourceMap, type SourceMapPayload } from "node:module";
import { ts } from "ts-morph";
import { fail, type SourceLocation } from "../documents/diagnostics.js";
import { positionAt } from "../documents/lines.js";

export interface Transpiled {
  /** It uses `exports`, `__imported(name)`, `__import(name)` and `__meta`. */
  readonly code: string;
  /** What must be loaded before it runs. */
  readonly imports: readonly string[];
  /** It takes nothing from `wsimport` but `defineConfig`. */
  readonly isLight: boolean;
}

export function transpile(text: string, file: string): Transpiled {
  const { outputText, diagnostics = [], imports, isLight } = compile(text);
  const [first] = diagnostics;
  if (first) {
    const source = { text };
    fail(
      "INVALID_TYPESCRIPT",
      ts.flattenDiagnosticMessageText(first.messageText, " "),
      {
        location: { file, ...positionAt(source, first.start ?? 0), source },
      },
    );
  }
  return { code: outputText, imports, isLight };
}

/** From a place in the transpiled code. Lines and columns count from 1. */
export function originalPlace(
  text: string,
  line: number,
  column: number,
): Omit<SourceLocation, "file"> {
  const payload = JSON.parse(
    compile(text, true).sourceMapText!,
  ) as SourceMapPayload;
  const found = new SourceMap(payload).findEntry(line - 1, column - 1);
  return "originalLine" in found
    ? {
        line: found.originalLine + 1,
        column: found.originalColumn + 1,
        source: { text },
      }
    : {};
}

function compile(
  text: string,
  sourceMap = false,
): ts.TranspileOutput & Omit<Transpiled, "code"> {
  const imports: string[] = [];
  let isLight = true;
  const name = (text: string): ts.Identifier =>
    ts.factory.createIdentifier(text);
  const before = rewriting((node) => {
    if (ts.isImportDeclaration(node) || ts.isExportDeclaration(node))
      isLight &&= !takesMore(node);
    if (ts.isMetaProperty(node) && node.name.text === "meta")
      return name("__meta");
    if (
      ts.isCallExpression(node) &&
      node.expression.kind === ts.SyntaxKind.ImportKeyword
    )
      return ts.factory.createCallExpression(
        name("__import"),
        [],
        node.arguments,
      );
    return node;
  });
  // The compiler's own `require` calls are the imports that are no mere types.
  const after = rewriting((node) => {
    if (!ts.isCallExpression(node)) return node;
    const { expression, arguments: args } = node;
    if (
      !ts.isIdentifier(expression) ||
      expression.text !== "require" ||
      expression.pos >= 0
    )
      return node;
    if (!args[0] || !ts.isStringLiteral(args[0])) return node;
    imports.push(args[0].text);
    return ts.factory.createCallExpression(name("__imported"), [], args);
  });
  const output = ts.transpileModule(text, {
    // Under the name of an `.mts` file it would stay an ES module.
    fileName: "config.ts",
    reportDiagnostics: true,
    compilerOptions: {
      module: ts.ModuleKind.CommonJS,
      target: ts.ScriptTarget.ES2022,
      esModuleInterop: true,
      sourceMap,
    },
    transformers: { before: [before], after: [after] },
  });
  return { ...output, imports, isLight };
}

function rewriting(
  rewrite: (node: ts.Node) => ts.Node,
): ts.TransformerFactory<ts.SourceFile> {
  return (context) => (file) => {
    const visit = (node: ts.Node): ts.Node =>
      rewrite(ts.visitEachChild(node, visit, context));
    return ts.visitEachChild(file, visit, context);
  };
}

function takesMore(node: ts.ImportDeclaration | ts.ExportDeclaration): boolean {
  if (
    (node.moduleSpecifier as ts.StringLiteral | undefined)?.text !== "wsimport"
  )
    return false;
  if (ts.isExportDeclaration(node)) return !node.isTypeOnly;
  const { importClause: clause } = node;
  if (!clause || clause.phaseModifier === ts.SyntaxKind.TypeKeyword)
    return false;
  const { namedBindings } = clause;
  if (!namedBindings || !ts.isNamedImports(namedBindings)) return true;
  return namedBindings.elements.some(
    ({ isTypeOnly, name, propertyName = name }) =>
      !isTypeOnly &&
      !/^(?:defineConfig|(?:Services?)?Config)$/.test(propertyName.text),
  );
}
