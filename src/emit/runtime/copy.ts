// Prints an output's copy of the runtime: its entry points, and a few files that they share.
import { posix } from "node:path";
import { banner } from "../banner.js";
import { CHUNKS, placeDeclarations } from "./chunks.js";
import { ENTRY_POINTS, referencesOf } from "./entries.js";
import {
  linkedRuntime,
  type Declaration,
  type Export,
  type LinkedRuntime,
} from "./linked.js";
import { nameLists, type ListedName } from "./name-lists.js";

export interface CopyOptions {
  readonly entries: readonly string[];
  /** Entry points lose their exports from modules whose paths start so. */
  readonly without: readonly string[];
  /** What takes the place of `.js` in imports. */
  readonly extension: string;
  /** Leaves out the references to Node's types. */
  readonly hasNodeTypes?: boolean | undefined;
}

/** The text of each file, by relative path, in prettier's default style. */
export function copyRuntime(
  { entries, without, extension, hasNodeTypes = false }: CopyOptions,
  runtime = linkedRuntime(),
): Map<string, string> {
  const isWanted = ({ via }: Export): boolean =>
    !via.some((module) => without.some((start) => module.startsWith(start)));
  const exports = new Map(
    [...entries]
      .sort()
      .map((entry) => [entry, runtime.entries[entry]!.filter(isWanted)]),
  );
  return new Copy(runtime, exports, extension).files(hasNodeTypes);
}

class Copy {
  readonly #runtime: LinkedRuntime;
  readonly #entries: ReadonlyMap<string, readonly Export[]>;
  readonly #extension: string;
  readonly #contents = new Map<string, Declaration[]>();
  /** The file that declares each name. */
  readonly #homes = new Map<string, string>();
  readonly #values = new Set<string>();
  /** The names that are used outside their file. */
  readonly #crossing = new Set<string>();

  constructor(
    runtime: LinkedRuntime,
    entries: ReadonlyMap<string, readonly Export[]>,
    extension: string,
  ) {
    this.#runtime = runtime;
    this.#entries = entries;
    this.#extension = extension;
    for (const entry of entries.keys()) this.#contents.set(entry, []);
    const places = placeDeclarations(runtime, entries);
    for (const [it, file] of places) {
      if (!this.#contents.get(file)?.push(it)) this.#contents.set(file, [it]);
      for (const name of it.names) {
        this.#homes.set(name, file);
        if (!it.isType) this.#values.add(name);
      }
    }
    for (const [it, file] of places)
      for (const name of [...it.uses, ...it.usesTypes])
        if (this.#homes.get(name) !== file) this.#crossing.add(name);
    for (const exports of entries.values())
      for (const { local } of exports) this.#crossing.add(local);
  }

  files(hasNodeTypes: boolean): Map<string, string> {
    return new Map(
      [...this.#contents].map(([file, declarations]) => [
        `${file}.ts`,
        `${banner(referencesOf(file, hasNodeTypes))}\n${this.#print(file, declarations)}`,
      ]),
    );
  }

  #print(file: string, declarations: readonly Declaration[]): string {
    const isEntry = ENTRY_POINTS.has(file);
    const exports = this.#exportsOf(file, declarations);
    const plain = new Set(
      exports
        .filter((it) => it.from === undefined && it.name === it.alias)
        .filter((it) => !it.isType || !this.#values.has(it.name))
        .map(({ name }) => name),
    );
    // An entry point exports its public names alone. Other files export as the source does.
    const keepsExport = (it: Declaration): boolean =>
      it.isExported && (!isEntry || it.names.every((name) => plain.has(name)));
    const exported = new Set(
      declarations.filter(keepsExport).flatMap(({ names }) => names),
    );
    const listed = exports.filter(
      ({ name, alias }) => name !== alias || !exported.has(name),
    );
    const sections = [
      isEntry ? this.#runtime.headings[`${file}.ts`] : "",
      nameLists("import", this.#importsOf(file, declarations)),
      this.#body(declarations, keepsExport),
      nameLists("export", listed),
      exports.length === 0 ? "export {};" : "",
    ];
    return `${sections.filter(Boolean).join("\n\n")}\n`;
  }

  #body(
    declarations: readonly Declaration[],
    keepsExport: (it: Declaration) => boolean,
  ): string {
    let text = "";
    let module: string | undefined;
    for (const it of declarations) {
      if (it.module === module) text += it.followsClosely ? "\n" : "\n\n";
      else {
        module = it.module;
        const heading = this.#runtime.headings[module];
        text += `\n\n// ---- ${module} ----\n${heading ? `${heading}\n` : ""}\n`;
      }
      text += it.comments;
      text +=
        it.isExported && !keepsExport(it)
          ? (it.unexported ?? it.code.slice("export ".length))
          : it.code;
    }
    return text.trimStart();
  }

  #importsOf(file: string, declarations: readonly Declaration[]): ListedName[] {
    const values = new Set(declarations.flatMap(({ uses }) => uses));
    const types = declarations.flatMap(({ usesTypes }) => usesTypes);
    // Node's modules have no home here, so they come first.
    const order = (name: string): number =>
      CHUNKS.indexOf(this.#homes.get(name) ?? "");
    return [...new Set([...values, ...types])]
      .filter((name) => this.#homes.get(name) !== file)
      .sort((a, b) => order(a) - order(b))
      .map((alias) => {
        if (this.#homes.has(alias)) {
          const isType = !values.has(alias) || !this.#values.has(alias);
          return { from: this.#from(file, alias), name: alias, alias, isType };
        }
        const { from, imported } = this.#runtime.externals[alias]!;
        return { from, name: imported, alias, isType: !values.has(alias) };
      });
  }

  #exportsOf(file: string, declarations: readonly Declaration[]): ListedName[] {
    const exports =
      this.#entries.get(file) ??
      [...new Set(declarations.flatMap(({ names }) => names))]
        .filter((name) => this.#crossing.has(name))
        .map((name) => ({ name, local: name, isType: false }));
    return exports.map(({ name, local, isType }) => ({
      from: this.#from(file, local),
      name: local,
      alias: name,
      isType: isType || !this.#values.has(local),
    }));
  }

  /** The specifier by which `file` finds a name, unless it is its own. */
  #from(file: string, name: string): string | undefined {
    const home = this.#homes.get(name)!;
    if (home === file) return undefined;
    const way = posix.relative(`/${posix.dirname(file)}`, `/${home}`);
    return `${way.startsWith(".") ? "" : "./"}${way}${this.#extension}`;
  }
}
