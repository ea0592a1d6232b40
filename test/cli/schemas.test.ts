import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describeWith } from "../support/available.js";
import { rootOf, schemaOf, XS } from "../support/contract.js";
import {
  linkPackage,
  readFiles,
  root,
  run,
  shopWsdl,
  succeed,
  temporaryFolder,
  wsimport,
} from "../support/workspace.js";
import { describeXmllint, hasXmllint, xmllint } from "../support/xmllint.js";

const order = schemaOf(
  rootOf('<xs:sequence><xs:element name="id" type="xs:long"/></xs:sequence>') +
    '<xs:simpleType name="Code"><xs:restriction base="xs:token"><xs:enumeration value="A"/></xs:restriction></xs:simpleType>',
);
const note = `<xs:schema ${XS}><xs:element name="note" type="xs:date"/></xs:schema>`;
const tsc = join(root, "node_modules/typescript-latest/bin/tsc");

function project(files) {
  const cwd = temporaryFolder({
    "package.json": { type: "module" },
    "tsconfig.json": {
      compilerOptions: {
        strict: true,
        noUnusedLocals: true,
        module: "nodenext",
        skipLibCheck: true,
        rootDir: ".",
        outDir: "js",
      },
    },
    ...files,
  });
  linkPackage(cwd, "@types/node");
  return cwd;
}

async function compileAndRun(cwd, ...args) {
  await succeed(process.execPath, [tsc, "-p", "."], cwd);
  return succeed(process.execPath, ["js/use.js", ...args], cwd);
}

test("several schemas of a config give types, values and no client", async () => {
  const cwd = project({
    "order.xsd": order,
    "note.xsd": note,
    "wsimport.config.json": { wsdl: ["order.xsd", "note.xsd"] },
    "use.ts": `import { elements } from "./generated/order/values.js";
      const id: bigint = elements.root.parse('<root xmlns="urn:t"><id xmlns="">7</id></root>').id;
      console.log(String(id), elements.note.serialize("2020-01-31", { declaration: false }));`,
  });
  expect(await wsimport([], { cwd })).toMatchObject({
    status: 0,
    stderr: "",
    stdout: expect.stringMatching(
      /^Generated types in[^]*import \{ elements, types \}/,
    ),
  });
  const runtime = Object.values(
    readFiles(join(cwd, "generated/order/runtime")),
  );
  expect(
    runtime
      .join()
      .match(/^\/\/ ---- (client|transport|protocol).*|"node:http.*/gm),
  ).toBeNull();
  expect(await compileAndRun(cwd)).toBe("7 <note>2020-01-31</note>\n");

  expect((await wsimport(["--check"], { cwd })).status).toBe(0);
  writeFileSync(join(cwd, "note.xsd"), note.replace("xs:date", "xs:int"));
  expect((await wsimport(["--check"], { cwd })).status).toBe(1);
}, 120_000);

test("the summary of a WSDL with no binding says that it gave no client", async () => {
  const cwd = temporaryFolder({
    "abstract.wsdl": readFileSync(shopWsdl, "utf8").replace(
      /<binding[^]*<\/service>/,
      "",
    ),
  });
  const args = ["abstract.wsdl", "-d", "out", "--runtime", "package"];
  expect((await wsimport(args, { cwd })).stdout).toMatch(
    /^Generated 0 clients with 0 operations in out/,
  );
}, 120_000);

test("a schema stands beside a WSDL, but is no service and may not contradict another", async () => {
  const cwd = temporaryFolder({
    "a.xsd": order,
    "b.xsd": order.replace("xs:long", "xs:int"),
  });
  const generate = (...args) =>
    wsimport([...args, "-d", "out", "--runtime", "package"], { cwd });
  expect((await generate("a.xsd", "--server")).stderr).toContain(
    "no service to serve",
  );
  expect((await generate("a.xsd", "b.xsd")).stderr).toContain(
    "{urn:t}root differs",
  );
  expect(await generate("a.xsd", shopWsdl, "--server")).toMatchObject({
    status: 0,
    stderr: "",
  });
  expect(readFiles(join(cwd, "out"))["index.ts"]).toMatch(
    /interface Root\b[^]*createShopPortClient/,
  );
}, 120_000);

describeXmllint("the toolbox", () => {
  test("describes and samples a schema, a standard's own included", async () => {
    const signature = order.replaceAll(
      "urn:t",
      "http://www.w3.org/2000/09/xmldsig#",
    );
    const cwd = temporaryFolder({ "a.xsd": signature });
    const tool = async (name, ...args) =>
      (await wsimport([name, "a.xsd", ...args], { cwd })).stdout;
    expect(await tool("describe")).toMatch(
      /^element root: Root[^]*id: xs:long[^]*Code/,
    );
    expect(JSON.parse(await tool("sample", "Code"))).toBe("A");
    expect(
      xmllint({ "a.xsd": signature }, [await tool("sample", "root", "--xml")]),
    ).toEqual([[]]);
  }, 60_000);
});

test("the schema for schemas defines xs:schema, in place of the built-in wildcard", async () => {
  const cwd = temporaryFolder({
    "xs.xsd": `<xs:schema ${XS} targetNamespace="http://www.w3.org/2001/XMLSchema"><xs:element name="schema">
      <xs:complexType><xs:attribute name="version" type="xs:token"/></xs:complexType></xs:element></xs:schema>`,
  });
  const { stdout } = await wsimport(["describe", "xs.xsd", "schema"], { cwd });
  expect(stdout).toContain("version?: xs:token");
}, 60_000);

const documents =
  process.env.WSIMPORT_DOCUMENTS ?? join(root, "../shared/documents");

describeWith(
  "xmllint and the standards' documents",
  hasXmllint && existsSync(documents),
)("documents", () => {
  test.each([
    ["ubl/schemas/maindoc/UBL-Invoice-2.1.xsd", "Invoice", "ubl/samples"],
    ["camt053/camt.053.001.08.xsd", "Document", "camt053"],
  ])(
    "those of %s are written back valid, with equal values",
    async (entry, element, samples) => {
      const schema = join(documents, entry);
      const files = readdirSync(join(documents, samples))
        .filter((name) => name.endsWith(".xml"))
        .map((name) => join(documents, samples, name));
      expect(files).not.toEqual([]);
      const cwd = project({
        "use.ts": `import assert from "node:assert";
        import { readFileSync, writeFileSync } from "node:fs";
        import { elements } from "./out/values.js";
        const { parse, serialize } = elements.${element};
        // The prefixes in scope at a wildcard's element are spelling, and no part of its value.
        const plain = (value: unknown) => JSON.stringify(value, (key, it) => key === "namespaces" ? undefined : it);
        for (const [index, file] of process.argv.slice(2).entries()) {
          const value = parse(readFileSync(file), { validate: true });
          const xml = serialize(value, { indent: 2, validate: true });
          assert.deepStrictEqual(JSON.parse(plain(parse(xml))), JSON.parse(plain(value)));
          writeFileSync(index + ".xml", xml);
        }`,
      });
      expect(await wsimport([schema, "-d", "out"], { cwd })).toMatchObject({
        status: 0,
        stderr: "",
      });
      await compileAndRun(cwd, ...files);
      // xmllint reads both documents, so this comparison does not rest on our own reader.
      const facts = async (file) =>
        (
          await succeed("xmllint", [
            "--nonet",
            "--xpath",
            "//text()[normalize-space()] | //@*[local-name() != 'schemaLocation']",
            file,
          ])
        )
          .split("\n")
          .map((line) => line.trim())
          .sort();
      for (const [index, file] of files.entries()) {
        const copy = join(cwd, `${index}.xml`);
        const { stderr } = await run("xmllint", [
          "--nonet",
          "--noout",
          "--schema",
          schema,
          copy,
        ]);
        expect(stderr).toBe(`${copy} validates\n`);
        expect(await facts(copy)).toEqual(await facts(file));
      }
    },
    180_000,
  );
});
