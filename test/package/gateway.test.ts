import { once } from "node:events";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { describeChromium, openChromium } from "../support/chromium.js";
import { describeJava, startShopServer } from "../support/java.js";
import { startMock, startTool } from "../support/mock.js";
import { compile } from "../support/typescript.js";
import {
  linkPackage,
  readFiles,
  root,
  shopWsdl,
  succeed,
  temporaryFolder,
  writeFiles,
  wsimport,
} from "../support/workspace.js";

const tsx = join(root, "node_modules/tsx/dist/cli.mjs");

test("a generated client has a gateway only on request, and it needs no Node", async () => {
  const cwd = temporaryFolder({
    "package.json": { type: "module" },
    "main.ts": `import { createShopPortClient, } from "./shop/index.js";
import { createGateway } from "./shop/runtime/gateway.js";
const gateway = createGateway(createShopPortClient(), { operations: ["placeOrder"] });
// @ts-expect-error The client has no such operation.
void (() => createGateway(createShopPortClient(), { operations: ["other"] }));
const { paths } = await (await gateway(new Request("http://localhost/openapi.json"))).json();
const refused = await gateway(new Request("http://localhost/placeOrder", { method: "POST" }));
console.log(JSON.stringify([Object.keys(paths), (await refused.json()).issues]));`,
  });
  const args = [shopWsdl, "-d", "shop", "--platform", "web"];
  await wsimport(args, { cwd });
  expect(existsSync(join(cwd, "shop/runtime/gateway.ts"))).toBe(false);
  expect(Object.values(readFiles(join(cwd, "shop"))).join()).not.toMatch(
    /openapi/i,
  );
  await wsimport([...args, "--with", "gateway"], { cwd });
  expect(await compile(cwd)).toBe("");
  expect(
    JSON.parse(await succeed(process.execPath, [tsx, "main.ts"], cwd)),
  ).toEqual([["/placeOrder"], [{ path: "line", message: "is required" }]]);
});

test("the command listens on loopback, takes the config's credentials, and refuses foreign pages", async () => {
  const mock = await startMock([shopWsdl, "-v"]);
  const cwd = temporaryFolder({
    "wsimport.config.json": {
      wsdl: `${mock.url}?wsdl`,
      outDir: "shop",
      httpHeaders: { "x-tenant": "acme" },
    },
  });
  const gateway = await startTool(
    "gateway",
    ["shop", "--soap-headers", '{"account":"ann"}'],
    cwd,
  );
  const post = (headers = {}) =>
    fetch(`${gateway.url}placeOrder`, {
      method: "POST",
      headers: { "content-type": "application/json", ...headers },
      body: '{"line":[{"sku":"A-1","quantity":2}]}',
    });
  expect(gateway.url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/$/);
  expect((await post()).status).toBe(200);
  expect((await post({ origin: "http://other.example" })).status).toBe(403);
  const served = await (await fetch(`${gateway.url}openapi.json`)).json();
  const printed = await wsimport(["openapi", "shop"], { cwd });
  expect(JSON.parse(printed.stdout)).toEqual(served);
  expect((await mock.stop()).log).toMatch(/x-tenant: acme[^]*>ann</i);
  expect((await post()).status).toBe(502);
  expect(await gateway.stop()).toEqual({
    status: 0,
    log: expect.stringMatching(
      /200 POST \/placeOrder[^]*error: placeOrder failed/,
    ),
  });
});

const CALLER = `import createClient from "openapi-fetch";
import type { paths } from "./api.js";
const api = createClient<paths>({ baseUrl: BASE_URL });
const order = (sku: string, quantity: number) =>
  api.POST("/placeOrder", { body: { order: { line: [{ sku, quantity }] } } });
const value = { id: "9007199254740993", amount: "0.10000000000000000001", day: "2030-01-31", text: "é😀" };
const echo = await api.POST("/echo", { body: { value } });
const seen: string | undefined = echo.data?.value?.seen;
const { error, response } = await order("A-1", 11);
const available: number | undefined =
  error?.fault && "detail" in error.fault ? error.fault.detail.available : undefined;
// @ts-expect-error A quantity is a number.
const wrong = await api.POST("/placeOrder", { body: { order: { line: [{ sku: "A", quantity: true }] } } });
console.log(JSON.stringify({
  seen,
  receipt: (await order("A-1", 2)).data?.receipt,
  fault: [response.status, available],
  wrong: [wrong.response.status, wrong.error && "issues" in wrong.error && wrong.error.issues?.[0]?.path],
  broken: (await order("BROKEN", 1)).response.status,
  oneWay: (await api.POST("/leaveNote", { body: { note: "hi" } })).response.status,
  noInput: (await api.POST("/lastNote")).response.status,
}));`;

describeJava("a client made by openapi-typescript", () => {
  let server;
  beforeAll(async () => void (server = await startShopServer()));
  afterAll(() => server?.stop());

  test("calls the JAX-WS RI through the gateway", async () => {
    const wsdl = server.wsdl("wrapped", "1.1");
    const { url } = await startTool("gateway", [
      wsdl,
      "--soap-headers",
      '{"auth":{"user":"ann"}}',
    ]);
    const cwd = temporaryFolder({}, "wsimport-");
    writeFiles(cwd, {
      "package.json": { type: "module" },
      "openapi.json": (await wsimport(["openapi", wsdl])).stdout,
      "main.ts": CALLER.replace("BASE_URL", JSON.stringify(url)),
    });
    linkPackage(cwd, "openapi-fetch");
    const generator = join(root, "node_modules/openapi-typescript/bin/cli.js");
    await succeed(
      process.execPath,
      [generator, "openapi.json", "-o", "api.ts"],
      cwd,
    );
    expect(await compile(cwd)).toBe("");
    expect(
      JSON.parse(await succeed(process.execPath, [tsx, "main.ts"], cwd)),
    ).toEqual({
      seen: "9007199254740993 0.10000000000000000001 2030-01-31 e9,1f600",
      receipt: expect.objectContaining({ items: 2, customer: "ann" }),
      fault: [422, 10],
      wrong: [400, "order.line[0].quantity"],
      broken: 502,
      oneWay: 202,
      noInput: 200,
    });
  });
});

/** Presses the button as the page offers it, and waits for the result to be shown. */
const TRY_IT = `(async () => {
  const all = (root) => [...root.querySelectorAll("*")].flatMap((it) => [it, ...(it.shadowRoot ? all(it.shadowRoot) : [])]);
  const until = async (test) => {
    for (let tries = 0; tries < 600; tries++) {
      const found = all(document).find(test);
      if (found) return found;
      await new Promise((resolve) => setTimeout(resolve, 100));
    }
    throw new Error("The page has nothing that passes " + test);
  };
  (await until((it) => it.matches('[part~="btn-try"]'))).click();
  return (await until((it) => it.matches("pre") && it.textContent.includes("9007199254740993"))).textContent;
})()`;

describeChromium("/docs", () => {
  test("makes a call from a browser, and asks nothing of any other host", async () => {
    const payment = { $type: "Invoice", amount: "39.90", due: "2030-01-31" };
    const placeOrder = {
      id: "9007199254740993",
      status: "accepted",
      payment,
      shippedAt: null,
    };
    const cwd = temporaryFolder({ "answers.json": { placeOrder } });
    const mock = await startMock(
      [shopWsdl, "--responses", "answers.json"],
      cwd,
    );
    const { url } = await startTool("gateway", [
      shopWsdl,
      "--endpoint",
      mock.url,
    ]);
    const browser = openChromium("about:blank");
    try {
      const { targetId } = await browser.send("Target.createTarget", {
        url: "about:blank",
      });
      const { sessionId } = await browser.send("Target.attachToTarget", {
        targetId,
        flatten: true,
      });
      const send = (method, params?) => browser.send(method, params, sessionId);
      const [requests, complaints] = [[], []];
      browser.events
        .on("Network.requestWillBeSent", ({ params: { request } }) => {
          if (!request.url.startsWith("data:"))
            requests.push(
              `${request.method} ${request.url.replace(url, "/").replace(/#.*/, "")}`,
            );
        })
        .on("Log.entryAdded", ({ params }) =>
          complaints.push(params.entry.text),
        );
      for (const domain of ["Network", "Log", "Page"])
        await send(`${domain}.enable`);
      const loaded = once(browser.events, "Page.loadEventFired");
      await send("Page.navigate", { url: `${url}docs#place-order` });
      await loaded;
      const { result } = await send("Runtime.evaluate", {
        expression: TRY_IT,
        awaitPromise: true,
      });
      expect({
        complaints,
        requests,
        shown: result.description ?? JSON.parse(result.value),
      }).toEqual({
        complaints: [],
        requests: [
          "GET /docs",
          "GET /docs/rapidoc.js",
          "GET /docs/start.js",
          "GET /openapi.json",
          "POST /placeOrder",
        ],
        shown: placeOrder,
      });
    } finally {
      await browser.close();
    }
  });
});
