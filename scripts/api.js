// Writes api-report.txt from the declarations in dist/: what each entry point
// exports, then every declaration that those exports reach.
// With --print it writes to standard output instead.
import fs from "node:fs";
import { join, relative } from "node:path";
import { fileURLToPath } from "node:url";
import { Node, Project, SyntaxKind, ts } from "ts-morph";

const root = fileURLToPath(new URL("..", import.meta.url));
const dist = join(root, "dist");
const manifest = JSON.parse(
  fs.readFileSync(join(root, "package.json"), "utf8"),
);
const project = new Project({
  compilerOptions: { module: ts.ModuleKind.NodeNext, noLib: true, types: [] },
  skipLoadingLibFiles: true,
});
const printer = ts.createPrinter({
  removeComments: true,
  newLine: ts.NewLineKind.LineFeed,
});

// Generated code only passes these on, so their insides may change.
const OPAQUE = /^runtime\/binding\/(?!descriptors$|types$|schema$|values\/)/;

// Only the generator writes these tables, so users neither name nor fill them.
const TABLES = /^runtime\/.*\/(descriptors|metadata\/documents)$/;

const moduleOf = (node) =>
  relative(dist, node.getSourceFile().getFilePath())
    .replaceAll("\\", "/")
    .replace(/\.d\.ts$/, "");

/** The top-level statements of ours that declare a symbol. */
function statementsOf(symbol) {
  return ((symbol?.getAliasedSymbol() ?? symbol)?.getDeclarations() ?? [])
    .map((it) =>
      Node.isVariableDeclaration(it) ? it.getVariableStatement() : it,
    )
    .filter((it) => Node.isSourceFile(it?.getParent()))
    .filter((it) => !moduleOf(it).startsWith(".."));
}

const exported = new Set();

function describeEntry([path, target]) {
  const { types } = target.import ?? target;
  if (!types) return [];
  const file = project.addSourceFileAtPath(join(root, types));
  const lines = file.getExportSymbols().map((symbol) => {
    const statements = statementsOf(symbol);
    for (const statement of statements) exported.add(statement);
    const isValue =
      (symbol.getAliasedSymbol() ?? symbol).getValueDeclaration() &&
      !symbol
        .getDeclarations()
        .some((it) => ts.isTypeOnlyImportOrExportDeclaration(it.compilerNode));
    return `${isValue ? "value" : "type"} ${symbol.getName()} (${moduleOf(statements[0])})`;
  });
  return [`## ${manifest.name}${path.slice(1)}\n\n${lines.sort().join("\n")}`];
}

const entries = Object.entries(manifest.exports).flatMap(describeEntry);

/** The exports, and what they name through statements that pass `admits`. */
function closure(admits) {
  const found = new Set([...exported].filter(admits));
  // The set grows while it is read.
  for (const statement of found) {
    for (const name of statement.getDescendantsOfKind(SyntaxKind.Identifier))
      for (const it of statementsOf(name.getSymbol()).filter(admits))
        found.add(it);
  }
  return found;
}

for (const statement of closure(() => true)) {
  if (!statement.getFirstDescendantByKind(SyntaxKind.AnyKeyword)) continue;
  console.error(`${moduleOf(statement)} has any: ${statement.getText()}`);
  process.exitCode = 1;
}

const isTransparent = (statement) => !OPAQUE.test(moduleOf(statement));
const reached = closure(isTransparent);

const nameOf = (node) =>
  (Node.isVariableStatement(node) ? node.getDeclarations()[0] : node).getName();
const isDocumented = (node) => node.getJsDocs().length > 0;

/** The tag `@inline` marks a type that only shortens other declarations. */
const isShorthand = (node) =>
  node
    .getJsDocs()
    .some((doc) => doc.getTags().some((it) => it.getTagName() === "inline"));

/** The members that a user sets or calls, and that have no doc comment. */
function undocumentedMembers(statement) {
  const members = (statement.getMembers?.() ?? []).filter(
    (it) =>
      it.getName && !/^[#[]/.test(it.getName()) && !it.hasModifier?.("private"),
  );
  // One comment serves a member's overloads, or its getter and setter.
  const documented = new Set(members.filter(isDocumented).map(nameOf));
  // An editor shows the comment of the member that a class implements or overrides.
  if (Node.isClassDeclaration(statement))
    for (const it of statement
      .getHeritageClauses()
      .flatMap((clause) => clause.getTypeNodes()))
      for (const member of it.getType().getProperties())
        documented.add(member.getName());
  return members.map(nameOf).filter((name) => !documented.has(name));
}

function complain(statement, problem) {
  console.error(`${moduleOf(statement)}: ${nameOf(statement)}${problem}.`);
  process.exitCode = 1;
}

// Users can read about every declaration that they reach, and name its type.
for (const statement of reached) {
  const overloads = [...reached].filter(
    (it) =>
      it.getSourceFile() === statement.getSourceFile() &&
      nameOf(it) === nameOf(statement),
  );
  if (!overloads.some(isDocumented)) complain(statement, " has no doc comment");
  if (TABLES.test(moduleOf(statement))) continue;
  if (!exported.has(statement) && !isShorthand(statement))
    complain(statement, " is in a public signature, but is not exported");
  if (!moduleOf(statement).startsWith("runtime/")) continue;
  for (const member of new Set(undocumentedMembers(statement)))
    complain(statement, `.${member} has no doc comment`);
}

const modules = new Map();
for (const statement of reached) {
  const name = moduleOf(statement);
  const text = printer
    .printNode(
      ts.EmitHint.Unspecified,
      statement.compilerNode,
      statement.getSourceFile().compilerNode,
    )
    .replace(/^(export )?(declare )?/, "")
    .replace(/^ +(#?private\b.*)\n/gm, "");
  modules.set(name, [...(modules.get(name) ?? []), text]);
}

const report = `${[
  "Written by `npm run api`. The tests fail when it is out of date.",
  "# Entry points",
  ...entries,
  "# Declarations that they reach",
  ...[...modules.keys()]
    .sort()
    .map((name) => `## ${name}\n\n${modules.get(name).sort().join("\n")}`),
].join("\n\n")}\n`;

if (process.argv.includes("--print")) process.stdout.write(report);
else fs.writeFileSync(join(root, "api-report.txt"), report);
