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

describeMono("our client against Mono's ASMX", () => {
  let mono;
  beforeAll(async () => {
    mono = await startMono({ sources: ["AsmxHost.cs", "Asmx.cs"] });
  });
  afterAll(() => mono?.stop());
  const caller =
    (service, port) =>
    async (...args) => {
      const path = `/${service}.asmx`;
      const target = { wsdl: `${path}?wsdl`, port, path };
      const reply = await mono.run("call", target, ...args);
      expect(reply.warnings).toEqual([]);
      return reply;
    };

  describe.each(["LiteralSoap", "LiteralSoap12"])("the port %s", (port) => {
    const call = caller("Literal", port);

    test("has an out parameter, and a header in both directions", async () => {
      const soapHeaders = { Ticket: { Value: "mine" } };
      const reply = await call("Divide", { a: 7, b: 2 }, { soapHeaders });
      expect(reply.value).toEqual({ DivideResult: 3, rest: 1 });
      expect(reply.soapHeaders.Ticket.Value).toBe("mine seen");
    });

    test("throws a fault", async () => {
      const soapHeaders = { Ticket: {} };
      await expect(
        call("Divide", { a: 1, b: 0 }, { soapHeaders }),
      ).rejects.toMatchObject({
        code: "SOAP_FAULT",
        reason: expect.stringContaining("No zero."),
      });
    });

    test("takes back the DataSet that it gave", async () => {
      const { value } = await call("Stock", {});
      const count = await call("Count", { set: value.StockResult });
      expect(count.value).toEqual({ CountResult: 2 });
    });
  });

  describe("rpc/encoded", () => {
    const call = caller("Encoded", "EncodedSoap");

    test("returns a jagged array", async () => {
      const rows = [["a", "b"], [], ["c"]];
      expect((await call("Rows", { rows })).value).toEqual({
        RowsResult: rows,
      });
    });

    test("returns a cycle", async () => {
      const link = { Name: "a", Next: { Name: "b" } };
      link.Next.Next = link;
      const { StepResult } = (await call("Step", { link })).value;
      expect([StepResult.Name, StepResult.Next.Name]).toEqual(["b", "a"]);
      expect(StepResult.Next.Next).toBe(StepResult);
    });
  });
});
