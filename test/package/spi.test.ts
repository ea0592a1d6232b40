import fs from "node:fs";
import { join } from "node:path";
import { installPacked } from "../support/packed.js";
import { compile } from "../support/typescript.js";
import {
  root,
  shopWsdl,
  succeed,
  temporaryFolder,
} from "../support/workspace.js";

test("the example package and the page's example work with the packed package", async () => {
  const page = fs.readFileSync(join(root, "docs/reference/spi.md"), "utf8");
  const cwd = temporaryFolder({
    "package.json": { type: "module" },
    "page.ts": /^```ts\n([^]*?)^```/m.exec(page)[1],
  });
  await installPacked(cwd);
  const node = (...args) => succeed(process.execPath, args, cwd);

  const example = join(cwd, "node_modules/wsimport-example-spi");
  fs.cpSync(join(root, "examples/spi"), example, { recursive: true });
  const imported = fs
    .readdirSync(join(example, "src"))
    .map((name) => fs.readFileSync(join(example, "src", name), "utf8"))
    .flatMap((text) => text.match(/(?<=from ")wsimport[^"]*/g) ?? []);
  expect([...new Set(imported)]).toEqual(["wsimport/runtime/spi"]);
  await node(
    join(root, "node_modules/typescript-latest/bin/tsc"),
    "-p",
    example,
  );

  const generate = (...flags) =>
    node(
      "node_modules/wsimport/bin/wsimport.js",
      shopWsdl,
      "--server",
      ...flags,
    );
  await Promise.all([
    generate("-d", "shop"),
    generate("-d", "linked", "--runtime", "package"),
  ]);
  fs.cpSync(join(root, "fixtures/spi"), cwd, { recursive: true });
  expect(await compile(cwd, { types: ["node"], noEmit: false })).toBe("");

  expect(await node("page.js")).toBe("Order 1 for acme\n");
  expect((await node("program.js")).trim().split("\n")).toEqual([
    "bundled to bundled",
    "bundled to linked",
    "linked to bundled",
    "linked to linked",
  ]);
});
