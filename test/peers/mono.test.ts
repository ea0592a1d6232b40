import { describeMono, ordersHost, startMono } from "../support/mono.js";

describeMono("our client against Mono's WCF", () => {
  let mono;
  beforeAll(async () => {
    mono = await startMono({ sources: ordersHost("TextHost.cs") });
  });
  afterAll(() => mono?.stop());

  describe.each(["Basic", "Ws"])("the port %s", (port) => {
    const target = { wsdl: "fixtures/wcf/orders.wsdl", port, path: `/${port}` };
    const call = (...args) => mono.run("call", target, ...args);

    test("returns a data contract whole", async () => {
      const order = {
        Amount: "12345678901234567.890",
        Id: 2n ** 63n - 1n,
        Note: "<ü> & 😀",
        Placed: "2024-02-29T12:30:00.123Z",
        Scan: new Uint8Array([0, 255, 1]),
      };
      const { value, warnings } = await call("Echo", { order });
      expect(warnings).toEqual([]);
      const { Scan, ...rest } = value.EchoResult;
      expect({ ...rest, Scan: Uint8Array.from(Scan) }).toEqual(order);
    });

    test("returns nil", async () => {
      const { value } = await call("Echo", { order: null });
      expect(value).toEqual({ EchoResult: null });
    });

    test("throws a typed fault", async () => {
      await expect(call("Refuse", { code: 7 })).rejects.toMatchObject({
        name: "RefusalFault",
        reason: "Refused.",
        detail: { Code: 7 },
      });
    });

    test("takes a one-way call", async () => {
      const reply = await call("Notify", { note: "hello" });
      expect(reply).toMatchObject({ value: undefined, warnings: [] });
    });
  });
});
