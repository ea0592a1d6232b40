// Sorts the compiled modules into layers, each of which is loaded whole. Left to
// itself, esbuild makes a file for each set of `import()` calls that share a module.
import fs from "node:fs";
import { join, posix } from "node:path";

/** What a run with nothing to do may load. Whatever these share with a later layer is in the first. */
const LIGHT = [
  "cli/command-line.js",
  "cli/config/credentials.js",
  "cli/remote.js",
  "cli/wsgen/main.js",
  "documents/patterns.js",
  "modules/transpile.js",
];

/** A layer is what its roots import, less the earlier layers. */
const LATER_ROOTS = [
  ["contract/through-snapshot.js"],
  ["generate.js", "cli/changes.js"],
  ["emit/emit.js"],
];

const STATIC_IMPORT =
  /^(?:import |(?:import|export)\b[^;"]* from )"(\.[^"]+)";$/gm;

/** Modules are named by their paths in `dist`. The runtime's are in no layer. */
export class Layers {
  #dist;
  #roots;
  #imports = new Map();
  #layers = new Map();

  constructor(dist) {
    this.#dist = dist;
    const later = this.#reach(LATER_ROOTS.flat());
    const shared = [...this.#reach(LIGHT)].filter((it) => later.has(it));
    this.#roots = [
      ["cli/main.js", "cli/fetch-flags.js", ...shared],
      ...LATER_ROOTS,
    ];
    for (const [layer, roots] of this.#roots.entries())
      for (const name of this.#reach(roots))
        if (!this.#layers.has(name)) this.#layers.set(name, layer);
  }

  has(name) {
    return this.#layers.has(name);
  }

  /** The roots of the last layer that a module needs any of, and of those before it. */
  rootsFor(name) {
    const layers = [...this.#reach([name])].map(
      (it) => this.#layers.get(it) ?? -1,
    );
    return this.#roots.slice(0, Math.max(...layers) + 1).flat();
  }

  #reach(roots) {
    // A set's iteration takes in what is added on the way.
    const names = new Set(roots);
    for (const name of names)
      for (const it of this.#importsOf(name)) names.add(it);
    return names;
  }

  #importsOf(name) {
    if (!this.#imports.has(name)) {
      const text = fs.readFileSync(join(this.#dist, name), "utf8");
      const names = [...text.matchAll(STATIC_IMPORT)]
        .map(([, path]) => posix.join(posix.dirname(name), path))
        .filter((it) => !it.startsWith("runtime/"));
      this.#imports.set(name, names);
    }
    return this.#imports.get(name);
  }
}
