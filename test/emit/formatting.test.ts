import { join } from "node:path";
import fc from "fast-check";
import * as prettier from "prettier";
import { generate } from "wsimport";
import { print } from "../../src/emit/code/print.js";
import { declarationStatements } from "../../src/emit/declarations.js";
import { simpleLayout } from "../../src/emit/format/simple-layout.js";
import { resolveStyle } from "../../src/emit/format/style.js";
import {
  readFiles,
  root,
  run,
  shopWsdl,
  temporaryFolder,
  writeFiles,
} from "../support/workspace.js";

const prettierBin = join(root, "node_modules/prettier/bin/prettier.cjs");
const awkward = join(root, "fixtures/emit/awkward-text.wsdl");

const PROJECTS = {
  defaults: [{}, { importExtension: "none" }, /^ {2}sku: \w+;$/m],
  "no semicolons, single quotes, tabs": [
    {
      ".prettierrc": {
        semi: false,
        singleQuote: true,
        useTabs: true,
        tabWidth: 8,
        bracketSpacing: false,
      },
    },
    {},
    /^\tsku: \w+$/m,
  ],
  ".editorconfig": [
    {
      ".editorconfig":
        "[*]\nindent_style = space\nindent_size = 4\nend_of_line = crlf\nmax_line_length = 120\n",
    },
    { runtime: "package" },
    /^ {4}sku: \w+;\r$/m,
  ],
  "an override for the output's path": [
    {
      ".prettierrc": {
        overrides: [
          {
            files: "out/*/*.ts",
            options: { tabWidth: 3, printWidth: 40, quoteProps: "consistent" },
          },
        ],
      },
    },
    { runtime: "package" },
    /^ {3}sku: \w+;$/m,
  ],
} as const;

test.each(Object.entries(PROJECTS))(
  "passes prettier --check with %s",
  async (_, [config, options, sample]) => {
    const cwd = temporaryFolder(config);
    await generate({ wsdl: shopWsdl, cwd, outDir: "out/shop", ...options });
    await generate({
      wsdl: awkward,
      cwd,
      outDir: "out/awkward",
      runtime: "package",
    });
    expect(readFiles(cwd)["out/shop/index.ts"]).toMatch(sample);
    const check = await run(
      process.execPath,
      [prettierBin, "--list-different", "out"],
      { cwd },
    );
    expect(check).toEqual({ status: 0, stdout: "", stderr: "" });
  },
);

test("a prettier plugin sees whole files", async () => {
  const babel = JSON.stringify(
    join(root, "node_modules/prettier/plugins/babel.js"),
  );
  const cwd = temporaryFolder({
    ".prettierrc": { plugins: ["./sign.cjs"] },
    "sign.cjs": `exports.parsers = { "babel-ts": {
      ...require(${babel}).parsers["babel-ts"], preprocess: (text) => text + "\\n// signed\\n" } };`,
  });
  await generate({ wsdl: shopWsdl, cwd, outDir: "out", runtime: "package" });
  expect(readFiles(cwd)["out/index.ts"].match(/signed/g)).toEqual(["signed"]);
});

test("a plugin that does not load costs only a note", async () => {
  const cwd = temporaryFolder({
    ".prettierrc": { plugins: ["./missing.js"], useTabs: true },
  });
  const { notes } = await generate({
    wsdl: shopWsdl,
    cwd,
    outDir: "out",
    runtime: "package",
  });
  expect(
    notes.filter((note) => /without your prettier plugins.*missing/.test(note)),
  ).toHaveLength(1);
  expect(readFiles(cwd)["out/index.ts"]).toContain("\tsku: string;");
});

test("a change of configuration counts within one process", async () => {
  const cwd = temporaryFolder();
  const options = { wsdl: shopWsdl, cwd, outDir: "out", runtime: "package" };
  await generate(options);
  writeFiles(cwd, { ".prettierrc": { useTabs: true } });
  await generate(options);
  expect(readFiles(cwd)["out/descriptors.ts"]).toMatch(/^\ttypes: \{$/m);
});

test.each([
  ["does not parse", "{ semi: ["],
  ["has a bad value", '{ "trailingComma": "some" }'],
])("a configuration that %s is a clear error", async (_, text) => {
  const cwd = temporaryFolder({ ".prettierrc": text });
  await expect(
    generate({ wsdl: shopWsdl, cwd, outDir: "out" }),
  ).rejects.toMatchObject({
    name: "WsimportError",
    message: expect.stringContaining(
      "The prettier configuration cannot be used",
    ),
  });
  expect(Object.keys(readFiles(cwd))).toEqual([".prettierrc"]);
});

test("what bypasses prettier is laid out as prettier would", async () => {
  const typeName = fc.stringMatching(/^[A-Z][a-z]{0,45}$/, { size: "large" });
  const named = typeName.map((name) => ({ kind: "name", name }));
  const nullable = fc
    .oneof(named, fc.constant({ kind: "name", name: "string" }))
    .map((it) => ({
      kind: "union",
      members: [it, { kind: "name", name: "null" }],
    }));
  const tag = typeName.map((value) => ({ kind: "literal", value }));
  const tagged = fc
    .tuple(tag, fc.boolean(), named)
    .map(([type, optional, base]) => ({
      kind: "intersection",
      members: [
        { kind: "object", properties: [{ name: "$type", type, optional }] },
        base,
      ],
    }));
  const unionOf = (member) =>
    fc
      .array(member, { minLength: 1, maxLength: 3 })
      .map((members) => ({ kind: "union", members }));
  const member = fc.oneof(
    nullable,
    nullable.map((item) => ({ kind: "array", item })),
    named,
    named.map((item) => ({ kind: "array", item })),
    typeName.map((name) => ({ kind: "runtime", name })),
    fc
      .constantFrom("a", "", "it's", "a b")
      .map((value) => ({ kind: "literal", value })),
  );
  const union = unionOf(member);
  const generic = fc.record({
    kind: fc.constant("runtime"),
    name: typeName,
    arguments: fc.array(union, { minLength: 1, maxLength: 3 }),
  });
  const type = fc.oneof(union, generic, unionOf(tag), unionOf(tagged));
  const documentation = fc.record({
    text: fc.string({ unit: fc.constantFrom(..."ab */`'\"\n") }),
  });
  const name = fc.oneof(
    typeName,
    fc.constantFrom(
      "get",
      "set",
      "static",
      "new",
      "readonly",
      "in",
      "$type",
      "a-b",
    ),
  );
  const property = fc.record({
    name,
    type,
    documentation,
    optional: fc.boolean(),
  });
  const declaration = fc.oneof(
    fc.record({
      kind: fc.constant("enumeration"),
      name: typeName,
      valuesName: typeName,
      values: fc.array(tag, { maxLength: 4 }),
    }),
    fc.record({
      kind: fc.constant("alias"),
      name: typeName,
      type,
      documentation,
    }),
    fc.record({
      kind: fc.constant("interface"),
      name: typeName,
      extends: fc.option(typeName),
      properties: fc.array(property, { maxLength: 3 }),
      documentation,
    }),
  );
  let bypassed = 0;
  for (const config of [
    {},
    { semi: false, tabWidth: 4, printWidth: 60, trailingComma: "none" },
    {
      semi: false,
      singleQuote: true,
      useTabs: true,
      tabWidth: 8,
      printWidth: 40,
    },
  ]) {
    const style = await resolveStyle(
      join(temporaryFolder({ ".prettierrc": config }), "index.ts"),
    );
    for (const code of fc
      .sample(declaration, { seed: 1, numRuns: 500 })
      .flatMap(declarationStatements)
      .map(print)) {
      const ours = simpleLayout(code, style);
      if (ours === undefined) continue;
      bypassed++;
      expect(`${ours}\n`).toBe(
        await prettier.format(code, { ...config, parser: "typescript" }),
      );
    }
  }
  expect(bypassed).toBeGreaterThan(200);
});
