// The compiler judges whether the values of the runtime have the generated types.
import { join } from "node:path";
import fc from "fast-check";
import { generate } from "wsimport";
import { isBytes } from "../../src/runtime/core/bytes.js";
import { DataHandler } from "../../src/runtime/index.js";
import { loadContract } from "../../src/contract/load.js";
import { SampleBuilder } from "../../src/toolbox/sample.js";
import { roots, toDocument, toSchema } from "../binding/random-schema.js";
import { checkContract } from "../conformance/check.js";
import { rootKit, schemaOf, wsdlOf } from "../support/contract.js";
import { compile } from "../support/typescript.js";
import {
  linkPackage,
  root,
  temporaryFolder,
  writeFiles,
} from "../support/workspace.js";
import { describeXmllint } from "../support/xmllint.js";

const fixture = (name) => join(root, "fixtures/samples", `${name}.wsdl`);
const samples = [0, 1, 2, 3, 4, 5].flatMap((variant) => [
  { variant },
  { variant, full: true, maxDepth: 3, maxValues: 200 },
]);

function source(value) {
  if (value instanceof DataHandler) return "(undefined as never)";
  if (isBytes(value)) return "new Uint8Array()";
  if (typeof value === "bigint") return `${value}n`;
  if (typeof value === "string") return JSON.stringify(value);
  if (typeof value !== "object" || !value) return String(value);
  if (Array.isArray(value)) return `[${value.map(source)}]`;
  const entries = Object.entries(value);
  return `{${entries.map(([key, it]) => `${source(key)}: ${source(it)}`)}}`;
}

/** `files` maps a folder to its WSDL and to code that sees its types as `T`. */
async function complaints(files) {
  const cwd = temporaryFolder({ "package.json": { type: "module" } });
  linkPackage(cwd, "@types/node");
  for (const [name, [wsdl, code]] of Object.entries(files)) {
    await generate({ wsdl, cwd, outDir: name, runtimeDir: "runtime" });
    const use = `import type * as T from "./${name}/index.js";\n${code}`;
    writeFiles(cwd, { [`${name}.ts`]: use });
  }
  return compile(cwd);
}

const listOf = (type, values) =>
  `export const all${type}: T.${type}[] = [\n${values.map(source).join(",\n")}];\n`;

test("samples of every type have that type", async () => {
  const files = {};
  for (const name of ["shapes", "oddities"]) {
    const { contract, model } = await loadContract(fixture(name));
    const builder = new SampleBuilder(contract.schema, model.schemas);
    const [{ input }] = Object.values(
      contract.bindings[0].descriptor.operations,
    );
    const values = samples.map((options) => builder.body(input, options));
    files[name] = [fixture(name), listOf(input.type, values)];
  }
  expect(await complaints(files)).toBe("");
}, 120_000);

test("what is read from random documents has the type of its random schema", async () => {
  const options = { seed: 20261221, numRuns: 25 };
  const cases = fc.sample(
    fc.tuple(roots, fc.infiniteStream(fc.nat())),
    options,
  );
  const files = {};
  for (const [index, [tree, random]] of cases.entries()) {
    const top = structuredClone(tree);
    const schema = toSchema(top);
    const { read } = await rootKit(schema);
    const values = Array.from({ length: 6 }, () =>
      read(toDocument(top, random)),
    );
    files[`case${index}`] = [
      { text: wsdlOf(schemaOf(schema)) },
      listOf("Root", values),
    ];
  }
  expect(await complaints(files)).toBe("");
}, 120_000);

test("a variable of a derived type fits a base's slot only with its $type", async () => {
  const code = `
    const cat: T.Cat = { $type: "Cat", name: "Tom" };
    const puppy: T.Puppy = { $type: "Puppy", name: "Bit", breed: "Pug", weeks: 3 };
    const dog: T.Dog = { $type: "Dog", name: "Rex", breed: "Pug" };
    const tagged: T.AnyAnimal = { ...dog, $type: "Dog" };
    const bird: T.Bird = { name: "Tweety" };
    export const dogs: T.Dog[] = [dog, puppy];
    export const animals: T.Animal[] = [cat, puppy, dog, bird];
    export const good: T.Root = { animal: [cat, puppy, tagged], bird };
    export const car: T.Car = { length: 4 };
    // @ts-expect-error Where it was not sent, it is the inherited function.
    export const maker: string | undefined = car.constructor;
    // @ts-expect-error Without $type it could not be sent.
    export const untagged: T.Dog = { name: "Rex", breed: "Pug" };
    // @ts-expect-error A cat is no bird.
    export const wrong: T.Root = { bird: cat };
    export const weeks = (it: T.AnyAnimal) => it.$type === "Puppy" && it.weeks;`;
  expect(await complaints({ odd: [fixture("oddities"), code] })).toBe("");
}, 120_000);

describeXmllint("the shapes of industry schemas", () => {
  test("are sent valid, and read back the same", async () => {
    const { outcomes } = await checkContract(fixture("oddities"), { samples });
    expect(outcomes).toMatchObject([{ errors: [], objections: [] }]);
  });
});
