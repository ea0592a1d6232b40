import { once } from "node:events";
import { createServer } from "node:http";
import { join } from "node:path";
import { json } from "node:stream/consumers";
import { build } from "esbuild";
import { nodeHandler } from "../../src/runtime/node.js";
import { loadContract } from "../../src/contract/load.js";
import { contractEndpoint } from "../../src/toolbox/run.js";
import { describeChromium, openChromium } from "../support/chromium.js";
import { shopWsdl, temporaryFolder, wsimport } from "../support/workspace.js";

const PAGE = `import { createShopPortClient, SoapFault } from "./entry.js";
const shop = createShopPortClient({ endpoint: location.origin + "/shop" });
const order = (sku: string) => shop.placeOrder({ line: [{ sku, quantity: 2 }] });
const report = await (async () => {
  const { id, payment } = await order("Ü-😀");
  const fault = await order("none").catch((error) => error);
  return { id: typeof id + " " + id, payment, isFault: fault instanceof SoapFault };
})().catch((error) => ({ error: String(error) }));
await fetch("/report", { method: "POST", body: JSON.stringify(report) });`;

describeChromium("--platform web", () => {
  test("a bundled client calls our server from a browser", async () => {
    const cwd = temporaryFolder({
      "page.ts": PAGE,
      "entry.ts":
        'export * from "./shop/index.js"; export { SoapFault } from "./shop/runtime/index.js";',
    });
    expect(
      (await wsimport([shopWsdl, "-d", "shop", "--platform", "web"], { cwd }))
        .status,
    ).toBe(0);
    const { outputFiles } = await build({
      entryPoints: [join(cwd, "page.ts")],
      bundle: true,
      minify: true,
      format: "esm",
      platform: "browser",
      write: false,
    });

    const payment = { $type: "Invoice", amount: "39.90", due: "2030-01-31" };
    const skus = [];
    const { contract } = await loadContract(shopWsdl);
    const implementation = {
      placeOrder({ line: [{ sku }] }) {
        skus.push(sku);
        if (sku === "none") throw new Error("Out of stock");
        return {
          id: 2n ** 53n + 1n,
          status: "accepted",
          payment,
          shippedAt: null,
        };
      },
      cancelOrder() {},
    };
    const shop = nodeHandler(
      contractEndpoint(contract, "ShopPort", implementation, {
        onError() {},
      }),
    );
    const server = createServer(async (request, response) => {
      if (request.url === "/shop") return shop(request, response);
      if (request.url === "/report")
        server.emit(
          "report",
          await json(request),
          request.headers["user-agent"],
        );
      const isScript = request.url === "/page.js";
      response.setHeader(
        "content-type",
        isScript ? "text/javascript" : "text/html",
      );
      // The client must need no eval.
      response.setHeader("content-security-policy", "default-src 'self'");
      response.end(
        isScript
          ? outputFiles[0].text
          : '<script type="module" src="/page.js"></script>',
      );
    });
    await once(server.listen(0, "127.0.0.1"), "listening");

    const url = `http://127.0.0.1:${server.address().port}/`;
    const browser = openChromium(url);
    try {
      const [report, agent] = await once(server, "report", {
        signal: AbortSignal.timeout(90_000),
      });
      expect(agent).toContain("Chrome");
      expect(report).toEqual({
        id: "bigint 9007199254740993",
        payment,
        isFault: true,
      });
      expect(skus).toEqual(["Ü-😀", "none"]);
    } finally {
      await browser.close();
      server.close().closeAllConnections();
    }
  });
});
