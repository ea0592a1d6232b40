// Cuts a CommonJS file that Rollup wrote down to what some of its names lead to.
import ts from "typescript";

const MODULES = ["exports", "common"];

/** The names that a top-level statement declares or fills. An export is `exports.name`. */
function namesOf(statement) {
  if (statement.name) return [statement.name.text];
  if (ts.isVariableStatement(statement))
    return statement.declarationList.declarations.map((it) =>
      it.name.getText(),
    );
  const text = statement.getText();
  // An enum or a namespace is a function that is called with its name.
  const [, name] =
    /^(exports\.\w+) =/.exec(text) ??
    /\)\(([\w.]+) \|\| \([\w.]+ = \{\}\)\);$/.exec(text) ??
    [];
  return name ? [name] : [];
}

/** Every name that a node mentions. Inner names are among them, which only keeps too much. */
function usesOf(node, uses = new Set()) {
  if (ts.isPropertyAccessExpression(node)) {
    if (MODULES.includes(node.expression.text))
      uses.add(`${node.expression.text}.${node.name.text}`);
    else usesOf(node.expression, uses);
  } else if (ts.isIdentifier(node)) {
    const { parent } = node;
    if (parent.name !== node || ts.isShorthandPropertyAssignment(parent))
      uses.add(node.text);
  } else ts.forEachChild(node, (child) => void usesOf(child, uses));
  return uses;
}

/** The code that `wanted` needs, short of the names in `without`, and all that it mentions. */
export function cut(text, wanted, without) {
  const { statements } = ts.createSourceFile(
    "library.js",
    text,
    ts.ScriptTarget.Latest,
    true,
  );
  const byName = new Map();
  for (const statement of statements)
    for (const name of namesOf(statement))
      byName.set(name, [...(byName.get(name) ?? []), statement]);
  const kept = new Set();
  // A set's iteration takes in what is added on the way.
  const names = new Set(wanted);
  for (const name of names) {
    if (without.includes(name)) continue;
    for (const statement of byName.get(name) ?? []) {
      kept.add(statement);
      usesOf(statement, names);
    }
  }
  const code = statements
    .filter((it) => kept.has(it))
    .map((it) => it.getText());
  return { code: code.join("\n"), names: [...names] };
}
