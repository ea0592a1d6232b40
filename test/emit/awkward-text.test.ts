import { join } from "node:path";
import ts from "typescript";
import { generate } from "wsimport";
import { inlineData } from "../../src/emit/code/literals.js";
import { dataText, tableText } from "../../src/emit/code/table.js";
import { loadContract } from "../../src/contract/load.js";
import { compile } from "../support/typescript.js";
import {
  linkPackage,
  readFiles,
  root,
  temporaryFolder,
} from "../support/workspace.js";
import fc from "fast-check";

const wsdl = join(root, "fixtures/emit/awkward-text.wsdl");
const cwd = temporaryFolder({ "package.json": { type: "module" } });
let result, files;

beforeAll(async () => {
  result = await generate({ wsdl, cwd });
  files = readFiles(result.outDir);
  linkPackage(cwd, "@types/node");
});

function nodesOf(text) {
  const nodes = [];
  const visit = (node) => {
    nodes.push(node);
    ts.forEachChild(node, visit);
  };
  visit(ts.createSourceFile("file.ts", text, ts.ScriptTarget.Latest, true));
  return nodes;
}

test("the service's name cannot lead out of the default folder", () => {
  expect(result.outDir).toBe(join(cwd, "generated", "up"));
});

test("no text becomes an identifier, a directive or a tag", () => {
  const nodes = nodesOf(files["index.ts"]).concat(
    nodesOf(files["descriptors.ts"]),
  );
  const names = nodes.filter(ts.isIdentifier).map(({ text }) => text);
  expect(names.filter((name) => name.startsWith("leaked"))).toEqual([]);
  const tags = nodes
    .flatMap((node) => node.jsDoc ?? [])
    .flatMap((doc) => doc.tags ?? []);
  expect([...new Set(tags.map((tag) => tag.tagName.text))].sort()).toEqual([
    "default",
    "pattern",
    "throws",
  ]);
  expect(files["index.ts"]).not.toMatch(
    /@(ts-|internal|link)|[\u2028\u2029\u202e]/,
  );
  expect(files["index.ts"]).toContain("help@example.com");
});

test("it compiles", async () => {
  expect(await compile(cwd)).toBe("");
});

test("values and tables arrive exactly", async () => {
  const { contract } = await loadContract(wsdl, {});
  const { valuesName } = contract.declarations.find(
    ({ kind }) => kind === "enumeration",
  );
  const index = await import(join(result.outDir, "index.ts"));
  expect(index[valuesName]).toEqual([
    "*/",
    "`${leaked}`",
    'it\'s "so"\\',
    "a\u2028b\n\nwsimportBlock;\n\nc\u202e",
    "__proto__",
    "",
  ]);
  const descriptors = await import(join(result.outDir, "descriptors.ts"));
  const [{ constantName, descriptor }] = contract.bindings;
  expect(JSON.stringify(descriptors[constantName])).toBe(
    JSON.stringify(descriptor),
  );
  expect(Object.keys(descriptors[constantName].operations).sort()).toEqual([
    "__proto__",
    "do.it-now",
  ]);
});

test("any data evaluates to itself", () => {
  const text = fc.oneof(
    fc.string({ unit: "binary" }),
    fc.string(),
    fc.constant("__proto__"),
  );
  const { data } = fc.letrec((tie) => ({
    data: fc.oneof(
      { maxDepth: 3 },
      fc.oneof(text, fc.integer(), fc.boolean()),
      fc.array(tie("data"), { maxLength: 4 }),
      fc
        .array(fc.tuple(text, tie("data")), { maxLength: 4 })
        .map(Object.fromEntries),
    ),
  }));
  fc.assert(
    fc.property(
      data,
      fc.constantFrom('"', "'"),
      fc.nat(3),
      (value, quote, levels) => {
        for (const code of [
          inlineData(value, quote),
          tableText(value, levels, { indent: "\t", quote }),
        ]) {
          expect(JSON.stringify(new Function(`return ${code}`)())).toBe(
            JSON.stringify(value),
          );
        }
        const large = { value, max: Infinity, filler: "x".repeat(100_000) };
        const json = dataText(large, levels, { indent: "\t", quote });
        expect(json).toContain("JSON.parse(`");
        const { max, ...read } = new Function(`return ${json}`)();
        expect(max).toBe(Infinity);
        expect(JSON.stringify(read.value)).toBe(JSON.stringify(value));
      },
    ),
    { seed: 1, numRuns: 300 },
  );
});
