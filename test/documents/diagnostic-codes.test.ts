import fs from "node:fs";
import { join } from "node:path";
import {
  Diagnostics,
  generate,
  wsgen,
  WsimportError,
} from "../../src/index.js";
import {
  readFiles,
  root,
  shopWsdl,
  temporaryFolder,
} from "../support/workspace.js";

const UNION = "documents/diagnostic-codes.ts";
const sources = readFiles(join(root, "src"));
const matches = (text, pattern) =>
  [...text.matchAll(pattern)].map(([, code]) => code);
const codes = matches(sources[UNION], /"(\w+)"/g);

test("the docs list exactly the codes of the union", () => {
  const page = fs.readFileSync(
    join(root, "docs/reference/diagnostics.md"),
    "utf8",
  );
  expect(matches(page, /^\| `(\w+)` +\| \S/gm)).toEqual(codes);
});

test("each code is in use", () => {
  const generator = Object.entries(sources)
    .filter(([name]) => name !== UNION && !name.startsWith("runtime/"))
    .map(([, text]) => text)
    .join("");
  expect(codes.filter((code) => !generator.includes(`"${code}"`))).toEqual([]);
});

const defective = {
  text: `<definitions xmlns="http://schemas.xmlsoap.org/wsdl/" targetNamespace="urn:a">
    <import namespace="urn:b" location="missing.wsdl"/>
    <message name="m"><part name="p"/></message>
  </definitions>`,
};

test("a warning has a code, and keeps it under strict", async () => {
  const options = {
    wsdl: defective,
    cwd: temporaryFolder(),
    runtime: "package",
  };
  const expected = [
    "IMPORT_FAILED",
    "INCOMPLETE_DEFINITION",
    "UNSUPPORTED_BINDING",
  ];
  const { warnings } = await generate(options);
  expect(warnings.map(({ code }) => code)).toEqual(expected);
  await expect(generate({ ...options, strict: true })).rejects.toMatchObject({
    code: "IMPORT_FAILED",
    diagnostics: expected.map((code) => ({ code, severity: "error" })),
  });
});

test.each([
  ["MISSING_OPTION", {}],
  ["UNKNOWN_OPTION", { wsdl: shopWsdl, outdir: "a" }],
  ["INVALID_OPTION", { wsdl: shopWsdl, long: "int" }],
  ["DOCUMENT_UNREADABLE", { wsdl: "missing.wsdl" }],
  ["MALFORMED_XML", { wsdl: { text: "<a><b></a>" } }],
  ["LIMIT_EXCEEDED", { wsdl: shopWsdl, limits: { maxDocumentBytes: 10 } }],
  ["NOT_IN_CONTRACT", { wsdl: shopWsdl, port: "None" }],
  [
    "CUSTOM",
    { wsdl: shopWsdl, plugin: { start: (_, { abort }) => abort("No.") } },
  ],
])("generate fails with %s", async (code, options) => {
  await expect(
    generate({ ...options, cwd: temporaryFolder() }),
  ).rejects.toMatchObject({ code, diagnostics: [{ code }] });
});

test("wsgen's errors have codes", async () => {
  const cwd = temporaryFolder({
    "a.ts": "/** @webService */ export class A { b(c: symbol): void {} }",
  });
  await expect(wsgen({ file: "a.ts", cwd })).rejects.toMatchObject({
    code: "UNMAPPABLE_TYPE",
  });
});

test("a diagnostic that is made without a code counts as CUSTOM", () => {
  const diagnostics = new Diagnostics();
  diagnostics.warn("One.");
  diagnostics.add([{ severity: "warning", message: "Two." }]);
  expect(diagnostics.warnings.map(({ code }) => code)).toEqual([
    "CUSTOM",
    "CUSTOM",
  ]);
  expect(new WsimportError([{ severity: "error", message: "No." }]).code).toBe(
    "CUSTOM",
  );
});
