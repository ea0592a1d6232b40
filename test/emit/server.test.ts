import fs from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import * as prettier from "prettier";
import { generate } from "wsimport";
import { templateLiteral } from "../../src/emit/code/literals.js";
import { compile } from "../support/typescript.js";
import {
  linkPackage,
  readFiles,
  root,
  shopWsdl,
  succeed,
  temporaryFolder,
  writeFiles,
} from "../support/workspace.js";

const fixture = (name) => join(root, "fixtures", name);
const quick = { wsdl: shopWsdl, outDir: "shop", runtime: "package" };
const failure = (options) =>
  generate({ ...quick, ...options }).then(
    () => undefined,
    (error) => error.diagnostics[0],
  );

describe("skeletons", () => {
  const cwd = temporaryFolder({
    "package.json": { type: "module" },
    "usage.ts": fs.readFileSync(fixture("emit/shop-server-usage.ts"), "utf8"),
    "call.ts": `
      import { createShopPortClient } from "./shop/index.js";
      import { publish } from "./shop/runtime/node.js";
      import { shopPortEndpoint } from "./app/shop.js";
      import * as web from "./web.js";
      import * as odd from "./odd/impl.js";

      const server = await publish("http://127.0.0.1:0/shop", shopPortEndpoint);
      const order = { line: [{ sku: "A-1", quantity: 1 }] };
      const reason = await createShopPortClient({ endpoint: server.url }).placeOrder(order).catch((fault) => fault.reason);
      await server.close();
      const wsdls = [web.shopPortEndpoint, odd._2ndPortEndpoint].map(async (endpoint) =>
        (await endpoint.fetch(new Request("http://127.0.0.1/here?wsdl"))).text());
      console.log(JSON.stringify([reason, ...(await Promise.all(wsdls))]));`,
  });
  beforeAll(async () => {
    const shop = { wsdl: shopWsdl, cwd };
    await generate({ ...shop, outDir: "shop", impl: "app/shop.ts" });
    await generate({ ...shop, outDir: "web", impl: "web.ts", platform: "web" });
    const shared = { cwd, runtimeDir: "soap" };
    await generate({
      ...shared,
      wsdl: fixture("emit/awkward-text.wsdl"),
      outDir: "odd",
      impl: "odd/impl.ts",
    });
    await generate({
      ...shared,
      wsdl: fixture("depot/depot.wsdl"),
      outDir: "depot",
      impl: "depot.mts",
    });
    await generate({
      ...shared,
      wsdl: fixture("depot/parts/port-types.wsdl"),
      outDir: "none",
      impl: "none.ts",
    });
    linkPackage(cwd, "@types/node");
  });

  test("compile, and wrong implementations do not", async () => {
    expect(await compile(cwd)).toBe("");
  });

  test("run, on both platforms", async () => {
    const args = ["--import", "tsx", join(cwd, "call.ts")];
    const [reason, web, odd] = JSON.parse(
      await succeed(process.execPath, args),
    );
    expect(reason).toBe("placeOrder is not implemented yet.");
    expect(web).toContain('location="http://127.0.0.1/here"');
    expect(odd).toContain('value="`${leaked}`"');
    expect(odd).toContain("@ts-nocheck\u2028export");
  });

  test("ports that are alike share one implementation", () => {
    const text = fs.readFileSync(join(cwd, "depot.mts"), "utf8");
    expect(text.match(/(?<=const )\w+(?=Implementation)/g)).toEqual([
      "wrapped11",
      "bare11",
      "rpc11",
    ]);
    expect(text.match(/: WSEndpoint/g)).toHaveLength(6);
  });

  test("a web server imports nothing of Node's", () => {
    expect(Object.values(readFiles(join(cwd, "web"))).join("")).not.toMatch(
      /"node:/,
    );
  });
});

test("the server side comes and goes with the option", async () => {
  const options = { wsdl: shopWsdl, outDir: temporaryFolder() };
  const serverFiles = () =>
    Object.keys(readFiles(options.outDir)).filter((name) =>
      /(^|\/)(server|metadata)[./]/.test(name),
    );
  const { endpoints } = await generate({ ...options, server: true });
  expect(endpoints).toEqual([
    {
      port: "ShopPort",
      factory: "createShopPortEndpoint",
      service: "ShopPortService",
    },
  ]);
  expect(serverFiles()).toEqual(
    expect.arrayContaining([
      "server.ts",
      "metadata.ts",
      "runtime/internal/server.ts",
    ]),
  );
  await generate(options);
  expect(serverFiles()).toEqual([]);
});

test("the files follow the user's prettier configuration", async () => {
  const config = {
    semi: false,
    singleQuote: true,
    useTabs: true,
    endOfLine: "crlf",
  };
  const cwd = temporaryFolder({ ".prettierrc": config });
  await generate({
    ...quick,
    cwd,
    wsdl: fixture("emit/awkward-text.wsdl"),
    impl: "impl.ts",
  });
  const files = readFiles(cwd);
  for (const name of ["impl.ts", "shop/server.ts", "shop/metadata.ts"]) {
    expect(
      await prettier.format(files[name], { ...config, filepath: name }),
    ).toBe(files[name]);
  }
  expect(files["impl.ts"]).toContain("from 'wsimport/runtime'");
});

test("any text comes back from its template literal", () => {
  const unit = fc.constantFrom(..."`${}\\/*#@\r\n\t\0\u2028\u202ea1😀");
  fc.assert(
    fc.property(fc.string({ unit }), (text) => {
      expect(new Function(`return ${templateLiteral(text)}`)()).toBe(text);
    }),
    { seed: 4, numRuns: 500 },
  );
});

describe("impl", () => {
  test("gives no endpoint the name of a factory", async () => {
    const cwd = temporaryFolder();
    const text = fs
      .readFileSync(shopWsdl, "utf8")
      .replace(
        /<(wsdl:)?port .*?port>/s,
        (port) => port + port.replace("ShopPort", "CreateShopPort"),
      );
    await generate({ ...quick, cwd, wsdl: { text }, impl: "impl.ts" });
    expect(readFiles(cwd)["impl.ts"].match(/\w+(?=: WSEndpoint)/g)).toEqual([
      "shopPortEndpoint",
      "createShopPortEndpoint2",
    ]);
  });

  test("is written once, and stays when the option goes", async () => {
    const cwd = temporaryFolder();
    const path = join(cwd, "shop/mine.ts");
    const run = async () =>
      (await generate({ ...quick, cwd, impl: "shop/mine.ts" })).files;
    expect(await run()).toContainEqual({ path, status: "created" });
    fs.writeFileSync(path, "");
    expect(await run()).toContainEqual({ path, status: "unchanged" });
    await generate({ ...quick, cwd });
    expect(fs.readFileSync(path, "utf8")).toBe("");
  });

  test.each([
    [{ impl: "shop/server.ts" }, "generates a file of this name"],
    [{ impl: "folder.ts" }, "is a folder"],
    [{ impl: "file/below.ts" }, "Cannot write"],
    [{ impl: "src" }, "a TypeScript file"],
    [{ impl: "a.ts", server: false }, "needs the server side"],
  ])("%j is refused, and nothing is written", async (options, reason) => {
    const files = { file: "", "folder.ts/a": "" };
    const cwd = temporaryFolder(files);
    expect((await failure({ cwd, ...options })).message).toContain(reason);
    expect(readFiles(cwd)).toEqual(files);
  });
});

describe("templates", () => {
  test("of the user's replace ours one by one", async () => {
    const cwd = temporaryFolder({
      "t/implementation.hbs":
        "export const names = [{{#each services}}{{#each operations}}{{name}},{{/each}}{{/each}}]",
      "t/server-header.hbs":
        "// Our licence\r\n{{banner}}{{#each imports}}{{this}}{{/each}}",
      "t/README.md": "",
    });
    const options = { ...quick, cwd, impl: "impl.ts", templates: "t" };
    await generate(options);
    const files = readFiles(cwd);
    expect(files["impl.ts"]).toBe(
      'export const names = ["placeOrder", "cancelOrder"];\n',
    );
    expect(files["shop/server.ts"]).toMatch(
      /^\/\/ Our licence\n\/\/ @generated/,
    );
    expect(files["shop/index.ts"]).toContain("// Start from one of these");
    const again = await generate(options);
    expect(again.files.filter(({ status }) => status !== "unchanged")).toEqual(
      [],
    );
  });

  test.each([
    ["implementation", "\n\n{{#if ports}", /Expecting/, 3],
    ["implementation", "\n{{#if ports}}{{/each}}", /if doesn't match each/, 2],
    ["implementation", "\n {{prots}}", /"prots" not defined\.$/, 2],
    [
      "implementation",
      "export const = 1;",
      /does not give TypeScript/,
      undefined,
    ],
    ["index-header", "// no banner", /\{\{banner\}\}/, 1],
    ["implementaton", "", /no template of this name/, undefined],
  ])(
    "a broken %s.hbs is an error at its place: %j",
    async (name, text, reason, line) => {
      const cwd = temporaryFolder();
      writeFiles(cwd, { [`t/${name}.hbs`]: text });
      const { message, location } = await failure({
        cwd,
        impl: "impl.ts",
        templates: "t",
      });
      expect(message).toMatch(reason);
      expect([location.file, location.line]).toEqual([
        join(cwd, `t/${name}.hbs`),
        line,
      ]);
      expect(fs.readdirSync(cwd)).toEqual(["t"]);
    },
  );

  test("a missing folder is an error", async () => {
    const { message } = await failure({
      cwd: temporaryFolder(),
      templates: "t",
    });
    expect(message).toContain("Cannot read the templates");
  });
});

test("the skeleton gives SOAP 1.2 ports a fault status that .NET reads", async () => {
  const cwd = temporaryFolder();
  await generate({
    cwd,
    wsdl: join(root, "fixtures/wcf/orders.wsdl"),
    outDir: "out",
    runtime: "package",
    port: ["Basic", "Ws"],
    impl: "service.ts",
  });
  const skeleton = readFiles(cwd)["service.ts"];
  expect(skeleton).toMatch(
    /createWsEndpoint\(\w+, \{[^}]*senderFaultStatus: 500/,
  );
  expect(skeleton).toMatch(/createBasicEndpoint\(\s*\w+,?\s*\)/);
});
