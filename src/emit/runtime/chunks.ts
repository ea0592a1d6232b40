// Decides which declarations a copy holds, and in which file. A declaration never
// uses one from a later file, so the files form no cycle. Importing an entry point
// loads neither another feature's code nor, from a portable one, any of Node's.
import { FEATURES, isVersioned } from "./entries.js";
import type { Declaration, Export, LinkedRuntime } from "./linked.js";

/** The files for portable code that generated code or several entry points need, by the folders of `src/runtime`. */
const ROWS: readonly (readonly [file: string, modules: RegExp])[] = [
  ["internal/core", /^(?:core|xml|binding)\//],
  ["internal/client", /^(?!server\/|transport\/(?:http\/host\/|endpoint\.))/],
  ["internal/server", /^/],
];
const NODE = "internal/node";
/** What several optional features use, and nothing else does. */
const SHARED = "internal/shared";
const SHARED_NODE = "internal/shared-node";

/** Every file that a copy may have besides its entry points, without `.ts`. */
export const CHUNKS: readonly string[] = [
  ...ROWS.map(([file]) => file),
  NODE,
  SHARED,
  SHARED_NODE,
];

/** The file of each declaration that the exports lead to, in the runtime's order. */
export function placeDeclarations(
  runtime: LinkedRuntime,
  entries: ReadonlyMap<string, readonly Export[]>,
): Map<Declaration, string> {
  const byName = new Map<string, Declaration[]>();
  for (const declaration of runtime.declarations)
    for (const name of declaration.names)
      byName.set(name, [...(byName.get(name) ?? []), declaration]);
  const named = (name: string): Declaration[] => byName.get(name) ?? [];

  const needs = new Map<Declaration, Declaration[]>();
  const owners = new Map<Declaration, string[]>();
  for (const [entry, exports] of entries) {
    // A set's iteration takes in what is added on the way.
    const reached = new Set(exports.flatMap(({ local }) => named(local)));
    for (const it of reached) {
      owners.set(it, [...(owners.get(it) ?? []), entry]);
      if (!needs.has(it)) needs.set(it, namesIn(it).flatMap(named));
      for (const needed of needs.get(it)!) reached.add(needed);
    }
  }

  const rows = rowsOf(needs, runtime);
  const fileOf = (it: Declaration): string => {
    const [row, reachedFrom] = [rows.get(it)!, owners.get(it)!];
    const sole = reachedFrom.length === 1 ? reachedFrom[0]! : undefined;
    if (sole !== undefined && !isVersioned(sole)) return sole;
    if (!reachedFrom.every((entry) => FEATURES.includes(entry)))
      return ROWS[row]?.[0] ?? NODE;
    return row < ROWS.length ? SHARED : SHARED_NODE;
  };
  return new Map(
    runtime.declarations
      .filter((it) => owners.has(it))
      .map((it) => [it, fileOf(it)]),
  );
}

/** Its own names are among them, since overloads must stay together. */
function namesIn(it: Declaration): string[] {
  return [...it.names, ...it.uses, ...it.usesTypes, ...it.staysWith];
}

/** A declaration's row is the last among its own and those it needs. Node's code is past them all. */
function rowsOf(
  needs: ReadonlyMap<Declaration, readonly Declaration[]>,
  { externals }: LinkedRuntime,
): Map<Declaration, number> {
  const rows = new Map<Declaration, number>();
  for (const it of needs.keys()) {
    const needsNode =
      /(?:^|\/)node\//.test(it.module) ||
      namesIn(it).some((name) => externals[name]?.from?.startsWith("node:"));
    const own = ROWS.findIndex(([, modules]) => modules.test(it.module));
    rows.set(it, needsNode ? ROWS.length : own);
  }
  for (let changed = true; changed;) {
    changed = false;
    for (const [it, needed] of needs)
      for (const other of needed) {
        if (rows.get(other)! <= rows.get(it)!) continue;
        rows.set(it, rows.get(other)!);
        changed = true;
      }
  }
  return rows;
}
