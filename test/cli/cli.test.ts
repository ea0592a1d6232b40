import { once } from "node:events";
import fs from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import {
  readFiles,
  root,
  shopWsdl,
  succeed,
  temporaryFolder,
  wsimport,
} from "../support/workspace.js";

const shop = fs.readFileSync(shopWsdl, "utf8");
const small = ["-d", "out", "--runtime", "package"];

const server = createServer((request, response) => {
  if (request.url === "/shop?wsdl") return response.end(shop);
  if (request.url === "/private")
    return response.writeHead(401, { "www-authenticate": "Basic" }).end();
  response.writeHead(200, { "content-type": "text/html" });
  response.end(
    "<!DOCTYPE html><html><head><title>Sign in</title></head><body><br></body></html>",
  );
});
let origin, closedOrigin;

beforeAll(async () => {
  const closed = createServer();
  for (const each of [server, closed])
    await once(each.listen(0, "127.0.0.1"), "listening");
  [origin, closedOrigin] = [server, closed].map(
    (each) => `http://127.0.0.1:${each.address().port}`,
  );
  await once(closed.close(), "close");
});
afterAll(() => server.close());

test("a URL alone is enough, and its credentials go nowhere", async () => {
  const cwd = temporaryFolder();
  const { status, stdout, stderr } = await wsimport(
    [`${origin.replace("//", "//ann:s3cret@")}/shop?wsdl`],
    { cwd },
  );
  expect([status, stderr]).toEqual([0, ""]);
  expect(stdout).toMatch(
    /^Generated 1 client with 2 operations in generated.shop-service \(\d+ files created\)\./,
  );
  expect(stdout).toContain(
    'import { createShopPortClient } from "./generated/shop-service/index.js";',
  );
  expect(stdout).toContain("npm install --save-dev @types/node");
  const everything = stdout + Object.values(readFiles(cwd)).join();
  for (const secret of ["s3cret", cwd, root, origin])
    expect(everything).not.toContain(secret);
});

test("reads standard input, obeys the type flags, and can be quiet", async () => {
  const cwd = temporaryFolder();
  const flags = [
    "--long",
    "number",
    "--decimal",
    "number",
    "--date-time",
    "date",
    "--quiet",
  ];
  expect(
    await wsimport(["-", ...small, ...flags], { cwd, input: shop }),
  ).toEqual({ status: 0, stdout: "", stderr: "" });
  for (const line of [
    "id: number;",
    "amount: number;",
    "shippedAt: Date | null;",
  ]) {
    expect(readFiles(cwd)["out/index.ts"]).toContain(line);
  }
});

test("passes on --operations, --port, --catalog and --plugin", async () => {
  const cwd = temporaryFolder({
    "main.wsdl": `<definitions xmlns="http://schemas.xmlsoap.org/wsdl/" targetNamespace="urn:main">
      <import namespace="urn:example:shop" location="${closedOrigin}/shop.wsdl"/></definitions>`,
    "local.wsdl": shop.replace(
      /<port name[^]*<\/port>/,
      (port) => port + port.replace("ShopPort", "Spare"),
    ),
    "catalog.xml": `<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">
      <system systemId="${closedOrigin}/shop.wsdl" uri="local.wsdl"/></catalog>`,
    "move.mjs": `export default { finished(model) { model.services[0].ports[1].address = "http://127.0.0.1/moved"; } };`,
  });
  const flags = [
    "--catalog",
    "catalog.xml",
    "--plugin",
    "./move.mjs",
    "--port",
    "Spare",
    "--operations",
    "cancelOrder",
  ];
  const { stdout, stderr } = await wsimport(["main.wsdl", ...small, ...flags], {
    cwd,
  });
  expect(stderr).toBe("");
  expect(stdout).toContain("import { createSpareClient } from");
  expect(readFiles(cwd)["out/index.ts"]).toContain("http://127.0.0.1/moved");
  expect(readFiles(cwd)["out/index.ts"]).not.toMatch(/placeOrder|Payment/i);
});

test.each([
  [["--offline"], /offline/i],
  [["--limits", "maxDocumentBytes=100"], /limits.maxDocumentBytes/],
])("%j bounds what is fetched", async (flags, message) => {
  const { status, stderr } = await wsimport([`${origin}/shop?wsdl`, ...flags], {
    cwd: temporaryFolder(),
  });
  expect(status).toBe(1);
  expect(stderr).toMatch(message);
});

describe("a contract with defects", () => {
  const dangling = Array.from(
    { length: 25 },
    (_, n) => `<xs:element name="e${n}" type="shop:Gone${n}"/>`,
  );
  const text = shop.replace(
    '<xs:element name="quantity"',
    `${dangling.join("\n")}\n$&`,
  );

  test("gives warnings with their lines, up to a cap", async () => {
    const cwd = temporaryFolder({ "shop.wsdl": text });
    const { status, stdout, stderr } = await wsimport(["shop.wsdl", ...small], {
      cwd,
    });
    expect(status).toBe(0);
    expect(stderr).toMatch(
      /shop\.wsdl:28:\d+: warning: .*Gone0.*\n {2}28 \| <xs:element name="e0".*\n {5}\| +\^\n/,
    );
    expect(stderr.match(/: warning: /g)).toHaveLength(20);
    expect(stderr).toMatch(/\.\.\. and 5 more warnings\.\n$/);
    expect(stdout).toContain("25 warnings");
  });

  test("fails under --strict, quoting only a part of a long line", async () => {
    const cwd = temporaryFolder({
      "shop.wsdl": text
        .replaceAll("\n", " ")
        .replace('"e0"', '"e0" id="\u009b"'),
    });
    const { status, stderr } = await wsimport(
      ["shop.wsdl", ...small, "--strict"],
      { cwd },
    );
    expect(status).toBe(1);
    expect(stderr).toMatch(/: error: .*\n {2}1 \| ….*name="e0".*…\n/);
    expect(stderr).not.toContain("\u009b");
    expect(stderr.length).toBeLessThan(12_000);
    expect(Object.keys(readFiles(cwd))).toEqual(["shop.wsdl"]);
  });
});

test.each([
  ["a missing file", () => "gone.wsdl", /gone\.wsdl/],
  ["a refused connection", () => `${closedOrigin}/shop?wsdl`, /refused/i],
  ["a 401", () => `${origin}/private`, /401/],
  ["an HTML page", () => `${origin}/login`, /HTML|web page/],
  ["malformed XML", () => "malformed.wsdl", /malformed\.wsdl:\d+:\d+: error/],
  ["WSDL 2.0", () => "two.wsdl", /WSDL 2\.0/],
])("%s gives one message with the next step", async (_, source, cause) => {
  const files = {
    "malformed.wsdl": shop.replace("</types>", "</type>"),
    "two.wsdl":
      '<description xmlns="http://www.w3.org/ns/wsdl" targetNamespace="urn:two"/>',
  };
  const cwd = temporaryFolder(files);
  const { status, stdout, stderr } = await wsimport([source()], { cwd });
  expect([status, stdout]).toEqual([1, ""]);
  expect(stderr).toMatch(cause);
  expect(stderr).toMatch(
    /^[^\n]*error: [^\n]+\n( +\d* \| [^\n]*\n)* {2}\w[^\n]+\n$/,
  );
  expect(readFiles(cwd)).toEqual(files);
});

test.each([
  [[], "Usage: wsimport"],
  [["a.wsdl", "src/out"], "too many arguments"],
  [["a.wsdl", "-"], "standard input cannot be one of several"],
  [["a.wsdl", "--long", "int"], "bigint, string, number"],
  [["a.wsdl", "--platfrom", "web"], "Did you mean --platform?"],
  [["descibe", "a.wsdl"], "Did you mean describe?"],
  [
    ["a.wsdl", "--with", "mtom"],
    "--with must be one or more of binary-xml, dime",
  ],
  [["a.wsdl", "--limits", "size=100", "--watch"], "--limits must be"],
  [["a.wsdl", "--timeout-ms", "soon"], "'--timeout-ms <ms>' argument 'soon'"],
  [["a.wsdl", "--update"], "there is no --snapshot"],
  [["a.wsdl", "--poll-ms", "5"], "--poll-ms needs --watch"],
  [["a.wsdl", "--key", "a.pem"], "--key needs --cert"],
  [["describe", "a.wsdl", "b", "c"], "too many arguments"],
  [["describe", "a.wsdl", "--limits", "size=100"], "--limits must be"],
  [["call", "a.wsdl", "b", "-H", "secret"], '--header takes "Name: value"'],
])("a wrong command line exits with 2: %j", async (args, message) => {
  const { status, stderr } = await wsimport(args);
  expect(status).toBe(2);
  expect(stderr).toContain(message);
});

test("help is a command too", async () => {
  const { status, stdout } = await wsimport(["help", "mock"]);
  expect([status, stdout]).toEqual([0, expect.stringMatching(/--responses/)]);
});

test("--version and --help, whose every flag is in the manual", async () => {
  const read = (name) => fs.readFileSync(join(root, name), "utf8");
  expect((await wsimport(["--version"])).stdout).toBe(
    `${JSON.parse(read("package.json")).version}\n`,
  );
  const { status, stdout } = await wsimport(["--help"]);
  expect(status).toBe(0);
  const flags = stdout.match(/--[a-z-]+/g);
  expect(flags).toContain("--out-dir");
  const manual = ["reference/cli", "guides/network", "guides/from-java"]
    .map((page) => read(`docs/${page}.md`))
    .join();
  expect(flags.filter((flag) => !manual.includes(flag))).toEqual([]);
});

test("the demo generates a client and prints its answers", async () => {
  const output = await succeed(process.execPath, ["examples/demo/run.js"]);
  expect(output).toContain("id: 9007199254740993n");
  expect(output).toContain("amount: '39.90'");
  expect(output).toContain("Only 5 of B-2 left.");
});

test("--impl says where to go on, and that it leaves the file alone", async () => {
  const cwd = temporaryFolder({ "t/implementation.hbs": "// Ours\n" });
  const args = [shopWsdl, ...small, "--impl", "impl.ts", "--templates", "t"];
  const { stdout } = await wsimport(args, { cwd });
  expect(stdout).toContain("1 client and 1 endpoint");
  expect(stdout).toContain('{ createShopPortEndpoint } from "./out/server.js"');
  expect(stdout).toContain("Write your implementation in impl.ts.");
  expect(readFiles(cwd)["impl.ts"]).toBe("// Ours\n");
  expect((await wsimport(args, { cwd })).stdout).toContain("impl.ts exists");
});
