import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { notingFetcher } from "../../src/build/document-inputs.js";
import { Inputs, isUnchanged } from "../../src/build/inputs.js";
import { importNotes } from "../../src/contract/import-notes.js";
import { defaultFetcher } from "../../src/documents/default-fetcher.js";
import { Replay } from "../../src/snapshot/replay.js";
import { definitions, like, localNames } from "../support/parse.js";
import { parse, schema, withSchema } from "../support/parse.js";
import { temporaryFolder } from "../support/workspace.js";
import { serve } from "./serve.js";

const HOST = "http://internal.invalid/app/Shop.svc";
const part = (name = "found", namespace = "urn:p", more = "") =>
  schema(
    `${more}<xs:element name="${name}"/>`,
    `targetNamespace="${namespace}"`,
  );
const importOf = (location?, namespace = "urn:p") =>
  `<xs:import namespace="${namespace}" ${location ? `schemaLocation="${location}"` : ""}/>`;
const importing = (location?) => withSchema(importOf(location));

async function load(files, options = {}) {
  const cwd = temporaryFolder(files);
  const { model, diagnostics } = await parse("s.wsdl", { cwd, ...options });
  return {
    cwd,
    model,
    diagnostics,
    names: localNames(model.schemas.elements),
    codes: diagnostics.map(({ code }) => code),
    notes: importNotes({ model, warnings: diagnostics }, cwd),
  };
}

test.each([
  "Shop.svc?xsd=xsd0",
  "Shop.svc@xsd=xsd0",
  "Shop.svc%3Fxsd=xsd0",
  "shop.svc_xsd=xsd0.xml",
  "Shop-xsd0.xsd",
  "xsd0.xsd",
])("the name %s wins over another file of the namespace", async (name) => {
  const { names, diagnostics } = await load({
    "s.wsdl": importing(`${HOST}?xsd=xsd0`),
    "other.xsd": part("other"),
    [name]: part(),
  });
  expect(names).toEqual(["found"]);
  expect(diagnostics).toMatchObject([
    { code: "IMPORT_REPLACED", message: like(`${name} is used`) },
  ]);
});

test("a Visual Studio reference folder is linked by namespaces", async () => {
  const { names, codes, notes, model } = await load({
    "s.wsdl": definitions(
      `<import namespace="urn:p" location="${HOST}?wsdl=wsdl0"/>`,
    ),
    "Shop1.wsdl": definitions(
      `<import namespace="urn:t" location="${HOST}?wsdl"/><types>${schema(importOf(`${HOST}?xsd=xsd0`))}</types>`,
      "urn:p",
    ),
    "Shop.xsd": part("data", "urn:data"),
    "Shop2.xsd": part(
      "found",
      "urn:p",
      importOf(`${HOST}?xsd=xsd2`, "urn:data"),
    ),
    "broken.xsd": "<schema ",
    "unused.xsd": part("unused", "urn:unused"),
  });
  expect(names.sort()).toEqual(["data", "found"]);
  expect(model.documents).toHaveLength(4);
  expect([codes, notes]).toEqual([Array(4).fill("IMPORT_REPLACED"), []]);
});

test("an import with no location takes a file only if the contract lacks the namespace", async () => {
  const files = { "a.xsd": part(), "a (1).xsd": part() };
  expect(await load({ ...files, "s.wsdl": importing() })).toMatchObject({
    names: ["found"],
    codes: [],
    notes: [like(".xsd is used for urn:p")],
  });
  const inline = definitions(
    `<types>${schema(importOf())}${part("own")}</types>`,
  );
  expect((await load({ ...files, "s.wsdl": inline })).names).toEqual(["own"]);
});

test("of two different files none is taken, and the summary tells of the loss", async () => {
  const { names, diagnostics, notes } = await load({
    "s.wsdl": importing("gone.xsd"),
    "v1.xsd": part("one"),
    "v2.xsd": part("two"),
  });
  expect([names, notes]).toEqual([[], [like("untyped")]]);
  expect(diagnostics[0]).toMatchObject({
    code: "IMPORT_AMBIGUOUS",
    message: like("v1.xsd, v2.xsd"),
  });
});

test("one part of a namespace does not stand in for another", async () => {
  const { codes, diagnostics } = await load({
    "s.wsdl": withSchema(importOf("a.xsd") + importOf("types/b.xsd")),
    "a.xsd": part(),
    "b.xsd": part("b", "urn:other"),
  });
  expect(codes).toEqual(["IMPORT_FAILED"]);
  expect(diagnostics[0].hint).toContain("b.xsd is not used");
});

test("a file that is saved later outdates the cache", async () => {
  const inputs = new Inputs();
  const fetcher = notingFetcher(defaultFetcher({ offline: true }), inputs);
  const { cwd } = await load({ "s.wsdl": importing() }, { fetcher });
  const isFresh = async () =>
    (await Promise.all(inputs.all.map((it) => isUnchanged(it as never)))).every(
      Boolean,
    );
  expect(await isFresh()).toBe(true);
  writeFileSync(join(cwd, "late.xsd"), part());
  expect(await isFresh()).toBe(false);
});

test.each(["/app/svc?xsd=1", "/public/svc?xsd=1"])(
  "a fetched WSDL finds its import at %s on its own origin, which alone gets the credentials",
  async (path) => {
    const internal = await serve({});
    const home = await serve({
      "/public/svc?wsdl": importing(`${internal.url}/app/svc?xsd=1`),
      [path]: part(),
    });
    const { model, warnings } = await parse(`${home.url}/public/svc?wsdl`, {
      offline: false,
      httpHeaders: { Authorization: "Bearer t" },
    });
    expect(localNames(model.schemas.elements)).toEqual(["found"]);
    expect(warnings).toEqual([like(`${home.url}${path} is used`)]);
    expect(internal.requests[0].headers.authorization).toBeUndefined();
    expect(home.requests.at(-1).headers.authorization).toBeDefined();
  },
);

test("a fetched schema is never given a local file", async () => {
  const { url } = await serve({
    "/r.xsd": part(
      "remote",
      "urn:p",
      importOf("a.xsd", "urn:a") + importOf("", "urn:a"),
    ),
  });
  const files = {
    "s.wsdl": importing(`${url}/r.xsd`),
    "a.xsd": part("a", "urn:a"),
  };
  expect((await load(files, { offline: false })).names).toEqual(["remote"]);
});

test("a snapshot that lists a failed import, but no search for it, still replays", async () => {
  const [wsdl, url] = ["http://home.invalid/svc?wsdl", `${HOST}?xsd=1`];
  const folder = temporaryFolder({ "s.wsdl": importing(url) });
  const documents = [{ url: wsdl, file: "s.wsdl" }];
  const missing = [{ url, reason: "it is down" }];
  const listing = { wsdls: [wsdl], documents, missing };
  const fetcher = new Replay(
    folder,
    listing,
    defaultFetcher({ offline: true }),
  );
  expect((await parse(wsdl, { fetcher })).warnings).toEqual([
    like("it is down"),
  ]);
  expect(() => fetcher.failOnGaps()).not.toThrow();
});

describe("a file that matches by namespace alone", () => {
  const type = (name, base = "int") =>
    `<xs:simpleType name="${name}"><xs:restriction base="xs:${base}"/></xs:simpleType>`;
  const file = (body) =>
    schema(body, 'targetNamespace="urn:p" xmlns:p="urn:p"');
  const include = (location) => `<xs:include schemaLocation="${location}"/>`;
  const USES = '<xs:element name="own" type="p:Lost"/>';
  const contract = {
    "s.wsdl": importing("a.xsd"),
    "a.xsd": file(
      include("gone.xsd") + include("plain.xsd") + type("Id") + USES,
    ),
    "plain.xsd": schema(type("Code"), ""),
  };
  const LOST = type("Lost");

  test.each([
    [
      "is another version",
      { "b.xsd": file(LOST + type("Id", "long")) },
      "type {urn:p}Id",
    ],
    [
      "contradicts a schema with no namespace",
      { "b.xsd": file(LOST + type("Code", "long")) },
      "type {urn:p}Code",
    ],
    [
      "includes another version",
      {
        "b.xsd": file(include("v2/c.xsd") + LOST),
        "v2/c.xsd": file(type("Id", "long")),
      },
      "type {urn:p}Id",
    ],
    [
      "redefines a type",
      {
        "b.xsd": file(
          `<xs:redefine schemaLocation="a.xsd">${type("Id", "long")}</xs:redefine>${LOST}`,
        ),
      },
      "type {urn:p}Id",
    ],
    [
      "has nothing that is missing",
      { "b.xsd": file(type("Id") + type("Other")) },
      "nothing that the contract lacks",
    ],
  ])("is passed over if it %s", async (_, files, reason) => {
    const { diagnostics, model } = await load({ ...contract, ...files });
    expect(model.documents).toHaveLength(3);
    const { hint } = diagnostics.find(({ code }) => code === "IMPORT_FAILED");
    expect(hint).toContain("b.xsd is not used");
    expect(hint).toContain(reason);
  });

  test("is used if it has what is missing, whatever versions lie beside it", async () => {
    const { diagnostics } = await load({
      ...contract,
      "old.xsd": file(LOST + type("Id", "long")),
      "stray.xsd": file(type("Other")),
      "rest.xsd": file(LOST + type("Id")),
    });
    expect(diagnostics).toMatchObject([
      { code: "IMPORT_REPLACED", message: like("rest.xsd is used") },
    ]);
  });

  test("yields to a file that a later include finds by name", async () => {
    const { diagnostics } = await load({
      "s.wsdl": importing("a.xsd"),
      "a.xsd": file(include("gone.xsd") + include("far/ids.xsd") + USES),
      "ids.xsd": file(type("Id")),
      "old.xsd": file(LOST + type("Id", "long")),
    });
    const used = diagnostics.filter(({ code }) => code === "IMPORT_REPLACED");
    expect(used).toMatchObject([{ message: like("ids.xsd is used") }]);
  });
});
