// Each kind of user's module, on each Node.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { describeOnNode } from "../support/nodes.js";
import { schemaWith, wsdlImporting } from "../support/vendor.js";
import {
  readFiles,
  root,
  run,
  temporaryFolder,
  wsimport,
} from "../support/workspace.js";

const contract = {
  "a.wsdl": wsdlImporting("a.xsd"),
  "a.xsd": schemaWith("id"),
};
const service = { wsdl: "a.wsdl", outDir: "out", runtime: "package" };
const literal = JSON.stringify(service);

/** Starts a command that serves, and gives the reply to one request. */
async function replyOf(node, args, cwd, body) {
  const child = spawn(node, args, { cwd, timeout: 100_000 });
  const closed = once(child, "close");
  let errors = "";
  child.stderr.on("data", (text) => (errors += text));
  try {
    const [line] = await Promise.race([once(child.stdout, "data"), closed]);
    const url = /http:\S+/.exec(String(line))?.[0];
    if (!url) throw new Error(`It did not start: ${errors}`);
    const reply = await fetch(url, {
      method: "POST",
      headers: { "content-type": "text/xml" },
      body: `<e:Envelope xmlns:e="http://schemas.xmlsoap.org/soap/envelope/"><e:Body>${body}</e:Body></e:Envelope>`,
    });
    return await reply.text();
  } finally {
    child.kill();
    await closed;
  }
}

function modulesLoad(node: string) {
  const bin = (name) => join(root, `bin/${name}.js`);

  test("a TypeScript config has the imports, require and import.meta of a module", async () => {
    const cwd = temporaryFolder({
      ...contract,
      "package.json": { imports: { "#long": "./parts/long.js" } },
      "wsimport.config.ts": `import { defineConfig } from "wsimport";
        import { long } from "#long";
        import { source } from "only-source";
        import data from "data/a.json" with { type: "json" };
        const names = ["./parts/long.ts", "dual", "fs", "wsimport"];
        const urls = names.map((name) => import.meta.resolve(name));
        let missing;
        try { import.meta.resolve("gone"); } catch (error) { missing = error.code; }
        console.log(JSON.stringify({
          urls: urls.map((url) => url.split("/").slice(-2).join("/")),
          missing,
          source,
          data,
          byUrl: (await import(urls[0])).long,
          required: [require("./parts/long").long, require("./parts/b.JSON")],
          lacking: Object.keys(await import("wsimport")).filter(
            (name) => name !== "__esModule" && !require("wsimport")[name]),
        }));
        export default defineConfig({ ...${literal}, long });`,
      "parts/long.ts": `export const long: string = "string";`,
      "parts/b.JSON": { b: 2 },
      "node_modules/dual/package.json": {
        exports: { require: "./a.cjs", import: "./a.mjs" },
      },
      "node_modules/dual/a.mjs": "",
      "node_modules/only-source/package.json": { exports: "./a.ts" },
      "node_modules/only-source/a.ts": "export enum source { a }",
      "node_modules/data/a.json": { a: 1 },
    });
    const { status, stdout, stderr } = await run(node, [bin("wsimport")], {
      cwd,
    });
    expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
    expect(JSON.parse(stdout.split("\n")[0])).toEqual({
      urls: ["parts/long.ts", "dual/a.mjs", "node:fs", "dist/index.js"],
      missing: "ERR_MODULE_NOT_FOUND",
      source: { 0: "a", a: 0 },
      data: { a: 1 },
      byUrl: "string",
      required: ["string", { b: 2 }],
      lacking: [],
    });
    expect(readFiles(cwd)["out/index.ts"]).toContain("id: string;");
  });

  test("a plugin may be TypeScript, and have its extension in any case or none", async () => {
    const plugin = (name) => `import { Word } from "./word.js";
      export default await { start() { console.log(Word.Hi, "${name}"); } };`;
    const cwd = temporaryFolder({
      ...contract,
      "word.ts": `export enum Word { Hi = "hi" }`,
      "one.ts": plugin("one"),
      "two.MTS": plugin("two"),
      "three.ts": plugin("three"),
      "four.mjs": `export { default } from "./plain.mts";`,
      "plain.mts": `export default { start(): void { console.log("four"); } };`,
    });
    const plugins = ["./one.ts", "two.MTS", "./three", "four.mjs"].flatMap(
      (it) => ["--plugin", it],
    );
    const { stdout, stderr } = await run(
      node,
      [bin("wsimport"), "describe", "a.wsdl", ...plugins],
      { cwd },
    );
    expect(stderr).toBe("");
    expect(stdout).toMatch(/^hi one\nhi two\nhi three\nfour\n/);
  });

  test("a mock's answers may be TypeScript", async () => {
    const cwd = temporaryFolder({
      ...contract,
      "a.wsdl": contract["a.wsdl"]
        .replace('<input message="t:in"/>', '$&<output message="t:in"/>')
        .replace("</input>", '$&<output><soap:body use="literal"/></output>'),
      "reason.ts": `export const reason: string = "Closed tonight";`,
      "answers.ts": `import { reason } from "./reason.js";
        export const ping = () => ({ $fault: reason as string });`,
    });
    const args = ["mock", "a.wsdl", "--responses", "answers.ts"];
    const body = `<t:ping xmlns:t="urn:t"><id>1</id></t:ping>`;
    expect(
      await replyOf(node, [bin("wsimport"), ...args], cwd, body),
    ).toContain("Closed tonight");
  });

  test.each(["module", "commonjs"])(
    "wsgen serves a class in a project of type %s",
    async (type) => {
      const cwd = temporaryFolder({
        "package.json": { type },
        "wsimport.config.ts": `export default { endpoints: [{ implementation: "a.ts", urlPattern: "/a" }] };`,
        "a.ts": `/** @webService */
          export class Greeter { greet(): string { return "Hello"; } }`,
      });
      const args = [bin("wsgen"), "serve", "--url", "http://127.0.0.1:0"];
      const body = `<greet xmlns="urn:Greeter"/>`;
      expect(await replyOf(node, args, cwd, body)).toContain(">Hello<");
    },
  );
}

describe("users' modules load, on the Node of the tests", () =>
  modulesLoad(process.execPath));
describeOnNode("20.1", "users' modules load", modulesLoad);
describeOnNode("24", "users' modules load", modulesLoad);

test.each([
  ["c.JSON", ["--config", "c.JSON"], literal],
  ["wsimport.config.Json", [], literal],
  ["wsimport.config.TS", [], `export default ${literal} as object;`],
])("the config %s is read by its extension", async (name, args, text) => {
  const cwd = temporaryFolder({ ...contract, [name]: text });
  expect(await wsimport(args, { cwd })).toMatchObject({
    status: 0,
    stderr: "",
  });
  expect(readFiles(cwd)).toHaveProperty(["out/index.ts"]);
});

test("wsgen reads a file, and wsimport a template, whose extension is in upper case", async () => {
  const cwd = temporaryFolder({
    ...contract,
    "a.TS": `/** @webService */ export class A { greet(): void {} }`,
    "templates/unknown.HBS": "",
  });
  const args = ["a.TS", "-d", "out", "--runtime", "package"];
  await run(process.execPath, [join(root, "bin/wsgen.js"), ...args], { cwd });
  expect(readFiles(cwd)["out/AService.wsdl"]).toContain('name="greet"');
  const { stderr } = await wsimport(["a.wsdl", "--templates", "templates"], {
    cwd,
  });
  expect(stderr).toContain(
    "unknown.HBS: error: There is no template of this name",
  );
});

test.each([
  [
    "c.JSON",
    "--config",
    `{\n  "wsld": 1\n}`,
    /c\.JSON:2:3: error: There is no option/,
  ],
  [
    "e.ts",
    "--plugin",
    `type A = 1;\n\nthrow new Error("oops");`,
    /e\.ts:3:\d+: error: Cannot load the extension: oops/,
  ],
  [
    "e.ts",
    "--plugin",
    `import "./gone.js";`,
    /e\.ts: error: .*There is no module \.\/gone\.js/,
  ],
])("an error in %s is located (%#)", async (name, flag, text, message) => {
  const cwd = temporaryFolder({ ...contract, [name]: text });
  const wsdl = flag === "--plugin" ? ["a.wsdl"] : [];
  const { status, stderr } = await wsimport([...wsdl, flag, name], { cwd });
  expect([status, stderr]).toEqual([1, expect.stringMatching(message)]);
});
