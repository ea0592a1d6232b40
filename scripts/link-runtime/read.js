// Reads each module of the runtime as imports, exports and declarations, and
// finds the identifiers that stand for a top-level name.
import { posix } from "node:path";
import ts from "typescript";

/** What the runtime's source may not do, if it is to be joined into few files. */
export class LinkError extends Error {}

function refuse(node, what, wayOut) {
  const file = node.getSourceFile();
  const { line } = file.getLineAndCharacterOfPosition(node.getStart());
  throw new LinkError(
    `src/runtime/${file.fileName}:${line + 1}: The bundled runtime cannot hold ${what}. ${wayOut}`,
  );
}

const has = (node, kind) => node.modifiers?.some((it) => it.kind === kind);

/** A module's path, or the specifier itself for a package or one of Node's modules. */
function sourceOf(statement, sources) {
  const specifier = statement.moduleSpecifier.text;
  if (!specifier.startsWith(".")) return { external: specifier };
  const folder = posix.dirname(statement.getSourceFile().fileName);
  const path = posix.join(folder, specifier).replace(/\.js$/, ".ts");
  if (!sources.has(path))
    refuse(statement, `"${specifier}"`, "It is no module of src/runtime.");
  return { path };
}

function readImport(statement, module, sources) {
  const clause = statement.importClause;
  if (!clause) refuse(statement, "an import of no name", "Call a function.");
  const from = sourceOf(statement, sources);
  const add = (local, name, isType = false) =>
    module.imports.set(local.text, {
      ...from,
      name,
      isType: clause.isTypeOnly || isType,
    });
  const { name, namedBindings: named } = clause;
  const whole = named && ts.isNamespaceImport(named);
  if (from.path && (name || whole))
    refuse(statement, "an import of a whole module", "Import each name.");
  if (name) add(name, "default");
  if (whole) add(named.name, "*");
  for (const it of named?.elements ?? [])
    add(it.name, (it.propertyName ?? it.name).text, it.isTypeOnly);
}

function readExport(statement, module, sources) {
  const { exportClause: clause, moduleSpecifier, isTypeOnly } = statement;
  const from = moduleSpecifier ? sourceOf(statement, sources) : {};
  if (from.external || (clause && !ts.isNamedExports(clause)))
    refuse(statement, "this export", "Export the runtime's own names.");
  if (!clause) module.stars.push({ ...from, isType: isTypeOnly });
  for (const it of clause?.elements ?? [])
    module.exports.set(it.name.text, {
      ...from,
      name: (it.propertyName ?? it.name).text,
      isType: isTypeOnly || it.isTypeOnly,
    });
}

function declaredNames(statement) {
  const bound = ({ name }) =>
    !name
      ? []
      : ts.isIdentifier(name)
        ? [name.text]
        : name.elements.flatMap(bound);
  if (has(statement, ts.SyntaxKind.DefaultKeyword))
    refuse(statement, "a default export", "Export it by name.");
  if (
    has(statement, ts.SyntaxKind.DeclareKeyword) &&
    !statement.getText().endsWith("unique symbol;")
  )
    refuse(statement, "an ambient declaration", "Read it from globalThis.");
  // No code can spell this name. It lets the statement be placed like a declaration.
  if (ts.isExpressionStatement(statement))
    return [`${statement.getSourceFile().fileName}@${statement.pos}`];
  if (ts.isVariableStatement(statement))
    return statement.declarationList.declarations.flatMap(bound);
  if (
    ts.isFunctionDeclaration(statement) ||
    ts.isClassDeclaration(statement) ||
    isType(statement)
  )
    return bound(statement);
  return refuse(
    statement,
    "this kind of statement at the top level",
    "Do the work in the function that needs it.",
  );
}

const isType = (statement) =>
  ts.isInterfaceDeclaration(statement) || ts.isTypeAliasDeclaration(statement);

/**
 * Whether only its own file can use a declaration. No other can assign to a `let`,
 * and `isolatedDeclarations` forbids the export of a value whose type is inferred.
 */
function isFileBound(statement, isExported) {
  if (ts.isFunctionDeclaration(statement))
    return !isExported && !statement.type;
  if (ts.isClassDeclaration(statement)) return !isExported;
  if (!ts.isVariableStatement(statement)) return false;
  const { flags, declarations } = statement.declarationList;
  const isInferred = ({ type, initializer: value }) =>
    !type && !ts.isStringLiteral(value) && !ts.isNumericLiteral(value);
  return (
    !(flags & ts.NodeFlags.Const) ||
    (!isExported && declarations.some(isInferred))
  );
}

/** Whether an identifier names a member or a label, which no scope holds. */
function isMemberName(node) {
  const { parent } = node;
  if (parent.propertyName === node || parent.label === node) return true;
  if (ts.isQualifiedName(parent)) return parent.right === node;
  if (ts.isImportTypeNode(parent)) return true;
  return (
    parent.name === node &&
    !ts.isShorthandPropertyAssignment(parent) &&
    (ts.isPropertyAccessExpression(parent) ||
      ts.isMetaProperty(parent) ||
      ts.isNamedTupleMember(parent) ||
      ts.isObjectLiteralElement(parent) ||
      ts.isClassElement(parent) ||
      ts.isTypeElement(parent))
  );
}

function checkImportCall(node) {
  const specifier = ts.isImportTypeNode(node)
    ? node.argument.literal
    : node.expression?.kind === ts.SyntaxKind.ImportKeyword &&
      node.arguments?.[0];
  if (specifier?.text?.startsWith("."))
    refuse(node, "an import() of its own modules", "Import it at the top.");
}

/** Sorts a statement's identifiers into top-level names, inner names and globals. */
function readIdentifiers(statement, checker, globals) {
  const file = statement.getSourceFile();
  const references = [];
  const innerNames = new Set();
  const { Value, Type, Namespace, Alias } = ts.SymbolFlags;
  const visit = (node) => {
    checkImportCall(node);
    if (!ts.isIdentifier(node)) return void ts.forEachChild(node, visit);
    if (isMemberName(node)) return;
    const { parent, text: name } = node;
    const namesType =
      ts.isTypeReferenceNode(parent) ||
      (parent.name === node &&
        (isType(parent) || ts.isTypeParameterDeclaration(parent))) ||
      (ts.isExpressionWithTypeArguments(parent) && ts.isPartOfTypeNode(parent));
    const meaning = (namesType ? Type : Value | Namespace) | Alias;
    const declares =
      parent.name === node && !ts.isShorthandPropertyAssignment(parent);
    const symbol = declares
      ? parent.symbol
      : checker.resolveName(name, node, meaning, true);
    const top = file.locals.get(name);
    if (!symbol) globals.add(name);
    else if (symbol !== top && symbol !== top?.exportSymbol)
      innerNames.add(name);
    else
      references.push({
        name,
        start: node.getStart(),
        isShorthand:
          ts.isShorthandPropertyAssignment(parent) ||
          (declares &&
            ts.isObjectBindingPattern(parent.parent) &&
            !parent.propertyName),
      });
  };
  visit(statement);
  return { references, innerNames };
}

/** Where a module's opening comment ends. One that touches a declaration belongs to that. */
function endOfHeading({ text, statements: [first] }) {
  if (!first) return 0;
  const before = text.slice(0, first.getStart());
  return ts.isImportDeclaration(first) || ts.isExportDeclaration(first)
    ? before.length
    : before.lastIndexOf("\n\n") + 1;
}

function readModule(file, checker, sources, globals) {
  let start = endOfHeading(file);
  const module = {
    path: file.fileName,
    text: file.text,
    heading: file.text.slice(0, start).trim(),
    imports: new Map(),
    exports: new Map(),
    stars: [],
    statements: [],
  };
  for (const statement of file.statements) {
    const end =
      ts.getTrailingCommentRanges(file.text, statement.end)?.at(-1).end ??
      statement.end;
    if (ts.isImportDeclaration(statement))
      readImport(statement, module, sources);
    else if (ts.isExportDeclaration(statement))
      readExport(statement, module, sources);
    else {
      const names = declaredNames(statement);
      const isExported = !!has(statement, ts.SyntaxKind.ExportKeyword);
      if (isExported)
        for (const name of names) module.exports.set(name, { name });
      module.statements.push({
        names,
        isExported,
        isType: isType(statement),
        isClass: ts.isClassDeclaration(statement),
        isEffect: ts.isExpressionStatement(statement),
        isFileBound: isFileBound(statement, isExported),
        start,
        codeStart: statement.getStart(),
        bodyStart: statement.body?.getStart(),
        end,
        ...readIdentifiers(statement, checker, globals),
      });
    }
    start = end;
  }
  return module;
}

/** Takes the text of each module by its path. `globals` are the names that none declares. */
export function readModules(sources) {
  const options = { noLib: true, noResolve: true, types: [] };
  const program = ts.createProgram([...sources.keys()], options, {
    ...ts.createCompilerHost(options),
    getSourceFile: (path) =>
      ts.createSourceFile(
        path,
        sources.get(path),
        {
          languageVersion: ts.ScriptTarget.Latest,
          jsDocParsingMode: ts.JSDocParsingMode.ParseNone,
          setExternalModuleIndicator: (file) =>
            (file.externalModuleIndicator = true),
        },
        true,
      ),
  });
  const checker = program.getTypeChecker();
  const globals = new Set();
  const modules = new Map(
    program
      .getSourceFiles()
      .map((file) => [
        file.fileName,
        readModule(file, checker, sources, globals),
      ]),
  );
  return { modules, globals };
}
