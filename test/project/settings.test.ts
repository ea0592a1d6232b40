import { join } from "node:path";
import { Inputs, isUnchanged } from "../../src/build/inputs.js";
import { generate, wsgen } from "../../src/index.js";
import { projectSettings } from "../../src/project/settings.js";
import {
  readFiles,
  shopWsdl,
  temporaryFolder,
  writeFiles,
} from "../support/workspace.js";

const tsconfig = (compilerOptions, more = {}) => ({
  "tsconfig.json": { compilerOptions, ...more },
});
const manifest = (fields) => ({ "package.json": fields });
const ESM = manifest({ type: "module" });
const NEXT = manifest({ dependencies: { next: "16" } });
const NODE = { module: "nodenext" };
const BUNDLER = { module: "esnext", moduleResolution: "bundler", noEmit: true };
const WITH_TS = { ...BUNDLER, allowImportingTsExtensions: true };
const STRIPS = manifest({
  type: "module",
  scripts: { start: "node --watch src/main.ts" },
});

function settingsIn(files, more = {}) {
  const cwd = temporaryFolder(files);
  return projectSettings({ cwd, outDir: join(cwd, "src/shop"), ...more });
}

test.each([
  ["no settings", {}, "js"],
  ["Node's ES modules", { ...ESM, ...tsconfig(NODE) }, "js"],
  ["CommonJS by package.json", tsconfig(NODE), "none"],
  ["CommonJS by tsconfig", tsconfig({ module: "CommonJS" }), "none"],
  ["a bundler", tsconfig(BUNDLER), "none"],
  ["Next.js", { ...NEXT, ...tsconfig(BUNDLER) }, "none"],
  ["Next.js before its first run", NEXT, "none"],
  ["allowImportingTsExtensions", tsconfig(WITH_TS), "ts"],
  [
    "rewritten imports",
    { ...ESM, ...tsconfig({ ...NODE, rewriteRelativeImportExtensions: true }) },
    "ts",
  ],
  ["type stripping with no tsconfig", STRIPS, "ts"],
  [
    "a loader",
    manifest({ scripts: { start: "node --import tsx main.ts" } }),
    "js",
  ],
  ["deno.jsonc", { "deno.jsonc": "// Empty.\n{}" }, "ts"],
  [
    "a Deno folder in a Node project",
    { ...tsconfig(NODE), "src/deno.json": {} },
    "ts",
  ],
  [
    "a Node folder in a Deno project",
    { "deno.json": {}, "src/tsconfig.json": { compilerOptions: NODE } },
    "none",
  ],
  [
    "comments and a base in a package",
    {
      "tsconfig.json":
        '\uFEFF{ /* Shared. */ "extends": ["@acme/base/tsconfig.json"], }',
      "node_modules/@acme/base/tsconfig.json": { compilerOptions: WITH_TS },
    },
    "ts",
  ],
  [
    "the reference that includes the output",
    {
      "tsconfig.json": {
        files: [],
        references: [{ path: "tools" }, { path: "./app.json" }, { path: "." }],
      },
      "tools/tsconfig.json": { compilerOptions: NODE },
      "app.json": { compilerOptions: WITH_TS, include: ["src"] },
    },
    "ts",
  ],
  [
    "a base beside the tsconfig",
    {
      ...tsconfig(WITH_TS, { extends: "./tsconfig.base.json" }),
      "tsconfig.base.json": {},
    },
    "ts",
  ],
])("%s", (_, files, importExtension) => {
  expect(settingsIn(files)).toMatchObject({ importExtension, warnings: [] });
});

test.each([
  [
    "tsc emits ES modules with a bundler's resolution",
    tsconfig({ ...BUNDLER, noEmit: false }),
  ],
  [
    "a second tsconfig emits ES modules",
    {
      ...tsconfig({ module: "commonjs" }),
      "tsconfig.esm.json": { compilerOptions: { module: "es2022" } },
    },
  ],
  [
    "a script emits ES modules",
    {
      ...tsconfig({ module: "commonjs" }),
      ...manifest({ scripts: { esm: "tsc --module es2022" } }),
    },
  ],
  [
    "the build's tsconfig refuses .ts",
    {
      ...tsconfig(WITH_TS),
      "tsconfig.build.json": {
        extends: "./tsconfig.json",
        compilerOptions: { noEmit: false, allowImportingTsExtensions: false },
      },
    },
  ],
  [
    "swc builds each file",
    {
      ...tsconfig(WITH_TS),
      ...manifest({ devDependencies: { "@swc/cli": "1" } }),
    },
  ],
  [
    "tsc emits only declarations",
    tsconfig({ ...WITH_TS, noEmit: false, emitDeclarationOnly: true }),
  ],
])(".js stays where %s", (_, files) => {
  expect(settingsIn(files)).toMatchObject({
    importExtension: "js",
    warnings: [],
  });
});

test("a shared runtime in an ES module package keeps .js", () => {
  const cwd = temporaryFolder({
    "app/tsconfig.json": { compilerOptions: { module: "commonjs" } },
    "soap/tsconfig.json": { compilerOptions: NODE },
    "soap/package.json": { type: "module" },
  });
  const request = {
    cwd,
    outDir: join(cwd, "app/shop"),
    runtimeDir: join(cwd, "soap/src"),
  };
  expect(projectSettings(request).importExtension).toBe("js");
});

test.each([
  [
    "an old target in a base",
    {
      "tsconfig.json": { extends: "./base.json" },
      "base.json": '{"compilerOptions": {\n\n"target": "ES5"}}',
    },
    undefined,
    "base.json:3",
    /ES2017/,
  ],
  [
    "CommonJS that is verbatim",
    tsconfig({ ...NODE, verbatimModuleSyntax: true }),
    undefined,
    "tsconfig.json:1",
    /"type": "module"/,
  ],
  [
    "a base that is missing",
    { "tsconfig.json": '{\n"extends": "./gone.json"}' },
    undefined,
    "tsconfig.json:2",
    /install/,
  ],
  [
    "type stripping that the tsconfig refuses",
    { ...STRIPS, ...tsconfig(NODE) },
    undefined,
    "package.json:1",
    /"rewriteRelativeImportExtensions": true/,
  ],
  [
    ".ts that is not allowed",
    tsconfig(BUNDLER),
    "ts",
    "tsconfig.json:1",
    /"allowImportingTsExtensions": true/,
  ],
  [
    "no extension in Node's ES modules",
    { ...ESM, ...tsconfig(NODE) },
    "none",
    "tsconfig.json:1",
    /Leave out/,
  ],
  [
    ".js in Next.js",
    { ...NEXT, ...tsconfig(BUNDLER) },
    "js",
    "tsconfig.json:1",
    /none/,
  ],
  [
    ".js in Deno",
    { "deno.json": {} },
    "js",
    "deno.json:undefined",
    /--import-extension ts/,
  ],
])("warns of %s", (_, files, importExtension, place, hint) => {
  const settings = settingsIn(files, { importExtension });
  if (importExtension) expect(settings.importExtension).toBe(importExtension);
  expect(settings.warnings).toMatchObject([
    { code: "PROJECT_SETTING", hint: expect.stringMatching(hint) },
  ]);
  const { file, line } = settings.warnings[0].location;
  expect(`${file}:${line}`).toBe(place);
});

test.each([
  "tsconfig.json",
  "package.json",
  "config/base.json",
  "node_modules/base/tsconfig.json",
  "tsconfig.build.json",
  "src/deno.jsonc",
  "src/tsconfig.json",
])("the cache and the watcher follow %s", async (name) => {
  const cwd = temporaryFolder({
    ...ESM,
    "tsconfig.json": { extends: "./config/base.json" },
    "config/base.json": { extends: "base" },
    "node_modules/base/tsconfig.json": {},
  });
  const inputs = new Inputs();
  projectSettings({ cwd, outDir: join(cwd, "src/shop"), inputs });
  expect(await Promise.all(inputs.all.map(isUnchanged))).not.toContain(false);
  writeFiles(cwd, { [name]: { changed: true } });
  expect(await Promise.all(inputs.all.map(isUnchanged))).toContain(false);
});

test("generate() and wsgen() follow the project, and strict passes over its warnings", async () => {
  const cwd = temporaryFolder({
    ...tsconfig({ ...WITH_TS, target: "es2016", types: [] }),
    "echo.ts":
      "/** @webService */\nexport class Echo { echo(text: string): string { return text; } }",
  });
  const expected = {
    importExtension: "ts",
    importExtensionReason: "tsconfig.json sets allowImportingTsExtensions",
    warnings: [{ code: "PROJECT_SETTING" }],
  };
  expect(
    await generate({ cwd, wsdl: shopWsdl, outDir: "shop", strict: true }),
  ).toMatchObject(expected);
  expect(await wsgen({ cwd, file: "echo.ts", outDir: "echo" })).toMatchObject(
    expected,
  );
  const files = readFiles(cwd);
  expect(files["shop/index.ts"]).toContain('"./descriptors.ts"');
  expect(files["echo/server.ts"]).toContain('"../echo.ts"');
});
