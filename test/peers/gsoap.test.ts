import { join } from "node:path";
import { loadContract } from "../../src/contract/load.js";
import { closeClient, SoapFault } from "../../src/runtime/index.js";
import { publish } from "../../src/runtime/node.js";
import { contractClient, contractEndpoint } from "../../src/toolbox/run.js";
import { buildGsoap, describeGsoap, startGsoap } from "../support/gsoap.js";
import { root, shopWsdl, succeed } from "../support/workspace.js";

describeGsoap("gSOAP, with its strict checks", () => {
  let program, contract;
  beforeAll(async () => {
    ({ contract } = await loadContract(shopWsdl));
    program = await buildGsoap({
      wsdl: shopWsdl,
      source: join(root, "test/peers/gsoap/shop.cpp"),
      stubs: ["soapClient.cpp", "soapServer.cpp"],
    });
  }, 180_000);

  describe("serves our client", () => {
    let server, shop;
    beforeAll(async () => {
      server = await startGsoap(program, "serve");
      shop = contractClient(contract, undefined, {
        endpoint: server.url,
        validate: true,
      });
    });
    afterAll(async () => {
      await closeClient(shop);
      await server.close();
    });
    const soapHeaders = { account: "Zoë & 📚" };
    const order = (quantity) => ({
      line: [
        { sku: "a", quantity: 1 },
        { sku: "歯車 <1>", quantity, gift: true },
      ],
      delivery: { locker: 2 },
    });

    test("a reply with a derived type, a nil and headers", async () => {
      const response = await shop.placeOrder.withResponse(order(1), {
        soapHeaders,
      });
      expect(response.value).toEqual({
        id: 9007199254740995n,
        status: "shipped",
        payment: {
          $type: "Card",
          amount: "0.10000000000000000001",
          lastDigits: "Zoë & 📚|歯車 <1>|gift",
        },
        shippedAt: null,
      });
      expect(response.soapHeaders).toEqual({ callsLeft: 2 });
      expect(response.warnings).toEqual([]);
    });

    test("a declared fault and an undeclared one", async () => {
      await expect(
        shop.placeOrder(order(6), { soapHeaders }),
      ).rejects.toMatchObject({
        name: "OutOfStockFault",
        message: "Too few are left.",
        detail: { sku: "歯車 <1>", available: 5 },
      });
      await expect(shop.placeOrder(order(1))).rejects.toMatchObject({
        name: "SoapFault",
        message: "Who <are> you?",
      });
    });

    test("a one-way call", async () => {
      await expect(
        shop.cancelOrder({ id: 1n, reason: null }),
      ).resolves.toBeUndefined();
    });
  });

  test("calls our endpoint", async () => {
    const orders = [];
    let cancel;
    const cancelled = new Promise((resolve) => (cancel = resolve));
    const endpoint = contractEndpoint(contract, undefined, {
      placeOrder(order, context) {
        orders.push([order, context.soapHeaders]);
        const [{ sku, quantity }] = order.line;
        if (quantity === 0) throw new SoapFault("Order <some>.");
        if (quantity > 5) {
          const detail = { sku, available: 5 };
          const fault = new SoapFault("Too few:", { detail });
          throw Object.assign(fault, { name: "OutOfStockFault" });
        }
        context.responseSoapHeaders.callsLeft = quantity;
        return {
          id: 9007199254740993n,
          status: "accepted",
          payment: { $type: "Invoice", amount: "1.50", due: "2030-01-02" },
          shippedAt: quantity === 1 ? null : "1970-01-01T01:01:00+01:00",
        };
      },
      cancelOrder: cancel,
    });
    const server = await publish("http://127.0.0.1:0/shop", endpoint);
    try {
      const printed = await succeed(program, ["call", String(server.url)]);
      expect(printed.trim().split("\n")).toEqual([
        "9007199254740993 accepted 1.50 2030-01-02 -1 1",
        "9007199254740993 accepted 1.50 2030-01-02 60 2",
        "fault Too few: 歯車 5",
        "fault Order <some>.",
        "cancelled 202",
      ]);
      expect(await cancelled).toEqual({ id: 9007199254740993n, reason: null });
    } finally {
      await server.close();
    }
    expect(orders[0]).toEqual([
      {
        line: [{ sku: "歯車", quantity: 1, gift: true }],
        delivery: { address: "Große Straße <1>" },
      },
      { account: "Zoë & 📚" },
    ]);
  });
});
