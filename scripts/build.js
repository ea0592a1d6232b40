// Builds dist/: the runtime as ES modules, the rest as a bundle, and the entry points as CommonJS too.
// It does nothing when dist/ is up to date, and several may run at once.
// Types are not checked here; `npm run typecheck` does that.
import { execFile } from "node:child_process";
import { createHash } from "node:crypto";
import fs from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";

const root = fileURLToPath(new URL("..", import.meta.url));
const dist = join(root, "dist");
const scratch = join(root, ".tmp", "build");
const lock = join(root, ".tmp", "build.lock");
const LINKER = "scripts/link-runtime";
const BUNDLER = "scripts/bundle";
const STAMP = ".build-stamp";
// The native compiler writes the same output as TypeScript 6, several times as fast.
const tsc = join(
  createRequire(import.meta.url).resolve("typescript-latest/package.json"),
  "../bin/tsc",
);

const read = (path) =>
  fs.existsSync(path) ? fs.readFileSync(path, "utf8") : undefined;

function filesIn(folder) {
  if (!fs.existsSync(folder)) return [];
  return fs
    .readdirSync(folder, { recursive: true })
    .filter((name) => fs.statSync(join(folder, name)).isFile())
    .sort();
}

function hashOfInputs() {
  const hash = createHash("sha256");
  const sources = filesIn(join(root, "src")).map((name) => join("src", name));
  for (const name of [
    ...sources,
    "tsconfig.json",
    "tsconfig.cjs.json",
    "scripts/build.js",
    "package-lock.json",
    ...[LINKER, BUNDLER, "templates"].flatMap((folder) =>
      filesIn(join(root, folder)).map((name) => join(folder, name)),
    ),
  ]) {
    hash.update(`${name}\0${read(join(root, name))}\0`);
  }
  return hash.digest("hex");
}

async function takeLock() {
  fs.mkdirSync(dirname(lock), { recursive: true });
  for (;;) {
    try {
      return fs.writeFileSync(lock, String(process.pid), { flag: "wx" });
    } catch (error) {
      if (error.code !== "EEXIST") throw error;
    }
    try {
      // Signal 0 only asks whether the holder still runs.
      process.kill(Number(read(lock)) || process.pid, 0);
    } catch (error) {
      if (error.code === "ESRCH") fs.rmSync(lock, { force: true });
    }
    await sleep(200);
  }
}

async function compile(project, outDir) {
  const args = [
    tsc,
    "-p",
    join(root, project),
    "--noCheck",
    "--outDir",
    outDir,
  ];
  await promisify(execFile)(process.execPath, args).catch((error) => {
    // Status 2: it has complaints, but has written its output.
    process.stderr.write(error.stdout ?? "");
    if (error.code !== 2) throw error;
  });
}

/** What the generator cuts each output's copy of the runtime from. */
async function linkRuntime() {
  const name = "linked-runtime.json";
  await promisify(execFile)(process.execPath, [
    join(root, LINKER, "run.js"),
  ]).catch((error) => {
    throw new Error(error.stderr);
  });
  fs.cpSync(join(root, ".tmp", name), join(scratch, name));
}

/** The main entry point for `require`: a thin front, with the declarations of the whole. */
async function addCommonJsMain() {
  const cjs = join(scratch, "cjs");
  for (const name of filesIn(scratch)) {
    if (name.endsWith(".d.ts") && !/^(cjs|runtime|cli)[\\/]/.test(name))
      fs.cpSync(join(scratch, name), join(cjs, name));
  }
  // Unlike tsc, esbuild can leave `import()` as it is in CommonJS.
  const esbuild = await import("esbuild");
  const keepModule = (build) =>
    build.onResolve({ filter: /^\.\/index\.js$/ }, ({ kind }) =>
      kind === "dynamic-import"
        ? { path: "../index.js", external: true }
        : null,
    );
  await esbuild.build({
    absWorkingDir: root,
    entryPoints: ["src/commonjs.ts"],
    outfile: join(cjs, "index.js"),
    bundle: true,
    platform: "node",
    target: "node20",
    plugins: [{ name: "keep-module", setup: keepModule }],
  });
  fs.writeFileSync(join(cjs, "package.json"), '{ "type": "commonjs" }\n');
}

/** What makes the commands start fast. Each module of scripts/bundle says how. */
async function bundle() {
  const { bundleGenerator } = await import("./bundle/generator.js");
  const { writePrinter } = await import("./bundle/printer.js");
  const { writeTemplates } = await import("./bundle/templates.js");
  await bundleGenerator(scratch);
  await writePrinter(join(scratch, "bundle/printer.cjs"), dirname(scratch));
  writeTemplates(
    join(scratch, "bundle/templates.cjs"),
    join(root, "templates"),
  );
}

/** File by file, so that a test which is running never finds dist/ empty. */
function publish() {
  const built = new Set(filesIn(scratch));
  for (const name of built) {
    if (read(join(dist, name)) === read(join(scratch, name))) continue;
    fs.mkdirSync(dirname(join(dist, name)), { recursive: true });
    fs.renameSync(join(scratch, name), join(dist, name));
  }
  for (const name of filesIn(dist)) {
    if (!built.has(name)) fs.rmSync(join(dist, name));
  }
}

await takeLock();
try {
  const hash = hashOfInputs();
  if (read(join(dist, STAMP)) !== hash) {
    fs.rmSync(scratch, { recursive: true, force: true });
    await Promise.all([
      compile("tsconfig.json", scratch),
      compile("tsconfig.cjs.json", join(scratch, "cjs")),
      linkRuntime(),
    ]);
    await addCommonJsMain();
    await bundle();
    publish();
    fs.writeFileSync(join(dist, STAMP), hash);
    fs.rmSync(scratch, { recursive: true });
  }
} finally {
  fs.rmSync(lock, { force: true });
}
