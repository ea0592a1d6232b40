import { readFileSync } from "node:fs";
import { join } from "node:path";
import { loadContract } from "../../src/contract/load.js";
import { startMock } from "../support/mock.js";
import { compile } from "../support/typescript.js";
import {
  linkPackage,
  root,
  succeed,
  temporaryFolder,
  wsimport,
} from "../support/workspace.js";

const WSDL = join(root, "fixtures/wcf/orders-binary.wsdl");

describe("a port whose policy asks for binary XML", () => {
  let mock, wsdl;
  beforeAll(async () => {
    mock = await startMock([WSDL, "--port", "Binary"]);
    wsdl = `${mock.url}?wsdl`;
  });

  test("is mocked and called by the toolbox", async () => {
    const { status, stdout, stderr } = await wsimport([
      "call",
      wsdl,
      "Caller",
      "--port",
      "Binary",
      "--verbose",
    ]);
    expect(
      stderr.match(/content-type: application\/soap\+msbin1\r?$/gim),
    ).toHaveLength(2);
    expect([status, Object.keys(JSON.parse(stdout))]).toEqual([
      0,
      ["CallerResult"],
    ]);
  });

  test("gets a client that works, with default flags and no warning", async () => {
    const cwd = temporaryFolder({
      "package.json": { type: "module" },
      "usage.ts": `import { createBinaryClient } from "./out/index.js";
        const { http } = await createBinaryClient().Caller.withResponse({});
        console.log(http?.headers.get("content-type"));`,
    });
    linkPackage(cwd, "@types/node");
    const { status, stdout, stderr } = await wsimport([wsdl, "-d", "out"], {
      cwd,
    });
    expect(status).toBe(0);
    expect(stdout + stderr).not.toMatch(/warning|BinaryEncoding/i);
    expect(await compile(cwd)).toBe("");
    linkPackage(cwd, "tsx");
    expect(
      await succeed(process.execPath, ["--import", "tsx", "usage.ts"], cwd),
    ).toBe("application/soap+msbin1\n");
  }, 120_000);
});

test("--with binary-xml gives a web client a module that compiles", async () => {
  const cwd = temporaryFolder({
    "package.json": { type: "module" },
    "usage.ts": `import { binaryXml } from "./out/runtime/binary-xml.js";
      import type { Feature } from "./out/runtime/index.js";
      export const feature: Feature = binaryXml({ compression: "gzip" });`,
  });
  const flags = ["-d", "out", "--with", "binary-xml", "--platform", "web"];
  await wsimport([join(root, "fixtures/wcf/orders.wsdl"), ...flags], { cwd });
  expect(await compile(cwd)).toBe("");
}, 120_000);

test("a net.tcp port with that policy does not get the feature", async () => {
  const text = readFileSync(WSDL, "utf8").replace(
    "http://127.0.0.1:1/Unaddressed",
    "net.tcp://127.0.0.1:1/",
  );
  const folder = temporaryFolder({
    "a.wsdl": text,
    "orders.wsdl": readFileSync(join(root, "fixtures/wcf/orders.wsdl"), "utf8"),
  });
  const { contract } = await loadContract(join(folder, "a.wsdl"));
  const having = contract.ports.filter(({ features }) =>
    features.some((it) => it.name === "binaryXml"),
  );
  expect(having.map((it) => it.name)).toEqual(["Binary"]);
});
