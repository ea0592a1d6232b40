import fs from "node:fs";
import { join } from "node:path";
import { installPacked } from "../support/packed.js";
import { compile } from "../support/typescript.js";
import { root, succeed, temporaryFolder } from "../support/workspace.js";

const released = join(root, "fixtures/released");

/** Each export of an API report, as "entry kind name". */
function exportsOf(report) {
  const [entries] = report.split("# Declarations that they reach");
  return entries.split(/^## /m).flatMap((section) => {
    const [entry] = section.split("\n");
    return [...section.matchAll(/^(type|value) (\S+)/gm)].map(
      ([, kind, name]) => `${entry} ${kind} ${name}`,
    );
  });
}

// api.test.ts keeps the current report true.
test("no released name has left its entry point", () => {
  const [before, now] = [released, root].map((folder) =>
    exportsOf(fs.readFileSync(join(folder, "api-report.txt"), "utf8")),
  );
  expect(before).toContain("wsimport/runtime/v1/web value createClient");
  // A type may become a class, but a value must stay a value.
  const kept = (it) =>
    now.includes(it) || now.includes(it.replace(" type ", " value "));
  expect(before.filter((it) => !kept(it))).toEqual([]);
});

test("released output compiles against the packed package, and runs on it", async () => {
  const cwd = temporaryFolder({ "package.json": { type: "module" } });
  await installPacked(cwd);
  fs.cpSync(released, cwd, { recursive: true });

  expect(await compile(cwd, { types: ["node"], noEmit: false })).toBe("");
  const output = await succeed(process.execPath, ["program.js"], cwd);
  expect(output.trim().split("\n")).toEqual([
    "node",
    "web",
    "security",
    "addressing",
    "mtom",
    "encoded",
    "http",
    "wsgen",
  ]);
});
