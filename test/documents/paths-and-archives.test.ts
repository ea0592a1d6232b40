import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expandPatterns } from "../../src/documents/patterns.js";
import { definitions, parse } from "../support/parse.js";
import { temporaryFolder } from "../support/workspace.js";

const latin1 = (text) => Buffer.from(text, "latin1");

test.each([
  ["compressed with gzip", gzipSync(definitions())],
  ["a ZIP archive", latin1(`PK\x03\x04\x14\0a.wsdl${definitions()}`)],
  [
    "a tar archive",
    latin1(`${"a.wsdl".padEnd(257, "\0")}ustar\0${definitions()}`),
  ],
  ["a PDF document", latin1("%PDF-1.7\n<</Type")],
  ["binary data", latin1("\x7fELF\x02\x01<")],
])("what is %s is called so, and not quoted", async (format, bytes) => {
  const error = await parse({ bytes }).catch((it) => it);
  expect(error.diagnostics).toMatchObject([
    { message: `Cannot load the WSDL: it is ${format}, not XML.` },
  ]);
  expect(error.message.split("\n")).toHaveLength(2);
});

test("UTF-16 whose bytes look like control characters is text", async () => {
  const text = `\ufeff${definitions("<!-- Привет -->")}`;
  const { model } = await parse({ bytes: Buffer.from(text, "utf16le") });
  expect(model.targetNamespace).toBe("urn:t");
});

test("patterns may have backslashes, and folders with signs of a glob", async () => {
  const cwd = temporaryFolder({ "b/c/a.xjb": "", "x (86)/[1]/a.xjb": "" });
  const found = async (pattern) =>
    (await expandPatterns([pattern], cwd)).map((it) => join(it));
  const file = join(cwd, "b/c/a.xjb");
  for (const pattern of [
    ...["b\\c\\*.xjb", ".\\b\\**\\*.xjb", "b\\c", "b\\c\\", "[ab]/c/*.xjb"],
    `${cwd}/b/*/a.xjb`.replaceAll("/", "\\"),
  ])
    expect([pattern, await found(pattern)]).toEqual([pattern, [file]]);
  expect(await found("b\\c\\a.xjb")).toEqual([join("b/c/a.xjb")]);
  for (const pattern of ["x (86)\\[1]\\*.xjb", "x \\(86\\)/\\[1\\]/*.xjb"])
    expect(await found(pattern)).toEqual([join(cwd, "x (86)/[1]/a.xjb")]);
  await expect(found("b\\*.none")).rejects.toThrow("b\\*.none: error");
});
