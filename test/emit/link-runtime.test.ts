import { link } from "../../scripts/link-runtime/link.js";
import { copyRuntime } from "../../src/emit/runtime/copy.js";
import { compile } from "../support/typescript.js";
import { succeed, temporaryFolder } from "../support/workspace.js";

async function copyOf(sources: Record<string, string>, without: string[] = []) {
  const runtime = await link(new Map(Object.entries(sources)));
  const entries = ["index", "v1/web"].filter((it) => `${it}.ts` in sources);
  return Object.fromEntries(
    copyRuntime({ entries, without, extension: ".js" }, runtime),
  );
}

/** Compiles and runs the copy, and gives what its `index.ts` exports. */
async function exportsOf(sources: Record<string, string>) {
  const cwd = temporaryFolder({
    ...(await copyOf(sources)),
    "package.json": { type: "module" },
  });
  expect(await compile(cwd, { noEmit: false })).toBe("");
  const script = `console.log(JSON.stringify(await import("./index.js")))`;
  const flags = ["--input-type=module", "-e", script];
  return JSON.parse(await succeed(process.execPath, flags, cwd));
}

test("names that clash are told apart, and members and inner names stay", async () => {
  const exported = await exportsOf({
    "a.ts": `const size = 1;
const { Map } = { Map: "mine" };
export const a = { size, Map, inner: ((size: number) => size)(5) };
`,
    "b.ts": `const size = 2;
export const b = { size, real: new Map([[1, 2]]).size };
`,
    "c.ts": `import { b as other } from "./b.js";
export const c = ((b: number) => b + other.size)(10);
`,
    "index.ts": ["a", "b", "c"]
      .map((it) => `export * from "./${it}.js";\n`)
      .join(""),
  });
  expect(exported).toEqual({
    a: { size: 1, Map: "mine", inner: 5 },
    b: { size: 2, real: 1 },
    c: 12,
  });
});

test("a variable keeps its writers, and a value its module's effects", async () => {
  const exported = await exportsOf({
    "core/count.ts": `let count = 0;
export const marks: string[] = [];
marks.push("effect");
export const read = (): number => count;
export const add = (): number => ++count;
`,
    "v1/web.ts": `export { read } from "../core/count.js";\n`,
    "index.ts": `import { add, marks, read } from "./core/count.js";
export const seen = [add(), read(), ...marks];
`,
  });
  expect(exported).toEqual({ seen: [1, 1, "effect"] });
});

test("a barrel brings only the names that are used, with their comments", async () => {
  const files = await copyOf(
    {
      "core/used.ts": `// The heading.\n\n/** The reason. */\nexport const used = 1;\nexport const idle = 2;\n`,
      "server/host.ts": `export const host = 3;\n`,
      "spi.ts": `export * from "./core/used.js";\nexport { host } from "./server/host.js";\n`,
      "index.ts": `import { used } from "./spi.js";\nexport { host } from "./spi.js";\nexport const twice = used * 2;\n`,
    },
    ["server/"],
  );
  expect(Object.keys(files)).toEqual(["index.ts"]);
  expect(files["index.ts"]).toContain(
    "// The heading.\n\n/** The reason. */\nconst used = 1;",
  );
  expect(files["index.ts"]).not.toMatch(/idle|host/);
});

test.each([
  ['import * as a from "./a.js";', "index.ts:1: .* a whole module"],
  ['import "./a.js";', "index.ts:1: .* no name"],
  ['\nexport const a = import("./a.js");', "index.ts:2: .* import\\(\\)"],
  ["export default function a() {}", "index.ts:1: .* default export"],
  ["if (1) {}", "index.ts:1: .* kind of statement"],
  ['export { b } from "./a.js";', "a.ts does not export b"],
  ['import { a } from "./a.js"; export const b = a;', "a.ts > index.ts > a.ts"],
])("%s stops the build", async (text, message) => {
  const a = 'import { b } from "./index.js"; export const a = b;';
  const sources = { "a.ts": message.includes(">") ? a : "", "index.ts": text };
  await expect(copyOf(sources)).rejects.toThrow(new RegExp(message));
});
