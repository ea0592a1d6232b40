import fs from "node:fs";
import { join } from "node:path";
import { generate, WsimportError } from "wsimport";
import { compile } from "../support/typescript.js";
import {
  linkPackage,
  readFiles,
  root,
  shopWsdl,
  temporaryFolder,
} from "../support/workspace.js";

const shop = fs.readFileSync(shopWsdl, "utf8");

async function indexFor(options) {
  const { outDir } = await generate({
    wsdl: shopWsdl,
    outDir: temporaryFolder(),
    runtime: "package",
    ...options,
  });
  return readFiles(outDir)["index.ts"];
}

test("the committed example is up to date (npm run example)", async () => {
  const { outDir } = await generate({
    wsdl: shopWsdl,
    outDir: temporaryFolder(),
    runtime: "package",
  });
  expect(readFiles(join(root, "examples/shop/generated"))).toEqual(
    readFiles(outDir),
  );
});

test("the result says what was made, and what is left to install", async () => {
  const cwd = temporaryFolder({ "src/main.ts": "" });
  const outDir = join(cwd, "src/generated/shop-service");
  const options = { wsdl: shopWsdl, cwd, runtime: "package" };
  expect(await generate(options)).toEqual({
    outDir,
    files: [
      "index.ts",
      "descriptors.ts",
      "values.ts",
      ".wsimport-manifest.json",
      ".gitattributes",
    ].map((name) => ({
      path: join(outDir, name),
      status: "created",
    })),
    endpoints: [],
    clients: [
      {
        port: "ShopPort",
        factory: "createShopPortClient",
        operations: ["placeOrder", "cancelOrder"],
      },
    ],
    importExtension: "js",
    importExtensionReason: "no tsconfig.json was found",
    warnings: [],
    notes: [
      expect.stringContaining("@types/node"),
      expect.stringContaining("imports wsimport at run time"),
    ],
  });
  linkPackage(cwd, "@types/node");
  linkPackage(cwd, "wsimport");
  expect((await generate(options)).notes).toEqual([]);
});

test.each([
  [undefined, '"wsdl" is required'],
  [{ wsdl: 5 }, '"wsdl" must be a path, a URL'],
  [{ wsdl: shopWsdl, outdir: "x" }, 'no option "outdir"'],
  [{ wsdl: shopWsdl, outDir: "" }, '"outDir" must be a path'],
  [
    { wsdl: shopWsdl, long: "BigInt" },
    '"long" must be one of bigint, string, number',
  ],
  [{ wsdl: shopWsdl, operations: [] }, '"operations" must be a name'],
  [{ wsdl: shopWsdl, plugin: [null] }, '"plugin" must be an extension'],
  [
    { wsdl: shopWsdl, runtime: "package", runtimeDir: "x" },
    "--runtime-dir has no use",
  ],
])("bad options are refused: %#", async (options, message) => {
  const error = await generate(options).catch((error) => error);
  expect(error).toBeInstanceOf(WsimportError);
  expect(error.message).toContain(message);
});

test("bindings that are alike share their interfaces", async () => {
  const [binding] = /<binding[^]*<\/binding>/.exec(shop);
  const second = binding
    .replace(
      'name="ShopBinding"',
      'name="Shop12" xmlns:s12="http://schemas.xmlsoap.org/wsdl/soap12/"',
    )
    .replaceAll("<soap:", "<s12:");
  const index = await indexFor({
    wsdl: { text: shop.replace(binding, binding + second) },
  });
  expect(index.match(/readonly placeOrder:/g)).toHaveLength(1);
  expect(index).toMatch(
    /createShop12Client<Sent = object>\(\s*options: ws.FactoryOptions<\s*ws.ClientOptions<\s*\w+,\s*ws.Interceptor<Shop12Client>\s*> & \{\s*endpoint: string \| URL;?\s*\}/,
  );
});

test("a contract without ports gives types that compile", async () => {
  const cwd = temporaryFolder({ "package.json": { type: "module" } });
  const types = shop.replace(/<binding[^]*<\/service>/, "");
  const contracts = {
    types,
    plain: types
      .replaceAll("xs:choice", "xs:sequence")
      .replace("As printed", "ws.A"),
    empty: '<definitions xmlns="http://schemas.xmlsoap.org/wsdl/"/>',
  };
  for (const [outDir, text] of Object.entries(contracts)) {
    await generate({
      wsdl: { text },
      cwd,
      outDir,
      platform: "web",
      runtimeDir: "soap",
    });
  }
  expect(readFiles(cwd)["plain/index.ts"]).toContain("interface Line");
  expect(await compile(cwd)).toBe("");
});

describe("a port's features", () => {
  const adding = (...features) => ({
    plugin: {
      finished(model) {
        for (const feature of features)
          model.services[0].ports[0].addFeature(feature);
      },
    },
  });

  test("become imports and calls", async () => {
    const index = await indexFor({
      runtime: "bundled",
      ...adding(
        { module: "wsimport/runtime", name: "logging" },
        {
          module: "one",
          name: "default",
          options: JSON.parse('{ "__proto__": [null, "*/"] }'),
        },
        { module: "two", name: "default" },
      ),
    });
    expect(index).toContain(
      'import { logging as $logging } from "./runtime/index.js";',
    );
    expect(index).toContain('import { default as $default } from "one";');
    expect(index).toContain('import { default as $default2 } from "two";');
    expect(index.replace(/\s+/g, "")).toContain(
      'features:[$logging(),$default({["__proto__"]:[null,"*/"]}),$default2()',
    );
  });

  test.each([
    [{ module: "one", name: "a()" }, {}, "the name of one of its exports"],
    [
      { module: "wsimport/runtime/../generate", name: "a" },
      {},
      "does not exist",
    ],
    [
      { module: "wsimport/runtime/node", name: "a" },
      { platform: "web" },
      "needs Node",
    ],
  ])(
    "are refused if they cannot work: %j",
    async (feature, options, message) => {
      await expect(
        indexFor({ ...options, ...adding(feature) }),
      ).rejects.toThrow(message);
    },
  );
});

test("a binding shares the operations that another has too", async () => {
  const text = shop.replace(
    /<(\w+:)?binding name="[^]*<\/\1binding>/,
    (it) =>
      it +
      it.replace('name="', 'name="Same') +
      it.replace('name="', 'name="Other').replace('soapAction="', "$&other:"),
  );
  const { outDir } = await generate({
    wsdl: { text },
    outDir: temporaryFolder(),
    runtime: "package",
  });
  const { shopBinding, sameShopBinding, otherShopBinding } = await import(
    join(outDir, "descriptors.ts")
  );
  expect(Object.keys(shopBinding.operations)).toHaveLength(2);
  expect(sameShopBinding.operations).toBe(shopBinding.operations);
  expect(otherShopBinding.operations.placeOrder.soapAction).toMatch(/^other:/);
});
