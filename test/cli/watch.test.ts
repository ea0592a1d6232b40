import { spawn } from "node:child_process";
import { EventEmitter, once } from "node:events";
import fs from "node:fs";
import { join } from "node:path";
import { schemaWith, startVendor, wsdlImporting } from "../support/vendor.js";
import {
  readFiles,
  root,
  temporaryFolder,
  writeFiles,
} from "../support/workspace.js";

const children = [];
afterAll(() => children.forEach((child) => child.kill()));

function startWatching(cwd, args = []) {
  const child = spawn(
    process.execPath,
    [join(root, "bin/wsimport.js"), "--watch", ...args],
    { cwd },
  );
  children.push(child);
  const closed = once(child, "close");
  const events = new EventEmitter();
  let output = "";
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding("utf8").on("data", (text) => {
      output += text;
      events.emit("output");
    });
  }
  return {
    /** Does `action`, and waits until what is printed from then on matches every pattern. */
    async after(action, ...patterns) {
      output = "";
      action();
      const signal = AbortSignal.timeout(60_000);
      while (!patterns.every((pattern) => pattern.test(output))) {
        await once(events, "output", { signal }).catch(() => {
          throw new Error(`Waited for ${patterns}, but got:\n${output}`);
        });
      }
    },
    async interrupt() {
      child.kill("SIGINT");
      return (await closed)[0];
    },
  };
}

const generated = (name) =>
  new RegExp(`(Generated|Up to date:) .* in ${name} `);
const nothing = () => {};

describe("a config of two services", () => {
  const config = (more = "") => `import { long } from "./settings.js";
    export default { runtime: "package", long, services: [
      { wsdl: "a.wsdl", outDir: "a", ${more} }, { wsdl: "b.wsdl", outDir: "b" }] };`;
  const cwd = temporaryFolder({
    "wsimport.config.ts": config(),
    "settings.ts": 'export const long = "bigint";',
    "a.wsdl": wsdlImporting("a.xsd"),
    "a.xsd": schemaWith("id"),
    "b.xsd": schemaWith("id"),
  });
  const save = (files) => () => writeFiles(cwd, files);
  const index = (name) => readFiles(cwd)[`${name}/index.ts`];
  let watcher;

  test("one that fails at the start stops no other, and recovers", async () => {
    watcher = startWatching(cwd);
    await watcher.after(nothing, /b\.wsdl: error/, generated("a"), /Watching/);
    await watcher.after(
      save({ "b.wsdl": wsdlImporting("b.xsd") }),
      generated("b"),
    );
  });

  test("follows an import through an editor's renames, and rewrites only what changed", async () => {
    const untouched = () =>
      ["a/.wsimport-manifest.json", "b/index.ts"].map(
        (name) => fs.statSync(join(cwd, name)).ctimeMs,
      );
    const before = untouched();
    for (const field of ["first", "second"]) {
      await watcher.after(() => {
        writeFiles(cwd, { "a.xsd.new": schemaWith(field) });
        fs.renameSync(join(cwd, "a.xsd"), join(cwd, "a.xsd~"));
        fs.renameSync(join(cwd, "a.xsd.new"), join(cwd, "a.xsd"));
      }, /in a \(2 files updated, 3 unchanged\)/);
      expect(index("a")).toContain(`${field}: bigint`);
    }
    expect(untouched()).toEqual(before);
  });

  test("keeps the last good output while a WSDL or an import is broken or gone", async () => {
    const good = readFiles(join(cwd, "a"));
    const kept = /Left a as it was/;
    await watcher.after(save({ "a.xsd": "<schema" }), /a\.xsd:1:\d+/, kept);
    await watcher.after(
      () => fs.rmSync(join(cwd, "a.xsd")),
      /no such file/,
      kept,
    );
    await watcher.after(
      save({ "a.wsdl": "<definitions" }),
      /a\.wsdl:1:\d+: error/,
      kept,
    );
    expect(readFiles(join(cwd, "a"))).toEqual(good);
    await watcher.after(
      save({ "c.xsd": schemaWith("third"), "a.wsdl": wsdlImporting("c.xsd") }),
      generated("a"),
    );
    await watcher.after(
      save({ "c.xsd": schemaWith("fourth") }),
      generated("a"),
    );
    expect(index("a")).toContain("fourth: bigint");
  });

  test("follows the config and its modules, and goes on while it is broken", async () => {
    await watcher.after(
      save({ "settings.ts": "export const long = ;" }),
      /settings\.ts:1:21: error/,
    );
    await watcher.after(save({ "b.xsd": schemaWith("still") }), generated("b"));
    await watcher.after(
      save({ "settings.ts": 'export const long = "string";' }),
      generated("a"),
      generated("b"),
    );
    expect(index("b")).toContain("still: string");
  });

  test("loads a changed plugin anew", async () => {
    writeFiles(cwd, {
      "move.mjs": `import address from "./address.mjs";
        export default { finished(model) { model.services[0].ports[0].address = address; } };`,
    });
    for (const name of ["one", "two", "three"]) {
      const files = {
        "address.mjs": `export default "http://127.0.0.1/${name}";`,
        "wsimport.config.ts": config('plugin: "./move.mjs"'),
      };
      await watcher.after(save(files), generated("a"), generated("b"));
      expect(index("a")).toContain(`127.0.0.1/${name}`);
    }
  });

  test("follows what a TypeScript plugin imports, from before it exists", async () => {
    await watcher.after(
      save({
        "move.ts": `import { address } from "./target.js";
          export default { finished(model: any) { model.services[0].ports[0].address = address; } };`,
        "wsimport.config.ts": config('plugin: "./move.ts"'),
      }),
      /There is no module \.\/target\.js/,
    );
    for (const name of ["four", "five"]) {
      await watcher.after(
        save({
          "target.ts": `export const address = "http://127.0.0.1/${name}";`,
        }),
        generated("a"),
      );
      expect(index("a")).toContain(`127.0.0.1/${name}`);
    }
  });

  test("SIGINT ends it, and the process that it restarted in", async () => {
    expect(await watcher.interrupt()).toBe(0);
  });
});

test("follows each of several WSDLs", async () => {
  const second = (operation) =>
    wsdlImporting("ping.xsd", operation).replace(/(name="|"t:)Ping/g, "$1Pong");
  const cwd = temporaryFolder({
    "a.wsdl": wsdlImporting("ping.xsd"),
    "b.wsdl": second("pong"),
    "ping.xsd": schemaWith("id"),
  });
  const watcher = startWatching(cwd, [
    "a.wsdl",
    "b.wsdl",
    "-d",
    "out",
    "--runtime",
    "package",
  ]);
  await watcher.after(() => {}, /Generated 2 clients/, /Watching/);
  await watcher.after(
    () => writeFiles(cwd, { "b.wsdl": second("bounce") }),
    /Generated 2 clients/,
  );
  expect(readFiles(join(cwd, "out"))["index.ts"]).toContain("bounce");
  await watcher.interrupt();
}, 120_000);

test("polls a URL conditionally, and outlives the server's trouble", async () => {
  const vendor = await startVendor({
    "/?wsdl": wsdlImporting("a.xsd"),
    "/a.xsd": schemaWith("id"),
  });
  const cwd = temporaryFolder();
  const watcher = startWatching(cwd, [
    `${vendor.origin}/?wsdl`,
    "-d",
    "out",
    "--runtime",
    "package",
    "--poll-ms",
    "50",
  ]);
  const serve = (page) => () => (vendor.pages["/a.xsd"] = page);
  await watcher.after(nothing, /import \{ createPingClient[^]*Watching/);
  for (let polls = 0; polls < 4; polls++) await vendor.answered(304);
  expect(vendor.statuses.filter((status) => status !== 304)).toEqual([
    200, 200,
  ]);

  await watcher.after(
    serve((response) => response.writeHead(503).end()),
    /503[^]*Left out as it was/,
  );
  expect(readFiles(cwd)["out/index.ts"]).toContain("id: bigint");
  await watcher.after(serve(schemaWith("other")), generated("out"));
  expect(readFiles(cwd)["out/index.ts"]).toContain("other: bigint");

  // It does not wait for a server that never answers.
  await new Promise((resolve) => serve(resolve)());
  expect(await watcher.interrupt()).toBe(0);
});

test("says when a changed tsconfig changes the import extension", async () => {
  const base = (module) => ({ "base.json": { compilerOptions: { module } } });
  const cwd = temporaryFolder({
    ...base("esnext"),
    "package.json": {},
    "tsconfig.json": { extends: "./base.json" },
    "a.wsdl": wsdlImporting("ping.xsd"),
    "ping.xsd": schemaWith("id"),
  });
  const watcher = startWatching(cwd, ["a.wsdl", "-d", "out"]);
  await watcher.after(() => {}, /Imports end in \.js/, /Watching/);
  await watcher.after(
    () => writeFiles(cwd, base("commonjs")),
    /Imports have no extension/,
  );
  await watcher.interrupt();
}, 120_000);
