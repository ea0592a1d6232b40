import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { compile } from "../support/typescript.js";
import {
  linkPackage,
  readFiles,
  root,
  run,
  temporaryFolder,
  writeFiles,
} from "../support/workspace.js";

const bin = join(root, "bin/wsgen.js");
const wsgen = (args, cwd) => run(process.execPath, [bin, ...args], { cwd });

const greeter = (more = "") => `
  import { Greeting } from "@lib/greeting.js";
  /** @webService */
  export default class Greeter {
    greet(greeting: Greeting): string { return greeting.say(); }
    ${more}
  }`;
const greeting = (word) =>
  `export class Greeting { name = ""; say() { return "${word} " + this.name; } }`;

function project(type, files = {}) {
  const compilerOptions = {
    module: "nodenext",
    lib: ["es2022"],
    types: [],
    paths: { "@lib/*": ["./lib/*"] },
  };
  return temporaryFolder({
    "package.json": { type },
    "tsconfig.json": { compilerOptions },
    "greeter.ts": greeter(),
    "lib/greeting.ts": greeting("Hello"),
    ...files,
  });
}

const children = [];
afterEach(() => children.splice(0).forEach((it) => it.kill()));

function start(args, cwd) {
  const child = spawn(process.execPath, [bin, ...args], { cwd });
  children.push(child);
  const exited = once(child, "close");
  let output = "";
  for (const stream of [child.stdout, child.stderr])
    stream.on("data", (it) => (output += it));
  return {
    /** Waits for output, and consumes it. */
    async sees(pattern) {
      for (
        let n = 0;
        n < 1200 && !pattern.test(output) && child.exitCode === null;
        n++
      )
        await sleep(50);
      expect(output).toMatch(pattern);
      const match = pattern.exec(output);
      output = output.slice(match.index + match[0].length);
      return match[1];
    },
    async stop() {
      child.kill("SIGTERM");
      expect((await exited)[0]).toBe(0);
    },
  };
}

async function greet(url, version = "1.1") {
  const [type, namespace] =
    version === "1.1"
      ? ["text/xml", "http://schemas.xmlsoap.org/soap/envelope/"]
      : ["application/soap+xml", "http://www.w3.org/2003/05/soap-envelope"];
  const body = `<s:Envelope xmlns:s="${namespace}"><s:Body><g:greet xmlns:g="urn:Greeter"><greeting><name>Ann</name></greeting></g:greet></s:Body></s:Envelope>`;
  const reply = await fetch(url, {
    method: "POST",
    body,
    headers: { "content-type": type, connection: "close" },
  });
  const text = await reply.text();
  return /<return>(.*)<\/return>/.exec(text)?.[1] ?? text;
}

test("the example is up to date", async () => {
  const { status, stderr } = await wsgen(
    ["--check"],
    join(root, "examples/wsgen"),
  );
  expect([status, stderr]).toEqual([0, ""]);
});

test("a Java command line, --check, stale files and foreign files", async () => {
  const cwd = project("module");
  linkPackage(cwd, "@types/node");
  const java = [
    "-cp",
    ".",
    "-keep",
    "-d",
    "build",
    "-s",
    "gen",
    "-r",
    "wsdl",
    "-wsdl:Xsoap1.2",
    "-extension",
  ];
  const named = [
    "-servicename",
    "{urn:x}Hi",
    "-portname",
    "{urn:x}HiPort",
    "greeter.ts",
  ];
  const first = await wsgen([...java, ...named], cwd);
  expect(first.stdout).toContain(
    'import { createHiPortEndpoint } from "./gen/server.js";',
  );
  const written = readFiles(join(cwd, "wsdl"));
  expect(Object.keys(written)).toEqual([
    ".wsimport-manifest.json",
    "Hi.wsdl",
    "Hi_schema1.xsd",
  ]);
  expect(written["Hi.wsdl"]).toMatch(
    /targetNamespace="urn:x"[^]*<soap12:binding/,
  );

  const drift = await wsgen(
    [...java, "-inlineSchemas", "--check", ...named],
    cwd,
  );
  expect(drift.status).toBe(1);
  expect(drift.stderr).toMatch(
    /differs wsdl.Hi\.wsdl[^]*stale +wsdl.Hi_schema1\.xsd/,
  );
  expect(readFiles(join(cwd, "wsdl"))).toEqual(written);

  writeFiles(cwd, { "wsdl/Hi.wsdl": "<mine/>" });
  const blocked = await wsgen([...java, ...named], cwd);
  expect([blocked.status, blocked.stderr]).toEqual([
    1,
    expect.stringContaining("will not overwrite"),
  ]);
  expect(readFiles(join(cwd, "wsdl"))["Hi.wsdl"]).toBe("<mine/>");
  expect(
    await compile(cwd, {
      paths: { "@lib/*": ["./lib/*"] },
      verbatimModuleSyntax: false,
    }),
  ).toBe("");
});

test("every error is printed, however many", async () => {
  const methods = Array.from(
    { length: 25 },
    (_, n) => `m${n}(value: any): void {}`,
  );
  const cwd = project("module", { "greeter.ts": greeter(methods.join("\n")) });
  const { status, stderr } = await wsgen(["greeter.ts", "-d", "out"], cwd);
  expect(status).toBe(1);
  expect(
    stderr.match(
      /^greeter\.ts:\d+:\d+: error: Greeter\.m\d+\(value\) is of type any/gm,
    ),
  ).toHaveLength(25);
});

test.each([
  [[], 2, "name a TypeScript file"],
  [["-servicenam", "x", "a.ts"], 2, "unknown option '-servicenam'"],
  [["-wsdl:soap2", "a.ts"], 2, "-wsdl:Xsoap1.2"],
  [["--config", "c.json", "-d", "out"], 2, 'in a config, set "outDir"'],
  [["a.wsdl"], 2, "<file> must be the path of a TypeScript file"],
  [["a.ts", "--with", "mtom", "--watch"], 2, "--with must be"],
  [["server", "a.ts"], 2, "Did you mean serve?"],
  [["--config", "c.json"], 1, 'The config has no "wsgen"'],
  [
    ["serve", "--config", "c.json"],
    1,
    /c\.json:1:\d+: error: The option "urlPattern" must be a path/,
  ],
  [
    ["serve", "greeter.ts", "--url", "ftp://127.0.0.1/"],
    2,
    "--url takes an http: URL",
  ],
])("%j is refused", async (args, expected, message) => {
  const cwd = project("module", {
    "c.json": { endpoints: [{ implementation: "a.ts", urlPattern: "shop" }] },
  });
  const { status, stderr } = await wsgen(args, cwd);
  expect([status, stderr]).toEqual([expected, expect.stringMatching(message)]);
});

test("--watch follows an imported file, and keeps the last good output", async () => {
  const cwd = project("module");
  const schema = () =>
    readFiles(join(cwd, "out"))["GreeterService_schema1.xsd"];
  const watcher = start(
    ["greeter.ts", "-d", "out", "--runtime", "package", "--watch"],
    cwd,
  );
  await watcher.sees(/Watching/);
  writeFiles(cwd, { "lib/greeting.ts": "export class Greeting { name: any }" });
  await watcher.sees(/Greeting\.name is of type any[^]*Watching/);
  expect(schema()).toContain('"name"');
  writeFiles(cwd, {
    "lib/greeting.ts": greeting("Hi").replaceAll("name", "title"),
  });
  await watcher.sees(/Generated/);
  expect(schema()).toContain('"title"');
  await watcher.stop();
});

test("serve --watch reloads a CommonJS project at one URL, and survives broken saves", async () => {
  const cwd = project("commonjs");
  const before = Object.keys(readFiles(cwd));
  const server = start(
    ["serve", "greeter.ts", "--url", "http://127.0.0.1:0/hi", "--watch"],
    cwd,
  );
  const url = await server.sees(
    /Serving GreeterService at (\S+)\n {2}WSDL: \1\?wsdl/,
  );
  expect(await greet(url)).toBe("Hello Ann");
  for (const [text, error] of [
    ["export class Greeting {", /greeting\.ts:1:\d+: error/],
    [
      `${greeting("Hi")}; throw new Error("at load");`,
      /failed to load: at load/,
    ],
  ]) {
    writeFiles(cwd, { "lib/greeting.ts": text });
    await server.sees(error);
    expect(await greet(url)).toBe("Hello Ann");
  }
  writeFiles(cwd, { "lib/greeting.ts": greeting("Hi") });
  await server.sees(/Serving/);
  expect(await greet(url)).toBe("Hi Ann");
  await server.stop();
  await expect(greet(url)).rejects.toThrow();
  expect(Object.keys(readFiles(cwd))).toEqual(before);
});

test("serve ends its calls when a supervisor signals both of its processes", async () => {
  const cwd = project("module", {
    "greeter.ts": `
      /** @webService */
      export class Greeter {
        async greet(greeting: { name: string }): Promise<string> {
          const signalled = new Promise((end) => process.once("SIGTERM", end));
          console.log("called in " + process.pid + ".");
          await signalled;
          // Nothing of this method's listens for the second.
          process.kill(process.pid, "SIGTERM");
          return "Bye " + greeting.name;
        }
      }`,
  });
  const server = start(
    ["serve", "greeter.ts", "--url", "http://127.0.0.1:0"],
    cwd,
  );
  const reply = greet(await server.sees(/ at (\S+)\n/));
  const worker = Number(await server.sees(/called in (\d+)\./));
  const stopped = server.stop();
  process.kill(worker, "SIGTERM");
  expect(await reply).toBe("Bye Ann");
  await stopped;
});

test("serve runs the config's endpoints in an ESM project", async () => {
  const cwd = project("module", {
    "polite.ts": `
      /** @webService Greeter */
      export interface Polite { greet(greeting: { name: string }): string }
      export class Butler implements Polite {
        constructor(private word: string) {}
        greet({ name }: { name: string }) { return this.word + name; }
      }
      export const butler = new Butler("Good day, ");`,
    "invoker.ts":
      'export default async (_call, next) => ({ return: (await next()).return + "!" });',
    "wsimport.config.ts": `
      import { defineConfig } from "wsimport";
      const handlers = [{ kind: "logical", handleMessage: () => void console.log("handled") }];
      export default defineConfig({ endpoints: [
        { implementation: "greeter.ts", urlPattern: "/a", soapVersion: "both", handlers },
        { implementation: "polite.ts#Butler", urlPattern: "/b/*", invoker: "invoker.ts" },
      ] });`,
  });
  const server = start(["serve", "--url", "http://127.0.0.1:0/soap"], cwd);
  const base = await server.sees(
    /at (\S+\/soap)\/a\n[^]*PoliteService at \1\/b\n/,
  );
  expect([await greet(`${base}/a`), await greet(`${base}/a`, "1.2")]).toEqual([
    "Hello Ann",
    "Hello Ann",
  ]);
  await server.sees(/handled/);
  const wsdl = await (await fetch(`${base}/a?wsdl`)).text();
  expect(wsdl.match(/(?<=address location=")[^"]*/g)).toEqual([
    `${base}/a`,
    `${base}/a`,
  ]);
  expect(await greet(`${base}/b/below`)).toBe("Good day, Ann!");
  expect(fs.existsSync(join(cwd, "generated"))).toBe(false);
  await server.stop();
});
