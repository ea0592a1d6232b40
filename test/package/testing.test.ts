// Runs the programs of the testing guide and of getting started, as their pages have them.
import fs from "node:fs";
import { join } from "node:path";
import { loadContract } from "../../src/contract/load.js";
import { generate } from "../../src/generate.js";
import { publish } from "../../src/runtime/node.js";
import { contractEndpoint } from "../../src/toolbox/run.js";
import { compile } from "../support/typescript.js";
import {
  linkPackage,
  root,
  shopWsdl,
  succeed,
  temporaryFolder,
} from "../support/workspace.js";

const programs = ["getting-started.md", "guides/testing.md"].flatMap((page) =>
  [
    ...fs
      .readFileSync(join(root, "docs", page), "utf8")
      .matchAll(/^```ts\n\/\/ (src\/\S+)\n([^]*?)^```$/gm),
  ].map(([, name, code]) => [name, code]),
);

const TYPES = `import { createShopPortClient } from "./shop/index.js";
  import { fakeClient } from "./shop/runtime/testing.js";
  fakeClient(createShopPortClient, {
    placeOrder(input, context) {
      const account: string | undefined = context.soapHeaders.account;
      // @ts-expect-error The header is a number.
      context.responseSoapHeaders = { callsLeft: account ?? "" };
      // @ts-expect-error The input has no such property.
      throw new Error(input.lines);
    },
    async cancelOrder({ id }) { void (id + 1n); },
  }, { soapHeaders: { account: "a" } });
  fakeClient(createShopPortClient, {}, { soapHeaders: async () => ({ account: "a" }) });
  // @ts-expect-error The result is incomplete.
  fakeClient(createShopPortClient, { placeOrder: () => ({ id: 1n }) });
  // @ts-expect-error There is no such operation.
  fakeClient(createShopPortClient, { placeOrdr() {} });
  // @ts-expect-error A function's headers are checked too.
  fakeClient(createShopPortClient, {}, { soapHeaders: async () => ({ account: "a", acount: "a" }) });
  // @ts-expect-error There is no such header.
  fakeClient(createShopPortClient, {}, { soapHeaders: { acount: "a" } });`;

let cwd;
beforeAll(async () => {
  cwd = temporaryFolder({
    "package.json": { type: "module" },
    "src/types.ts": TYPES,
    ...Object.fromEntries(programs),
  });
  for (const name of ["@types/node", "tsx"]) linkPackage(cwd, name);
  await generate({
    wsdl: shopWsdl,
    outDir: join(cwd, "src/shop"),
    with: "testing",
  });
}, 180_000);

/** Runs a file of tests, and gives how many passed. */
async function passed(file, before = "") {
  const code = `${before}; await import("./src/${file}");`;
  const result = await succeed(
    process.execPath,
    [
      "--import",
      "tsx",
      "--test-reporter=tap",
      "--input-type=module",
      "-e",
      code,
    ],
    cwd,
  );
  return Number(/# pass (\d+)/.exec(result.stdout ?? result)[1]);
}

test("they compile with no server.ts, and a wrong fake does not", async () => {
  expect(fs.existsSync(join(cwd, "src/shop/server.ts"))).toBe(false);
  expect(await compile(cwd)).toBe("");
}, 180_000);

test("those with a fake pass", async () => {
  expect(
    await passed("checkout.test.ts", 'await import("./src/orders.test.ts")'),
  ).toBe(3);
}, 120_000);

test("what is recorded replays when the service has gone", async () => {
  const { contract } = await loadContract(shopWsdl);
  const payment = { $type: "Invoice", amount: "1", due: "2030-01-01" };
  const placeOrder = () => ({
    id: 1n,
    status: "accepted",
    payment,
    shippedAt: null,
  });
  const server = await publish(
    "http://127.0.0.1:0/shop",
    contractEndpoint(contract, undefined, { placeOrder }),
  );
  try {
    expect(
      await passed(
        "checkout.replay.test.ts",
        `process.env.RECORD_FROM = "${server.url}"`,
      ),
    ).toBe(1);
  } finally {
    await server.close();
  }
  expect(await passed("checkout.replay.test.ts")).toBe(1);
}, 120_000);
