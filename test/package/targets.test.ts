// The bundled runtime where the user's tools rewrite it: compiled for an old
// target, and with its types stripped by Node.
import fs from "node:fs";
import { FEATURES } from "../../src/emit/runtime/entries.js";
import { describeOnNode } from "../support/nodes.js";
import { compile, COMPILERS } from "../support/typescript.js";
import {
  linkPackage,
  shopWsdl,
  succeed,
  temporaryFolder,
  wsimport,
} from "../support/workspace.js";

const program = (extension) => `
${FEATURES.map((it) => `import "./soap/${it}.${extension}";`).join("\n")}
import { createShopPortClient, OutOfStockFault } from "./shop/index.${extension}";
import { createShopPortEndpoint } from "./shop/server.${extension}";
import { closeClient, SoapFault } from "./soap/index.${extension}";
import { publish } from "./soap/node.${extension}";

async function main() {
  const server = await publish(
    "http://127.0.0.1:0/shop",
    createShopPortEndpoint({
      placeOrder({ line }) {
        throw new OutOfStockFault("none", { sku: line[0]!.sku, available: 0 });
      },
      cancelOrder: ({ id }) => console.log(String(id)),
    }),
  );
  const client = createShopPortClient({ endpoint: server.url });
  await client.cancelOrder({ id: BigInt("9223372036854775807"), reason: null });
  await client.placeOrder({ line: [{ sku: "ü", quantity: 1 }] }).catch((error) => {
    if (error instanceof OutOfStockFault)
      console.log(error instanceof SoapFault, error.code, error.message, error.detail.sku);
  });
  await closeClient(client);
  await server.close();
}
void main();
`;
const OUTPUT = "9223372036854775807\ntrue SOAP_FAULT none ü\n";

/** A shared runtime has all the optional parts. */
async function project(extension) {
  const cwd = temporaryFolder({
    "package.json": { type: "module" },
    "main.ts": program(extension),
  });
  linkPackage(cwd, "@types/node");
  const flags = [
    "--server",
    "--runtime-dir",
    "soap",
    "--with",
    FEATURES.join(),
  ];
  const { stderr } = await wsimport(
    [shopWsdl, "-d", "shop", ...flags, "--import-extension", extension],
    { cwd },
  );
  expect(stderr).toBe("");
  return cwd;
}

test("it compiles for ES2017, the target of a new Next.js app, and runs so", async () => {
  const cwd = await project("js");
  const options = {
    target: "es2017",
    lib: ["dom", "dom.iterable", "esnext"],
    module: "esnext",
    moduleResolution: "bundler",
    noEmit: false,
  };
  expect(await compile(cwd, options, COMPILERS.oldest)).toBe("");
  expect(await succeed(process.execPath, ["main.js"], cwd)).toBe(OUTPUT);
});

test("an enumeration of longs compiles for ES2017 too", async () => {
  const type = `<xs:simpleType name="Big"><xs:restriction base="xs:long">
    <xs:enumeration value="-1"/><xs:enumeration value="9007199254740993"/>
  </xs:restriction></xs:simpleType></xs:schema>`;
  const cwd = temporaryFolder({
    "package.json": { type: "module" },
    "a.wsdl": fs.readFileSync(shopWsdl, "utf8").replace("</xs:schema>", type),
    "main.ts": `import { BigValues } from "./out/index.js";
      const last: 9007199254740993n = BigValues[1];
      console.log(BigValues[0], last);`,
  });
  await wsimport(["a.wsdl", "-d", "out", "--platform", "web"], { cwd });
  const options = {
    target: "es2017",
    noEmit: false,
    declaration: true,
    isolatedDeclarations: true,
  };
  expect(await compile(cwd, options)).toBe("");
  expect(await succeed(process.execPath, ["main.js"], cwd)).toBe(
    "-1n 9007199254740993n\n",
  );
});

describeOnNode("24", "type stripping", (node) => {
  test("every entry point loads, and a call is answered", async () => {
    expect(await succeed(node, ["main.ts"], await project("ts"))).toBe(OUTPUT);
  });
});
