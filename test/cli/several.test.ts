// Several WSDLs in one output.
import { join } from "node:path";
import { generate } from "wsimport";
import { loadContract } from "../../src/contract/load.js";
import { compile } from "../support/typescript.js";
import { schemaWith, startVendor, wsdlImporting } from "../support/vendor.js";
import {
  linkPackage,
  readFiles,
  succeed,
  temporaryFolder,
  writeFiles,
  wsimport,
} from "../support/workspace.js";

/** A WSDL in a namespace of its own. All have the same local names. */
const wsdlFor = (name, location = "ping.xsd") =>
  wsdlImporting(location, name)
    .replace(
      'targetNamespace="urn:t"',
      `xmlns:own="urn:${name}" targetNamespace="urn:${name}"`,
    )
    .replace(/(message|type|binding)="t:/g, '$1="own:');
const pair = {
  "a.wsdl": wsdlFor("alpha"),
  "b.wsdl": wsdlFor("beta", "copy/ping.xsd"),
  "ping.xsd": schemaWith("id"),
  "copy/ping.xsd": schemaWith("id", "<annotation/>"),
};
const flags = ["-d", "out", "--runtime", "package"];
const load = (files) =>
  loadContract(["a.wsdl", "b.wsdl"], {
    cwd: temporaryFolder({ ...pair, ...files }),
  });

test("types are shared, clashing names are told apart, and each endpoint publishes its own WSDL", async () => {
  const cwd = temporaryFolder({
    ...pair,
    "b.wsdl": wsdlFor("beta"),
    "package.json": { type: "module" },
    "use.ts": `
      import type { Ping } from "./out/index.js";
      import * as server from "./out/server.js";
      const take = (_input: Ping): void => undefined;
      const endpoints = [
        server.createPingServicePingEndpoint({ alpha: take }),
        server.createPingServicePing2Endpoint({ beta: take }),
      ];
      const texts = endpoints.flatMap((endpoint) => ["wsdl", "xsd=1"].map(async (query) =>
        (await endpoint.fetch(new Request("http://127.0.0.1/here?" + query))).text()));
      console.log(JSON.stringify(await Promise.all(texts)));`,
  });
  linkPackage(cwd, "@types/node");
  const { warnings } = await generate({
    wsdl: ["a.wsdl", "b.wsdl"],
    cwd,
    outDir: "out",
    server: true,
  });
  expect(warnings).toEqual([]);
  expect(await compile(cwd)).toBe("");
  const [alpha, first, beta, second] = JSON.parse(
    await succeed(process.execPath, ["--import", "tsx", join(cwd, "use.ts")]),
  );
  expect(alpha).toMatch(/urn:alpha[^]*location="http:\/\/127.0.0.1\/here"/);
  expect(beta).toMatch(/urn:beta[^]*location="http:\/\/127.0.0.1\/here"/);
  expect(beta).not.toContain("alpha");
  expect(first).toContain('name="id"');
  expect(second).toBe(first);
}, 60_000);

test("a schema that two locations hold is one schema", async () => {
  const { contract, warnings } = await load({});
  expect(Object.keys(contract.schema.types)).toEqual(["Ping"]);
  expect(warnings).toEqual([]);
});

test("a WSDL may be given twice, or as text", async () => {
  const cwd = temporaryFolder(pair);
  const count = async (wsdls) =>
    (await loadContract(wsdls, { cwd })).contract.ports.length;
  expect(await count(["a.wsdl", "./a.wsdl"])).toBe(1);
  expect(
    await count([{ text: pair["a.wsdl"] }, { text: pair["b.wsdl"] }]),
  ).toBe(2);
});

const base = schemaWith(
  "id",
  '<complexType name="Note"><sequence/></complexType>',
);
const redefining = `<schema xmlns="http://www.w3.org/2001/XMLSchema" xmlns:t="urn:t" targetNamespace="urn:t">
  <redefine schemaLocation="base.xsd"><complexType name="Note"><complexContent><extension base="t:Note">
  <sequence><element name="text" type="string"/></sequence></extension></complexContent></complexType></redefine></schema>`;

test("two copies of a redefinition apply once", async () => {
  const { contract, warnings } = await load({
    "ping.xsd": redefining,
    "base.xsd": base,
    "copy/ping.xsd": redefining,
    "copy/base.xsd": base,
  });
  expect(JSON.stringify(contract.schema.types).match(/"text"/g)).toHaveLength(
    1,
  );
  expect(warnings).toEqual([]);
});

test.each([
  ["content", { "copy/ping.xsd": schemaWith("key") }, "element {urn:t}ping"],
  [
    "qualification",
    {
      "copy/ping.xsd": schemaWith("id").replace(
        "<schema",
        '$& elementFormDefault="qualified"',
      ),
    },
    "element {urn:t}ping",
  ],
  [
    "a redefinition",
    { "ping.xsd": base, "copy/ping.xsd": redefining, "copy/base.xsd": base },
    "type {urn:t}Note",
  ],
  [
    "an address",
    { "b.wsdl": pair["a.wsdl"].replace(":1/", ":2/") },
    "service {urn:alpha}PingService",
  ],
])("versions that differ in %s are refused", async (_, files, name) => {
  const { diagnostics } = await load(files).catch((error) => error);
  expect(diagnostics).toMatchObject([
    {
      code: "CONFLICTING_DEFINITION",
      message: expect.stringContaining(name),
      hint: expect.stringContaining("separate folders"),
    },
  ]);
});

test("the cache and --check follow every WSDL of a config's array", async () => {
  const cwd = temporaryFolder({
    ...pair,
    "wsimport.config.json": {
      wsdl: ["a.wsdl", "b.wsdl"],
      outDir: "out",
      runtime: "package",
    },
  });
  const run = (...args) => wsimport(args, { cwd });
  expect((await run()).stdout).toContain("Generated 2 clients");
  expect((await run()).stdout).toContain("Up to date");
  writeFiles(cwd, { "b.wsdl": wsdlFor("gamma") });
  expect((await run("--check")).status).toBe(1);
  await run();
  expect(readFiles(join(cwd, "out"))["index.ts"]).toContain("gamma");
}, 60_000);

describe("from two hosts", () => {
  const start = () =>
    Promise.all(
      ["alpha", "beta"].map((name) =>
        startVendor({ "/?wsdl": wsdlFor(name), "/ping.xsd": schemaWith("id") }),
      ),
    );

  test("each gets its own login alone, and a change to the second is seen", async () => {
    const vendors = await start();
    for (const { pages } of vendors) {
      pages["/ping.xsd"] = (response) =>
        response.req.headers.authorization
          ? response.end(schemaWith("id"))
          : response
              .writeHead(401, { "www-authenticate": 'Basic realm="x"' })
              .end();
    }
    const urls = vendors.map(
      ({ origin }, at) =>
        `${origin.replace("//", `//user:secret${at}@`)}/?wsdl`,
    );
    const cwd = temporaryFolder();
    const run = async () =>
      (await wsimport([...urls, ...flags], { cwd })).stdout;
    expect(await run()).toContain("Generated 2 clients");
    expect(await run()).toContain("Up to date");
    expect(vendors[1].statuses).toContain(304);
    vendors[1].pages["/?wsdl"] = wsdlFor("gamma");
    expect(await run()).toContain("Generated 2 clients");
    for (const [at, { authorizations }] of vendors.entries())
      expect(new Set(authorizations.filter(Boolean))).toEqual(
        new Set([`Basic ${btoa(`user:secret${at}`)}`]),
      );
  }, 60_000);

  test("one login for both is refused before any request", async () => {
    const vendors = await start();
    const wsdl = vendors.map(({ origin }) => `${origin}/?wsdl`);
    const error = await generate({
      wsdl,
      cwd: temporaryFolder(),
      auth: { bearer: "token" },
    }).catch((error) => error);
    expect(error.diagnostics[0].code).toBe("CREDENTIALS_WITHHELD");
    expect(vendors.flatMap(({ statuses }) => statuses)).toEqual([]);
  });

  test("a snapshot holds both, and grows from one with --update", async () => {
    const vendors = await start();
    const urls = vendors.map(({ origin }) => `${origin}/?wsdl`);
    const cwd = temporaryFolder();
    const run = (...args) =>
      wsimport([...args, ...flags, "--snapshot", "wsdl"], { cwd });
    const listing = () =>
      JSON.parse(readFiles(join(cwd, "wsdl"))["wsimport-snapshot.json"]);
    await run(urls[0]);
    expect(listing()).toMatchObject({ format: 1, wsdl: urls[0] });
    expect((await run(...urls)).stderr).toContain("--update");
    expect((await run(...urls, "--update")).status).toBe(0);
    expect(listing()).toMatchObject({ format: 2, wsdl: urls });
    expect((await run(...urls, "--offline", "--check")).status).toBe(0);
  }, 60_000);
});
