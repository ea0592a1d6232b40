import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { rootOf, schemaOf, wsdlOf } from "../../support/contract.js";
import {
  shopWsdl,
  temporaryFolder,
  wsimport,
} from "../../support/workspace.js";

const shop = (address) =>
  readFileSync(shopWsdl, "utf8").replace("http://127.0.0.1:8080/shop", address);
const CANCEL = ["cancelOrder", "--data", '{"id":1,"reason":null}'];
const servers = [];
afterAll(() => servers.forEach((server) => server.close()));

/** Serves the WSDL with its own address, and notes the credentials of each request. */
async function serve() {
  const seen = [];
  const server = createServer((request, response) => {
    const { method, headers } = request.resume();
    seen.push(
      [method, headers.authorization, headers["x-key"]].join(" ").trim(),
    );
    if (method === "GET") response.end(shop(url));
    else response.writeHead(202).end();
  }).listen(0, "127.0.0.1");
  servers.push(server);
  await once(server, "listening");
  const url = `http://127.0.0.1:${server.address().port}/shop`;
  return { url, taken: () => seen.splice(0) };
}

test("the config's credentials go to their own origin alone, and flags win", async () => {
  const [own, other] = [await serve(), await serve()];
  const secrets = { auth: { bearer: "c" }, httpHeaders: { "X-Key": "k" } };
  const cwd = temporaryFolder({
    "local.wsdl": shop(own.url),
    "wsimport.config.json": [
      { wsdl: own.url, outDir: "src/shop", ...secrets },
      { wsdl: "local.wsdl", outDir: "src/local", ...secrets },
    ],
  });
  const env = { ...process.env, WSIMPORT_TOKEN: "" };
  const call = async (name, ...flags) => {
    const { status, stderr } = await wsimport(
      ["call", name, ...CANCEL, ...flags],
      { cwd, env },
    );
    expect([status, stderr]).toEqual([0, expect.any(String)]);
    return stderr;
  };
  for (const name of ["shop", own.url]) {
    expect(await call(name)).toBe("");
    expect(own.taken()).toEqual(["GET Bearer c k", "POST Bearer c k"]);
  }
  await call("src/local", "--bearer", "f", "-H", "x-key: h");
  expect(own.taken()).toEqual(["POST Bearer f h"]);
  await call(own.url, "--no-config");
  expect(own.taken()).toEqual(["GET", "POST"]);

  expect(await call("local", "--endpoint", other.url)).toContain(
    "are not used for",
  );
  await call("shop", "--endpoint", other.url, "--bearer", "f");
  await call(other.url);
  expect(own.taken()).toEqual(["GET Bearer c k"]);
  expect(other.taken()).toEqual(["POST", "POST Bearer f", "GET", "POST"]);

  env.WSIMPORT_TOKEN = "e";
  await call("local");
  expect(own.taken()).toEqual(["POST Bearer c k"]);
}, 120_000);

test("catalogs and renames come from the config's folder", async () => {
  const folder = temporaryFolder({
    "api/echo.wsdl": wsdlOf(
      schemaOf(
        '<xs:include schemaLocation="urn:elsewhere"/>' +
          rootOf('<xs:attribute name="a" type="t:Code"/>'),
      ),
    ),
    "api/code.xsd": schemaOf(
      '<xs:simpleType name="Code"><xs:restriction base="xs:int"/></xs:simpleType>',
    ),
    "catalog.xml":
      '<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog"><system systemId="urn:elsewhere" uri="api/code.xsd"/></catalog>',
    "wsimport.config.json": {
      wsdl: "api/echo.wsdl",
      catalog: "catalog.xml",
      rename: { types: { Code: "Pin" } },
    },
  });
  const describe = (name) =>
    wsimport(["describe", name], { cwd: join(folder, "api") });
  expect(await describe("echo")).toMatchObject({
    stderr: "",
    stdout: expect.stringContaining("Pin"),
  });
  expect(await describe("echo.wsdl")).toMatchObject({
    stderr: "",
    stdout: expect.stringContaining("Code"),
  });
  expect((await describe("ecko")).stderr).toContain("The config has: echo.");
}, 60_000);

test("a broken config stops only a command that needs it", async () => {
  const cwd = temporaryFolder({
    "wsimport.config.mjs": 'throw new Error("no token")',
  });
  expect(await wsimport(["describe", shopWsdl], { cwd })).toMatchObject({
    status: 0,
    stderr: expect.stringContaining("The config is ignored"),
  });
  expect(await wsimport(["describe", "shop"], { cwd })).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("no token"),
  });
}, 60_000);
