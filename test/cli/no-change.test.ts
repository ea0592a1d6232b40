import fs from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { schemaWith, startVendor, wsdlImporting } from "../support/vendor.js";
import {
  readFiles,
  root,
  run,
  shopWsdl,
  temporaryFolder,
  writeFiles,
  wsimport,
} from "../support/workspace.js";

// Says at exit whether the generator was loaded, which is what makes a run slow.
const probe = pathToFileURL(
  join(
    temporaryFolder({
      "probe.mjs": `import { createRequire } from "node:module";
        const { cache } = createRequire(import.meta.url);
        process.on("exit", () => Object.keys(cache).some((path) => /xmldom|ts-morph/.test(path)) && console.log("GENERATOR"));`,
    }),
    "probe.mjs",
  ),
).href;

const catalog = (uri) =>
  `<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog"><system systemId="urn:schema" uri="${uri}"/></catalog>`;
const binding = (name) =>
  `<bindings xmlns="http://java.sun.com/xml/ns/jaxws" xmlns:w="http://schemas.xmlsoap.org/wsdl/" wsdlLocation="../a.wsdl">
    <bindings node="//w:portType/w:operation"><method name="${name}"/></bindings></bindings>`;

const stats = (cwd) =>
  Object.keys(readFiles(cwd)).map((name) => {
    const { ino, ctimeMs } = fs.statSync(join(cwd, name));
    return [name, ino, ctimeMs];
  });

describe("a second run", () => {
  // An installation of its own, whose version can change.
  const installed = temporaryFolder();
  const cwd = temporaryFolder({
    "package.json": {},
    "node_modules/.keep": "",
    "a.wsdl": wsdlImporting("urn:schema"),
    "a.xsd": schemaWith("id", '<include schemaLocation="later.xsd"/>'),
    "b.xsd": schemaWith("other"),
    "catalog.xml": catalog("a.xsd"),
    "templates/.keep": "",
    "bindings/a.xjb": '<bindings xmlns="http://java.sun.com/xml/ns/jaxws"/>',
    "settings.ts": 'export const platform: "node" = "node";',
    "width.cjs": "module.exports = 2;",
    "wsimport.config.ts": `import { defineConfig } from "wsimport";
      import { platform } from "./settings";
      export default defineConfig({ wsdl: "a.wsdl", outDir: "src/out", runtime: "package", platform,
        catalog: "catalog.xml", templates: "templates", binding: "bindings", long: process.env.LONG,
        auth: { bearer: process.env.TOKEN } });`,
  });
  const env = { TOKEN: "s3cret" };
  const generate = () =>
    run(
      process.execPath,
      ["--import", probe, join(installed, "bin/wsimport.js")],
      { cwd, env },
    );
  const index = () => fs.readFileSync(join(cwd, "src/out/index.ts"), "utf8");
  const write = (files) => () => writeFiles(cwd, files);

  beforeAll(() => {
    for (const name of ["bin", "dist", "templates", "package.json"])
      fs.cpSync(join(root, name), join(installed, name), { recursive: true });
    for (const name of ["node_modules", "src"])
      fs.symlinkSync(join(root, name), join(installed, name), "junction");
  });

  test("writes nothing, loads no generator, and repeats the warnings", async () => {
    const first = await generate();
    expect(first.stdout).toMatch(/^Generated [^]*GENERATOR/);
    expect(first.stderr).toContain("Cannot load later.xsd");
    const before = stats(cwd);
    const second = await generate();
    expect(second.stdout).toMatch(
      /^Up to date: .*5 files unchanged, 1 warning[^]*import \{/,
    );
    expect(second.stdout).not.toContain("GENERATOR");
    expect(second.stderr).toBe(first.stderr);
    expect(stats(cwd)).toEqual(before);
    expect(Object.values(readFiles(join(cwd, "src"))).join()).not.toContain(
      cwd,
    );
    expect(
      Object.values(readFiles(join(cwd, "node_modules"))).join(),
    ).not.toContain("s3cret");
  });

  // Each step starts from a run that is skipped.
  test.each([
    [
      "an import that appears, in another case",
      write({
        "Later.xsd":
          '<schema xmlns="http://www.w3.org/2001/XMLSchema"><complexType name="Late"/></schema>',
      }),
      /Late\b/,
    ],
    [
      "an import, of the same size and time",
      () => {
        const path = join(cwd, "a.xsd");
        const { atime, mtime } = fs.statSync(path);
        fs.writeFileSync(
          path,
          fs.readFileSync(path, "utf8").replace('"id"', '"no"'),
        );
        fs.utimesSync(path, atime, mtime);
      },
      /no: bigint/,
    ],
    ["a catalog", write({ "catalog.xml": catalog("b.xsd") }), /other: bigint/],
    ["the environment", () => (env.LONG = "string"), /other: string/],
    [
      "a module of the config",
      write({ "settings.ts": 'export const platform = "web";' }),
      /v1\/web/,
    ],
    [
      "a new template",
      write({ "templates/index-header.hbs": "{{banner}}\n// Ours\n" }),
      /Ours/,
    ],
    [
      "a new binding file",
      write({ "bindings/b.xjb": binding("knock") }),
      /knock/,
    ],
    [
      "a new prettier config",
      write({
        "src/prettier.config.cjs":
          'module.exports = { semi: false, tabWidth: require("../width.cjs") };',
      }),
      /^ {2}other: string$/m,
    ],
    [
      "a module of the prettier config",
      write({ "width.cjs": "module.exports = 6;" }),
      /^ {6}other: string$/m,
    ],
    [
      "a deleted output",
      () => fs.rmSync(join(cwd, "src/out/index.ts")),
      /other/,
    ],
    [
      "an edited output",
      () =>
        writeFiles(cwd, {
          "src/out/index.ts": index().replace("other", "edited"),
        }),
      /other: /,
    ],
    [
      "the generator's version",
      () => {
        const manifest = JSON.parse(
          fs.readFileSync(join(installed, "package.json"), "utf8"),
        );
        writeFiles(installed, {
          "package.json": { ...manifest, version: "99.0.0" },
        });
      },
      /other/,
    ],
  ])("sees %s", async (_, change, expected) => {
    change();
    expect((await generate()).stdout).toContain("GENERATOR");
    expect(index()).toMatch(expected);
    expect((await generate()).stdout).not.toContain("GENERATOR");
  });

  test("is never skipped with a plugin, which may read anything", async () => {
    writeFiles(cwd, {
      "package.json": { devDependencies: { move: "1" } },
      "node_modules/move/package.json": {
        wsimport: { extensions: ["move.mjs"] },
      },
      "node_modules/move/move.mjs":
        "export default { finished(model) { model.services[0].ports[0].address = process.env.ADDRESS; } };",
    });
    for (env.ADDRESS of ["http://127.0.0.1/one", "http://127.0.0.1/two"]) {
      await generate();
      expect(index()).toContain(env.ADDRESS);
    }
  });
});

test("a URL is asked conditionally, and its password is not stored", async () => {
  const vendor = await startVendor({
    "/?wsdl": wsdlImporting("a.xsd"),
    "/a.xsd": schemaWith("id"),
  });
  const cwd = temporaryFolder({ "package.json": {}, "node_modules/.keep": "" });
  const args = [
    `${vendor.origin.replace("//", "//ann:s3cret@")}/?wsdl`,
    "-d",
    "out",
    "--runtime",
    "package",
  ];
  await wsimport(args, { cwd });
  expect((await wsimport(args, { cwd })).stdout).toMatch(/^Up to date/);
  expect(vendor.statuses).toEqual([200, 200, 304, 304]);
  expect(Object.values(readFiles(cwd)).join()).not.toContain("s3cret");
  vendor.pages["/a.xsd"] = schemaWith("other");
  await wsimport(args, { cwd });
  expect(readFiles(cwd)["out/index.ts"]).toContain("other: bigint");
});

test("--check writes nothing, and names what drifted", async () => {
  const cwd = temporaryFolder({
    "package.json": {},
    "node_modules/.keep": "",
    "a.wsdl": wsdlImporting("a.xsd"),
    "a.xsd": schemaWith("id"),
    "wsimport.config.js":
      'export default { wsdl: "a.wsdl", outDir: "out", runtime: "package", server: !!process.env.SERVER };',
  });
  const env = { SERVER: "1" };
  await wsimport([], { cwd, env });
  fs.rmSync(join(cwd, "node_modules/.cache"), { recursive: true });
  expect(await wsimport(["--check"], { cwd, env })).toEqual({
    status: 0,
    stdout: "out is up to date.\n",
    stderr: "",
  });
  fs.rmSync(join(cwd, "out/descriptors.ts"));
  writeFiles(cwd, { "a.xsd": schemaWith("other") });
  const before = stats(cwd);
  const { status, stderr } = await wsimport(["--check", "--quiet"], { cwd });
  expect(status).toBe(1);
  expect(stderr).toMatch(
    /^error: out is out of date\.\n {2}differs out.index\.ts\n {2}missing out.descriptors\.ts\n[^]* {2}stale {3}out.server\.ts\n/,
  );
  expect(stats(cwd)).toEqual(before);
  expect(fs.existsSync(join(cwd, "node_modules/.cache"))).toBe(false);
});

test("a change to a tsconfig's base ends the skipping, and the summary says what it chose", async () => {
  const cwd = temporaryFolder({
    "tsconfig.json": { extends: "./config/base.json" },
    "config/base.json": { compilerOptions: { module: "commonjs" } },
  });
  const summary = async () =>
    (await wsimport([shopWsdl, "-d", "shop", "--runtime", "package"], { cwd }))
      .stdout;
  await summary();
  expect(await summary()).toMatch(
    /^Up to date.*\nImports have no extension, because tsconfig.json compiles to CommonJS[^]*shop\/index"/,
  );
  writeFiles(cwd, {
    "config/base.json": {
      compilerOptions: { rewriteRelativeImportExtensions: true },
    },
  });
  expect(await summary()).toMatch(
    /^Generated.*\nImports end in .ts[^]*shop\/index.ts"/,
  );
});
