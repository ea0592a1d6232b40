import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { setTimeout } from "node:timers/promises";
import { generate } from "wsimport";
import { root, run, shopWsdl } from "../support/workspace.js";
import { temporaryFolder, wsimport } from "../support/workspace.js";

const stagesIn = (folder) =>
  fs.readdirSync(folder).filter((it) => /^\.wsimport-(?!manifest)/.test(it));
const ARGS = [shopWsdl, "-d", "out", "--runtime", "package"];

/** Runs the command line, which sends itself a signal after its first rename. */
function interrupted(cwd, signal) {
  const hook = join(cwd, "hook.cjs");
  fs.writeFileSync(
    hook,
    `const fs = require("fs"), { renameSync } = fs;
    fs.renameSync = (from, to) => {
      renameSync(from, to);
      if (from.endsWith(".new")) process.kill(process.pid, "${signal}");
    };`,
  );
  const bin = join(root, "bin/wsimport.js");
  return run(process.execPath, ["-r", hook, bin, ...ARGS], { cwd });
}

test("runs at once that share a runtime all pass --check", async () => {
  const cwd = temporaryFolder();
  const all = (...more) =>
    Promise.all(
      ["dime", "tcp"].map(async (it) => {
        const flags = ["-d", it, "--with", it, "--runtime-dir", "soap"];
        return (await wsimport([shopWsdl, ...flags, ...more], { cwd })).status;
      }),
    );
  expect(await all()).toEqual([0, 0]);
  expect(await all("--check")).toEqual([0, 0]);
  expect(stagesIn(join(cwd, "soap"))).toEqual([]);
});

test("so do calls at once in one process", async () => {
  const common = { wsdl: shopWsdl, cwd: temporaryFolder(), runtimeDir: "soap" };
  const all = (check) =>
    Promise.all(
      ["dime", "stateful"].map((it) =>
        generate({ ...common, outDir: it, with: it, check }),
      ),
    );
  await all(false);
  const files = (await all(true)).flatMap((it) => it.files);
  expect(files.filter((it) => it.status !== "unchanged")).toEqual([]);
});

test("a run waits for another machine's scratch folder until that is old", async () => {
  const outDir = temporaryFolder({ ".wsimport-00000000-1-0-abcdef/0.new": "" });
  const [stage] = stagesIn(outDir);
  const done = generate({ wsdl: shopWsdl, outDir, runtime: "package" });
  await setTimeout(1000);
  expect(fs.readdirSync(outDir)).toEqual([stage]);
  fs.utimesSync(join(outDir, stage), 0, 0);
  await done;
  expect(stagesIn(outDir)).toEqual([]);
});

test("a scratch folder with no owner goes, and a user's folder of such a name stays", async () => {
  const outDir = temporaryFolder({
    ".wsimport-Ab12Cd/0.new": "",
    ".wsimport-backup/notes.txt": "",
  });
  await generate({ wsdl: shopWsdl, outDir, runtime: "package" });
  expect(stagesIn(outDir)).toEqual([".wsimport-backup"]);
});

test.each(["SIGINT", "SIGTERM"])(
  "%s ends a run once its output is whole",
  async (signal) => {
    const cwd = temporaryFolder();
    expect((await interrupted(cwd, signal)).status).toBe(null);
    expect(stagesIn(join(cwd, "out"))).toEqual([]);
    expect((await wsimport([...ARGS, "--check"], { cwd })).status).toBe(0);
  },
);

test("the run after a killed one tidies up", async () => {
  const cwd = temporaryFolder();
  await interrupted(cwd, "SIGKILL");
  expect(stagesIn(join(cwd, "out"))).toHaveLength(1);
  expect((await wsimport(ARGS, { cwd })).status).toBe(0);
  expect(stagesIn(join(cwd, "out"))).toEqual([]);
});

test.each([
  ["wsimport", ARGS, "stdout", 0],
  ["wsimport", ["--help"], "stdout", 0],
  ["wsimport", ["describe", shopWsdl], "stdout", 0],
  ["wsimport", ["--no-such-flag"], "stderr", 2],
  ["wsgen", ["--help"], "stdout", 0],
])(
  "%s %j keeps its status when %s is a closed pipe",
  async (bin, args, closed, status) => {
    const child = spawn(
      process.execPath,
      [join(root, `bin/${bin}.js`), ...args],
      {
        cwd: temporaryFolder(),
      },
    );
    child[closed].destroy();
    const other = text(closed === "stdout" ? child.stderr : child.stdout);
    expect((await once(child, "close"))[0]).toBe(status);
    expect(await other).not.toContain("EPIPE");
  },
);
