// Bundles a script with a call of `__hit(n)` in each branch of the runtime and the WSDL reader.
import { readFile } from "node:fs/promises";
import { build } from "esbuild";
import type { Plugin } from "esbuild";
import ts from "typescript";

const { AmpersandAmpersandToken, BarBarToken, QuestionQuestionToken } =
  ts.SyntaxKind;
const SHORT_CIRCUITS = [
  AmpersandAmpersandToken,
  BarBarToken,
  QuestionQuestionToken,
];

function branchesOf(node: ts.Node): (ts.Node | undefined)[] {
  if (ts.isIfStatement(node)) return [node.thenStatement, node.elseStatement];
  if (ts.isIterationStatement(node, false)) return [node.statement];
  if (ts.isConditionalExpression(node)) return [node.whenTrue, node.whenFalse];
  if (ts.isArrowFunction(node)) return [node.body];
  if (ts.isCaseOrDefaultClause(node)) return [node.statements[0]];
  return ts.isBinaryExpression(node) &&
    SHORT_CIRCUITS.includes(node.operatorToken.kind)
    ? [node.right]
    : [];
}

function instrument(text: string, hit: () => string): string {
  const file = ts.createSourceFile("a.ts", text, ts.ScriptTarget.Latest);
  let out = "";
  let copied = 0;
  const insert = (at: number, code: string) => {
    out += text.slice(copied, at) + code;
    copied = at;
  };
  function visit(node: ts.Node, isBranch: boolean): void {
    let close = "";
    if (ts.isBlock(node)) insert(node.getStart(file) + 1, `${hit()};`);
    else if (isBranch && !ts.isVariableStatement(node)) {
      close = ts.isStatement(node) ? "}" : ")";
      insert(node.getStart(file), close === "}" ? `{${hit()};` : `(${hit()},`);
    }
    const branches = branchesOf(node);
    node.forEachChild((child) => visit(child, branches.includes(child)));
    if (close) insert(node.end, close);
  }
  visit(file, false);
  return out + text.slice(copied);
}

export async function bundleInstrumented(entry: string, outfile: string) {
  let count = 0;
  const counters: Plugin = {
    name: "counters",
    setup: (it) =>
      it.onLoad(
        { filter: /src[\\/](runtime|documents|xsd|wsdl|mapping)[\\/]/ },
        async ({ path }) => ({
          loader: "ts",
          contents: instrument(
            await readFile(path, "utf8"),
            () => `__hit(${count++})`,
          ),
        }),
      ),
  };
  await build({
    entryPoints: [entry],
    outfile,
    bundle: true,
    format: "esm",
    platform: "node",
    packages: "external",
    plugins: [counters],
    inject: ["fuzz/coverage.ts"],
  });
}
