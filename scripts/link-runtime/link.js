// Joins the runtime's modules into one scope: every import is traced to its
// declaration, and every top-level name is made unique. The result is the
// `LinkedRuntime` of src/emit/runtime/linked.ts.
import { LinkError, readModules } from "./read.js";
import { textsOf } from "./text.js";

/** The modules that may be entry points. Their exports keep their names if they can. */
const ENTRY = /^(?:v\d+\/(?:node|web|values)|[^/]+)\.ts$/;

/** Finds the one symbol that a name stands for, through imports and re-exports. */
class Symbols {
  all = new Map();

  constructor(modules) {
    this.modules = modules;
    for (const { path, statements } of modules.values())
      for (const statement of statements)
        for (const name of statement.names)
          this.#symbol(`${path} ${name}`, { name, path }).statements.push(
            statement,
          );
  }

  #symbol(key, fields) {
    if (!this.all.has(key))
      this.all.set(key, { ...fields, statements: [], users: [] });
    return this.all.get(key);
  }

  /** `via` lists the modules on the way, and `isType` says that a step took the type alone. */
  local(module, name) {
    const link = module.imports.get(name);
    if (!link)
      return { symbol: this.all.get(`${module.path} ${name}`), via: [] };
    if (link.path) return this.#follow(module, link);
    const { external: from, name: imported, isType } = link;
    const fields = { name, from, imported };
    const symbol = this.#symbol(`${from} ${imported}`, fields);
    return { symbol, via: [], isType };
  }

  #follow(module, { path, name, isType }) {
    const found = this.exported(this.modules.get(path), name);
    if (!found?.symbol)
      throw new LinkError(
        `src/runtime/${module.path}: ${path} does not export ${name}.`,
      );
    const via = [path, ...found.via];
    return { symbol: found.symbol, via, isType: isType || found.isType };
  }

  exported(module, name) {
    const link = module.exports.get(name);
    if (link?.path) return this.#follow(module, link);
    if (link) {
      const found = this.local(module, link.name);
      return { ...found, isType: link.isType || found.isType };
    }
    const star = module.stars.find(({ path }) =>
      this.exportNames(this.modules.get(path)).includes(name),
    );
    return star && this.#follow(module, { ...star, name });
  }

  exportNames({ exports, stars }) {
    const passedOn = stars.flatMap(({ path }) =>
      this.exportNames(this.modules.get(path)),
    );
    return [...new Set([...exports.keys(), ...passedOn])];
  }
}

/** Each module after those whose values it uses. Barrels play no part in it. */
function inDependencyOrder(modules) {
  const done = new Set();
  const visit = (module, way) => {
    if (done.has(module)) return;
    if (way.includes(module.path))
      throw new LinkError(
        `These modules of src/runtime use each other's values, so none can come first: ${[...way.slice(way.indexOf(module.path)), module.path].join(" > ")}. Move what they share to a module of its own.`,
      );
    for (const { references } of module.statements)
      for (const { symbol, isType } of references)
        if (!isType && symbol.path && symbol.path !== module.path)
          visit(modules.get(symbol.path), [...way, module.path]);
    done.add(module);
  };
  for (const module of modules.values()) visit(module, []);
  return [...done];
}

/** A name that is taken gains its module's: `refusal` of `router.ts` becomes `refusal$router`. */
function assignNames(symbols, globals, publicSymbols) {
  // A class goes early because programs can see its name.
  const rank = (symbol) =>
    4 * publicSymbols.has(symbol) +
    2 * symbol.statements.some((it) => it.isClass) +
    symbol.statements.some((it) => it.isExported);
  const taken = new Set(globals);
  const sorted = symbols.sort(
    (a, b) => rank(b) - rank(a) || b.users.length - a.users.length,
  );
  for (const symbol of sorted) {
    const isFree = (name) =>
      !taken.has(name) &&
      symbol.users.every(
        ({ statement, name: written }) =>
          written === name || !statement.innerNames.has(name),
      );
    const steps = (symbol.path ?? symbol.from)
      .replace(/\.ts$/, "")
      .split(/[/:]/)
      .map((step) => step.replace(/\W+(.?)/g, (_, it) => it.toUpperCase()));
    symbol.unique = symbol.name;
    while (!isFree(symbol.unique)) symbol.unique += `$${steps.pop() ?? ""}`;
    taken.add(symbol.unique);
  }
}

/**
 * A declaration that only its own file can use takes its users along. Any
 * value takes along its module's statements that run for their effect.
 */
function companionsOf(statement, { path, statements }, symbols) {
  if (statement.isType) return [];
  const usesIt = ({ references }) =>
    statement.isFileBound &&
    references.some(({ name }) => statement.names.includes(name));
  return statements
    .filter((other) => other.isEffect || usesIt(other))
    .flatMap(({ names }) => names)
    .map((name) => symbols.all.get(`${path} ${name}`).unique);
}

/** Takes the text of each module by its path within src/runtime. */
export async function link(sources) {
  const { modules, globals } = readModules(sources);
  const symbols = new Symbols(modules);
  for (const module of modules.values())
    for (const statement of module.statements)
      for (const reference of statement.references) {
        const { name } = reference;
        Object.assign(reference, symbols.local(module, name));
        reference.symbol.users.push({ statement, name });
      }
  const entries = [...modules.values()]
    .filter(({ path }) => ENTRY.test(path))
    .map((module) => ({
      module,
      exports: symbols
        .exportNames(module)
        .map((name) => ({ name, ...symbols.exported(module, name) })),
    }));
  const all = [...symbols.all.values()];
  const exported = entries.flatMap(({ exports }) => exports);
  assignNames(all, globals, new Set(exported.map((it) => it.symbol)));

  const ordered = inDependencyOrder(modules);
  const texts = await textsOf(ordered);
  const once = (names) => [...new Set(names)];
  const uniqueOf = ({ symbol }) => symbol.unique;
  return {
    headings: Object.fromEntries(ordered.map((it) => [it.path, it.heading])),
    externals: Object.fromEntries(
      all
        .filter(({ from }) => from)
        .map(({ unique, from, imported }) => [unique, { from, imported }]),
    ),
    entries: Object.fromEntries(
      entries.map(({ module, exports }) => [
        module.path.replace(/\.ts$/, ""),
        exports.map(({ name, symbol, via, isType = false }) => ({
          name,
          local: symbol.unique,
          via,
          isType,
        })),
      ]),
    ),
    declarations: ordered.flatMap(({ path, statements }) =>
      statements.map((statement) => {
        const { references, isType, isExported } = statement;
        const names = statement.names.map(
          (name) => symbols.all.get(`${path} ${name}`).unique,
        );
        const others = references.filter((it) => !names.includes(uniqueOf(it)));
        return {
          module: path,
          names,
          isType,
          isExported,
          uses: once(others.filter((it) => !it.isType).map(uniqueOf)),
          usesTypes: once(others.filter((it) => it.isType).map(uniqueOf)),
          staysWith: once(companionsOf(statement, modules.get(path), symbols)),
          ...texts.get(statement),
        };
      }),
    ),
  };
}
