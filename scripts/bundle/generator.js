// Joins the compiled modules of the generator and the commands into a few files
// in bundle/, since Node takes longer to load hundreds than to run them on a small WSDL.
// All entry points share those files, so no class or key exists twice.
import fs from "node:fs";
import { isBuiltin } from "node:module";
import { join, posix, relative, sep } from "node:path";
import { build } from "esbuild";
import { Layers } from "./layers.js";

/** The modules that something loads by path. Each stays there, as a front for its bundle. */
const ENTRIES = [
  "index.js",
  "cli/main.js",
  "cli/wsgen/main.js",
  "cli/wsgen/serve/worker-main.js",
  "modules/resolve-main.js",
];

/** Importing CommonJS has Node scan its text for exports, so these are required. */
const COMMONJS =
  /^(@xmldom\/xmldom|commander|fastest-levenshtein|jsonc-parser|ts-morph)$/;

const FOLDER = "bundle";
const flat = (entry) => entry.replace(/\.js$/, "").replaceAll("/", "-");

/** `dist` holds the compiler's output, whose modules the bundle replaces. */
export async function bundleGenerator(dist) {
  const inDist = (path) => relative(dist, path).split(sep).join("/");
  const layers = new Layers(dist);
  function setup(bundler) {
    bundler.onResolve({ filter: /^\./ }, (it) => {
      const path = join(it.resolveDir, it.path);
      const [name, importer] = [inDist(path), inDist(it.importer)];
      if (name.startsWith("runtime/")) {
        // The layers use only the runtime's pure functions, and have their own copy.
        // Whatever runs a client or an endpoint shares the runtime with the user.
        const isCopied =
          layers.has(importer) || importer.startsWith("runtime/");
        return isCopied ? { path } : { path: `../${name}`, external: true };
      }
      return /^(entry-point|dynamic-import)$/.test(it.kind)
        ? { path: name, namespace: "start" }
        : { path };
    });
    bundler.onLoad({ filter: /^/, namespace: "start" }, ({ path }) => ({
      contents: [
        ...layers.rootsFor(path).map((it) => `import "./${it}";`),
        `export * from "./${path}";`,
      ].join("\n"),
      resolveDir: dist,
    }));
    bundler.onResolve({ filter: /^[^./]/ }, ({ path, kind, namespace }) => {
      // Importing a module of Node's loads all that its lazy properties lead to.
      const isRequired = COMMONJS.test(path) || isBuiltin(path);
      return isRequired && namespace === "file" && kind === "import-statement"
        ? { path, namespace: "required" }
        : { path, external: true };
    });
    bundler.onLoad({ filter: /^/, namespace: "required" }, ({ path }) => ({
      contents: `module.exports = require(${JSON.stringify(path)});`,
    }));
    bundler.onLoad({ filter: /\.js$/, namespace: "file" }, ({ path }) => ({
      // A module finds files from the place that it had.
      contents: fs
        .readFileSync(path, "utf8")
        .replaceAll(
          "import.meta.url",
          `(new URL("../${inDist(path)}", import.meta.url).href)`,
        ),
    }));
  }
  await build({
    absWorkingDir: dist,
    entryPoints: ENTRIES.map((it) => ({ in: `./${it}`, out: flat(it) })),
    outdir: FOLDER,
    bundle: true,
    splitting: true,
    format: "esm",
    platform: "node",
    target: "node20",
    banner: {
      js: `import { createRequire as __createRequire } from "node:module";\nconst require = __createRequire(import.meta.url);`,
    },
    plugins: [{ name: "generator", setup }],
  });
  for (const name of fs.readdirSync(dist, { recursive: true }))
    if (/^(?!(bundle|cjs|runtime)[\\/]).*\.js(\.map)?$/.test(name))
      fs.rmSync(join(dist, name));
  for (const entry of ENTRIES) {
    const way = posix.relative(posix.dirname(`/${entry}`), `/${FOLDER}`);
    const front = `export * from "./${way}/${flat(entry)}.js";\n`;
    fs.writeFileSync(join(dist, entry), front);
  }
}
