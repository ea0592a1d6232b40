// What scripts/bundle prepares must give what the libraries themselves give.
import { createRequire } from "node:module";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { generate } from "../../src/index.js";
import {
  readFiles,
  root,
  run,
  shopWsdl,
  temporaryFolder,
} from "../support/workspace.js";

const PROBE = `import { createRequire } from "node:module";
  const { cache } = createRequire(import.meta.url);
  process.on("exit", () => console.log(Object.keys(cache).join("\\n")));`;

test.each([shopWsdl, join(root, "fixtures/emit/awkward-text.wsdl")])(
  "the built command writes what the source does, without the compilers (%#)",
  async (wsdl) => {
    const [built, source] = [temporaryFolder(), temporaryFolder()];
    const probe = join(temporaryFolder({ "probe.mjs": PROBE }), "probe.mjs");
    const { stdout, status } = await run(
      process.execPath,
      [
        ...[
          "--import",
          pathToFileURL(probe).href,
          join(root, "bin/wsimport.js"),
        ],
        ...[wsdl, "-d", "out", "--impl", "impl.ts"],
      ],
      { cwd: built },
    );
    expect(status).toBe(0);
    expect(stdout).toContain("printer.cjs");
    expect(stdout).not.toMatch(/ts-morph|handlebars.dist.cjs/);
    await generate({ wsdl, cwd: source, outDir: "out", impl: "impl.ts" });
    expect(readFiles(built)).toEqual(readFiles(source));
  },
  120_000,
);

test("the printer leaves a comma beside a comment to the whole of ts-morph", () => {
  const { printStructure, StructureKind } = createRequire(import.meta.url)(
    join(root, "dist/bundle/printer.cjs"),
  );
  const print = (type) =>
    printStructure({
      kind: StructureKind.Function,
      name: "f",
      parameters: [{ name: "a", type }, { name: "b" }],
    });
  expect(print("A")).toContain("f(a: A, b)");
  expect(() => print("A // why")).toThrow("needs the scanner");
});
