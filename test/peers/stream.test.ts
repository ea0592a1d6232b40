import { loadContract } from "../../src/contract/load.js";
import { closeClient } from "../../src/runtime/index.js";
import { contractClient } from "../../src/toolbox/run.js";
import { describeJava, startJava } from "../support/java.js";

const COUNT = 40_000;

describeJava("a stream from the JAX-WS RI", () => {
  let server;
  beforeAll(async () => {
    server = await startJava({ sources: "export" }, "export.ExportServer");
  });
  afterAll(() => server?.stop());

  async function connect(path, options = {}) {
    const { contract } = await loadContract(`${server.url}/${path}?wsdl`, {});
    // The reply is many times this limit, which holds for each item.
    const limits = { maxXmlBytes: 65_536 };
    return contractClient(contract, undefined, { limits, ...options });
  }

  test.each([
    ["text", "node:http", /^text\/xml/, {}],
    ["text", "fetch", /^text\/xml/, { fetch }],
    ["mtom", "node:http", /^multipart\/related/, {}],
  ])(
    "as %s over %s, rows come before the rest is written",
    async (path, _, type, options) => {
      const client = await connect(path, options);
      const rows = client.export.stream(COUNT, "row");
      let id = 0;
      for await (const row of rows) {
        if (id === 0) await client.resume(1);
        const text = `Zürich <東京> ${id}`;
        const marked = id % 2 ? { $type: "Marked", marked: true } : {};
        if (id % 101 === 0 || row.id !== id)
          expect(row).toEqual({ id, text, ...marked });
        id++;
      }
      const { value, http, warnings } = await rows.response;
      expect([id, value, warnings]).toEqual([
        COUNT,
        { row: [], total: COUNT },
        [],
      ]);
      expect(http.headers.get("content-type")).toMatch(type);
      expect(http.headers.get("transfer-encoding")).toBe("chunked");
      await closeClient(client);
    },
  );

  test("a list that fails half way does not pass for a whole one", async () => {
    const client = await connect("text");
    let count = 0;
    const loop = async () => {
      for await (const { id } of client.export.stream(-COUNT, "row"))
        count = id + 1;
    };
    const error = await loop().catch((it) => it);
    expect(count).toBeGreaterThan(COUNT / 4);
    expect(error.path).toBe(`page.row[${count}]`);
    await closeClient(client);
  });
});
