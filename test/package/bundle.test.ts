import { join } from "node:path";
import { build } from "esbuild";
import { linkedRuntime } from "../../src/emit/runtime/linked.js";
import {
  element,
  rootOf,
  schemaOf,
  sequence,
  wsdlOf,
} from "../support/contract.js";
import { temporaryFolder, wsimport } from "../support/workspace.js";

test("a bundle holds only the parts that its contract uses", async () => {
  const fields = [element("text"), element("due", "xs:dateTime")];
  const cwd = temporaryFolder({
    "a.wsdl": wsdlOf(schemaOf(rootOf(sequence(fields)))),
  });
  const flags = ["-d", "out", "--platform", "web", "--server"];
  expect((await wsimport(["a.wsdl", ...flags], { cwd })).status).toBe(0);
  const { outputFiles } = await build({
    entryPoints: [join(cwd, "out/index.ts")],
    bundle: true,
    format: "esm",
    write: false,
  });

  // Each top-level name of the runtime belongs to one module.
  const declared = /^(?:var|(?:async )?function\*?) ([\w$]+)/gm;
  const names = [...outputFiles[0].text.matchAll(declared)].map(([, it]) => it);
  const kept = [
    ...new Set(
      linkedRuntime()
        .declarations.filter((it) => names.includes(it.names[0]))
        .map((it) => it.module),
    ),
  ];
  const matching = (pattern) => kept.filter((it) => pattern.test(it));
  expect(matching(/simple\/dates\.ts$/)).toHaveLength(1);
  expect(matching(/^server\//)).toEqual([]);
  expect(
    matching(
      /binding\/(simple\/(binary|enumeration|facets|fractions|list|qname|union)|read\/mixed|write\/attributes)\.ts$/,
    ),
  ).toEqual([]);
});
