import fs from "node:fs";
import { join, posix } from "node:path";
import { format } from "prettier";
import ts from "typescript";
import { generate } from "wsimport";
import { copyRuntime } from "../../src/emit/runtime/copy.js";
import {
  entriesFor,
  ENTRY_POINTS,
  FEATURES,
} from "../../src/emit/runtime/entries.js";
import {
  readFiles,
  root,
  shopWsdl,
  temporaryFolder,
} from "../support/workspace.js";

const importsOf = (text) =>
  ts.preProcessFile(text).importedFiles.map(({ fileName }) => fileName);
const shop = fs.readFileSync(shopWsdl, "utf8");
const withoutFacets = { text: shop.replace('<xs:maxLength value="12"/>', "") };

async function filesFor(options) {
  const { outDir } = await generate({
    wsdl: shopWsdl,
    outDir: temporaryFolder(),
    ...options,
  });
  const files = readFiles(outDir);
  delete files[".wsimport-manifest.json"];
  delete files[".gitattributes"];
  return files;
}

/** The modules of src/runtime that have a section in these files. */
const modulesIn = (files) =>
  [
    ...Object.values(files)
      .join("\n")
      .matchAll(/^\/\/ ---- (\S+) ----$/gm),
  ].map(([, it]) => it);

/** The files that `starts` lead to, by the compiler's reading of imports. */
function reach(files, starts) {
  const reached = new Set(starts);
  for (const name of reached) {
    expect(Object.keys(files)).toContain(name);
    for (const specifier of importsOf(files[name]).filter((s) =>
      s.startsWith("."),
    )) {
      reached.add(
        posix.join(posix.dirname(name), specifier).replace(/\.js$/, ".ts"),
      );
    }
  }
  return [...reached].sort();
}

const startsOn = (platform) => [
  "index.ts",
  "values.ts",
  ...entriesFor(platform, []).map((entry) => `runtime/${entry}.ts`),
];

test("the copy is exactly what the entry points reach", async () => {
  const files = await filesFor({});
  expect(reach(files, startsOn("node"))).toEqual(Object.keys(files));
});

test("a web copy imports nothing but itself", async () => {
  const files = await filesFor({ platform: "web" });
  expect(reach(files, startsOn("web"))).toEqual(Object.keys(files));
  expect(
    Object.values(files)
      .flatMap(importsOf)
      .filter((s) => !s.startsWith(".")),
  ).toEqual([]);
  expect(Object.values(files).join()).not.toContain('types="node"');
});

// `filesFor` leaves out the manifest and `.gitattributes`.
test.each([
  ["a client", 15, {}],
  ["a client with security", 15, { with: ["security"] }],
  ["a server", 20, { server: true }],
  ["a server with security", 20, { server: true, with: ["security"] }],
])("%s has at most %d files", async (_, most, options) => {
  const count = Object.keys(await filesFor(options)).length + 2;
  expect(count).toBeLessThanOrEqual(most);
});

test("a client's copy has no server code", async () => {
  const modules = modulesIn(await filesFor({ with: ["security", "dime"] }));
  expect(modules).toContain("client/client.ts");
  expect(modules.filter((it) => /^server\/|\/host\//.test(it))).toEqual([]);
});

describe("a copy with every entry point and part", () => {
  let files;
  beforeAll(() => {
    const entries = [...ENTRY_POINTS.keys()];
    files = Object.fromEntries(
      copyRuntime({ entries, without: [], extension: ".js" }),
    );
  });
  const below = (name) =>
    importsOf(files[name])
      .filter((it) => it.startsWith("."))
      .map((it) => posix.join(posix.dirname(name), it).replace(/js$/, "ts"));

  test("has no cycle, and no file imports an entry point", () => {
    for (const name of Object.keys(files)) {
      const reached = reach(files, below(name));
      expect(reached).not.toContain(name);
      expect(reached.filter((it) => !it.startsWith("internal/"))).toEqual([]);
    }
  });

  test("leads no portable entry point to one of Node's modules", () => {
    const portable = [...ENTRY_POINTS].filter(([, it]) => !it.needsNode);
    const reached = reach(
      files,
      portable.map(([name]) => `${name}.ts`),
    );
    const specifiers = reached.flatMap((name) => importsOf(files[name]));
    expect(specifiers.filter((it) => it.startsWith("node:"))).toEqual([]);
  });

  test("keeps the features out of what generated code loads", () => {
    const loaded = reach(files, ["v1/node.ts"]).map((name) => files[name]);
    const ofFeature = (module) =>
      FEATURES.some((it) => module.startsWith(`features/${it}/`));
    expect(modulesIn(files).some(ofFeature)).toBe(true);
    expect(modulesIn(loaded).filter(ofFeature)).toEqual([]);
  });

  test("is laid out as prettier would", async () => {
    for (const text of Object.values<string>(files))
      expect(text).toBe(await format(text, { parser: "typescript" }));
  });
});

test("parts that the contract does not need stay out", async () => {
  const facets = "binding/simple/facets.ts";
  const encoding = "binding/encoded/index.ts";
  const literal = modulesIn(await filesFor({}));
  expect(literal).toContain(facets);
  expect(literal).not.toContain(encoding);
  expect(modulesIn(await filesFor({ wsdl: withoutFacets }))).not.toContain(
    facets,
  );
  const text = shop
    .replace('style="document"', 'style="rpc"')
    .replaceAll('use="literal"', 'use="encoded"');
  expect(modulesIn(await filesFor({ wsdl: { text } }))).toContain(encoding);
});

test.each([
  ["ts", /\.ts$/],
  ["none", /\/[\w-]+$/],
])(
  "--import-extension %s reaches every import",
  async (importExtension, ending) => {
    const specifiers = Object.values(
      await filesFor({ importExtension }),
    ).flatMap(importsOf);
    expect(specifiers.length).toBeGreaterThan(20);
    expect(
      specifiers.filter((s) => s.startsWith(".") && !ending.test(s)),
    ).toEqual([]);
  },
);

test("the package exports every entry point, and no other module", () => {
  const { exports } = JSON.parse(
    fs.readFileSync(join(root, "package.json"), "utf8"),
  );
  expect(
    Object.keys(exports)
      .filter((path) => path.startsWith("./runtime"))
      .sort(),
  ).toEqual(
    [...ENTRY_POINTS.keys()]
      .map((entry) => `./runtime/${entry}`.replace("/index", ""))
      .sort(),
  );
});

describe("a shared runtime", () => {
  const a = { wsdl: shopWsdl, outDir: "a", runtimeDir: "lib/soap" };
  const b = {
    wsdl: withoutFacets,
    outDir: "deep/b",
    runtimeDir: "lib/soap",
    platform: "web",
  };

  test("serves every output, in whatever order they run", async () => {
    const [first, second, together] = [
      temporaryFolder(),
      temporaryFolder(),
      temporaryFolder(),
    ];
    for (const options of [a, b]) await generate({ ...options, cwd: first });
    for (const options of [b, a]) await generate({ ...options, cwd: second });
    await Promise.all(
      [a, b].map((options) => generate({ ...options, cwd: together })),
    );
    expect(readFiles(second)).toEqual(readFiles(first));
    expect(Object.keys(readFiles(together))).toEqual(
      Object.keys(readFiles(first)),
    );
    expect(
      reach(readFiles(first), ["a/index.ts", "deep/b/index.ts"]),
    ).toContain("lib/soap/internal/core.ts");
    expect(modulesIn(readFiles(first))).toContain("binding/simple/facets.ts");

    fs.rmSync(join(first, "lib/soap/.wsimport-manifest.json"));
    await generate({ ...b, cwd: first });
    expect(readFiles(first)).toEqual(readFiles(second));
  });

  test("replaces an output's own copy", async () => {
    const cwd = temporaryFolder();
    await generate({ ...a, cwd, runtimeDir: undefined });
    await generate({ ...a, cwd });
    expect(fs.existsSync(join(cwd, "a/runtime"))).toBe(false);
  });

  test("may be another output's own copy", async () => {
    const cwd = temporaryFolder();
    const owner = { ...b, cwd, runtimeDir: undefined };
    await generate(owner);
    await generate({ ...a, cwd, runtimeDir: "deep/b/runtime" });
    const needed = reach(readFiles(cwd), ["a/index.ts"]);
    for (const options of [owner, { ...owner, runtime: "package" }]) {
      await generate(options);
      expect(reach(readFiles(cwd), ["a/index.ts"])).toEqual(needed);
    }
  });

  test("never shares a folder with an output", async () => {
    const cwd = temporaryFolder();
    await generate({ ...a, cwd });
    await expect(generate({ ...b, cwd, runtimeDir: "a" })).rejects.toThrow(
      "already holds the code of a contract",
    );
    await expect(generate({ ...a, cwd, runtimeDir: "a" })).rejects.toThrow(
      "a folder of its own",
    );
    await expect(
      generate({ wsdl: shopWsdl, cwd, outDir: "lib/soap" }),
    ).rejects.toThrow("already holds a shared runtime");
  });
});
