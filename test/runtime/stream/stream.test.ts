import { once } from "node:events";
import { mkdtempSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Readable } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import { createGzip } from "node:zlib";
import {
  addressing,
  closeClient,
  logging,
  retry,
} from "../../../src/runtime/index.js";
import { wsSecurity } from "../../../src/runtime/security.js";
import { fakeClient, recording } from "../../../src/runtime/testing.js";
import { valuesOf } from "../../values/kit.js";
import { failure, serve } from "../client/shop.js";
import {
  clientOf,
  drain,
  END,
  envelope,
  FAULT,
  faultEnvelope,
  fed,
  numbers,
  row,
  rows,
  SCHEMA,
  start,
} from "./kit.js";

const PATH = "data.row";
const OPEN = `${start()}<data>`;
const CLOSE = `</data><total>3</total>${END}`;
const THREE = [OPEN + row(0), row(1), row(2), CLOSE];
const run = (chunks, options?, path = PATH) =>
  drain(fed(chunks, options).echo.stream({}, path));

const reasonsIn = (warnings) =>
  warnings
    .filter((it) => it.code === "NOT_STREAMED")
    .map((it) => it.message.split(" because ")[1]);

/** Whether the first item comes before the last chunk was read. If it does not, one warning must say why. */
async function isEarly(options, chunks = THREE) {
  const { echo, wire } = fed(chunks, options);
  const stream = echo.stream({}, PATH);
  const first = await stream.next();
  const early = wire.read < chunks.length;
  const { items, error } = await drain(stream);
  expect(error).toBeUndefined();
  expect(numbers([first.value, ...items])).toEqual([0, 1, 2]);
  const { value, warnings } = await stream.response;
  expect(value.data).toEqual({ row: [] });
  expect(reasonsIn(warnings)).toHaveLength(early ? 0 : 1);
  return early;
}

describe.each([
  ["node:http", {}],
  ["fetch", { fetch }],
])("over %s", (_, transport) => {
  async function connect(options = {}, headers = {}) {
    let opened;
    const answering = new Promise((resolve) => (opened = resolve));
    const server = await serve((response) => {
      response.writeHead(200, { "Content-Type": "text/xml", ...headers });
      opened(response);
    });
    const { endpoint } = server;
    const client = clientOf({ endpoint, ...transport, ...options });
    const stream = client.echo.stream({}, PATH);
    return { ...server, client, stream, response: await answering };
  }

  test("gives each item when its end tag has arrived, and then the rest", async () => {
    const { stream, response } = await connect({}, { "X-Job": "7" });
    response.write(`${start("<h>1</h>")}<data>`);
    for (const n of [0, 1]) {
      response.write(row(n));
      expect((await stream.next()).value).toEqual({ n });
    }
    response.end(CLOSE);
    expect(await drain(stream)).toEqual({ items: [] });
    const { value, http, soapHeaders } = await stream.response;
    expect(value).toEqual({ data: { row: [] }, total: 3 });
    expect([http.status, http.headers.get("x-job")]).toEqual([200, "7"]);
    expect(soapHeaders.$any[0].localName).toBe("h");
  });

  test("inflates gzip as it arrives", async () => {
    const { stream, response } = await connect(
      {},
      { "Content-Encoding": "gzip" },
    );
    const gzip = createGzip();
    gzip.pipe(response);
    gzip.write(OPEN + row(0));
    gzip.flush();
    expect((await stream.next()).value).toEqual({ n: 0 });
    gzip.end(rows(20_000) + CLOSE);
    expect((await drain(stream)).items).toHaveLength(20_000);
  });

  test("holds the server back while the loop is busy, and closes when it is left", async () => {
    const { stream, response } = await connect();
    const block = rows(10_000);
    let sent = 0;
    function* reply() {
      yield OPEN;
      for (; sent < 2e8; sent += block.length) yield block;
    }
    Readable.from(reply()).pipe(response);
    for await (const { n } of stream) {
      expect(n).toBe(0);
      for (let before = -1; before < sent; await sleep(100)) before = sent;
      break;
    }
    expect(sent).toBeLessThan(5e7);
    await once(response, "close");
    expect((await failure(stream.response)).code).toBe("ABORTED");
  });

  test("a connection that breaks throws with the item's index", async () => {
    const { stream, response } = await connect();
    response.write(`${OPEN}${rows(2)}<row><n>`);
    await stream.next();
    await stream.next();
    response.destroy();
    expect((await drain(stream)).error).toMatchObject({
      code: "CONNECTION_FAILED",
      path: "root.data.row[2]",
      operation: "echo",
    });
  });

  test("timeoutMs counts the server's silence, and not the loop's work", async () => {
    const { stream, response } = await connect({ timeoutMs: 1000 });
    response.write(OPEN + row(0));
    await stream.next();
    response.write(row(1));
    await sleep(1200);
    const { items, error } = await drain(stream);
    expect([numbers(items), error.code]).toEqual([[1], "TIMEOUT"]);
  });

  test("closing the client ends a loop that waits", async () => {
    const { stream, response, client } = await connect();
    response.write(OPEN + row(0));
    await stream.next();
    const waiting = drain(stream);
    await Promise.all([closeClient(client), once(response, "close")]);
    expect((await waiting).error.code).toBe("CLIENT_CLOSED");
  });
});

describe("a failure throws from the loop, after the items before it", () => {
  test.each([
    ["a bad value", `${row("x")}${row(3)}${CLOSE}`, "INVALID_MESSAGE", "[2].n"],
    ["a wrong end tag", `<row><n>2</m></row>${CLOSE}`, "MALFORMED_XML", "[2]"],
    ["a cut within an item", "<row><n>2", "MALFORMED_XML", "[2]"],
    [
      "a cut after an item named Fault",
      '<u:Body xmlns:u="urn:u"><u:Fault ></u:Fault>',
      "MALFORMED_XML",
      "[2]",
    ],
    ["a cut between items", "", "MALFORMED_XML", "[2]"],
    [
      "an item that is too deep",
      `${"<row>".repeat(600)}${"</row>".repeat(600)}`,
      "LIMIT_EXCEEDED",
      "[2]",
    ],
  ])("%s", async (_, tail, code, path) => {
    const { items, error } = await run([OPEN + rows(2) + tail]);
    expect(numbers(items)).toEqual([0, 1]);
    expect(error).toMatchObject({ code, path: `root.data.row${path}` });
    expect(error.message).not.toMatch(/column/);
  });

  test.each([
    ["in place of an item", `${FAULT}</s:Body></s:Envelope>`],
    ["after the payload", `</data></t:root>${FAULT}</s:Body></s:Envelope>`],
    ["in a second envelope", `<row><n><?xml version="1.0"?>${faultEnvelope}`],
  ])("a fault %s", async (_, tail) => {
    const { items, error } = await run([OPEN + rows(2), tail]);
    expect(numbers(items)).toEqual([0, 1]);
    expect(error).toMatchObject({
      code: "SOAP_FAULT",
      reason: "Out of cursors",
    });
  });

  test.each([200, 500])("a fault with the status %d", async (status) => {
    const { error } = await run([faultEnvelope], { status });
    expect(error.code).toBe("SOAP_FAULT");
  });

  test.each([
    [[envelope(`<data>${rows(2)}</data>`)], { status: 500 }],
    [["<html><body>Log in<br></body></html>"], {}],
  ])("a reply that is no answer gives no item", async (chunks, options) => {
    const { items, error } = await run(chunks, options);
    expect([items, error.code]).toEqual([[], "HTTP_ERROR"]);
  });

  test("a header that nobody understands gives no item", async () => {
    const header = '<h s:mustUnderstand="1"/>';
    const { echo, wire } = fed([`${start(header)}<data>${row(0)}`, CLOSE]);
    const { items, error } = await drain(echo.stream({}, PATH));
    expect([items, error.code]).toEqual([[], "NOT_UNDERSTOOD"]);
    await sleep(0);
    expect(wire).toMatchObject({ read: 1, closed: 1 });
  });

  test("a wrong path names those that exist, and sends nothing", async () => {
    const { echo, wire } = fed(THREE);
    const stream = echo.stream({}, "data.rows");
    const { error } = await drain(stream);
    expect(error.code).toBe("INVALID_OPTION");
    expect(error.message).toContain(
      "keyed, a.b, words, data.row, shapes.$items",
    );
    expect(await failure(stream.response)).toBe(error);
    expect(wire.requests).toBe(0);
  });

  test("a signal ends the loop, even with items at hand", async () => {
    const controller = new AbortController();
    const { echo } = fed([OPEN + rows(5), CLOSE]);
    const stream = echo.stream({}, PATH, { signal: controller.signal });
    await stream.next();
    controller.abort();
    const { items, error } = await drain(stream);
    expect([items, error.code]).toEqual([[], "ABORTED"]);
  });

  test("awaiting the response with no loop says so", async () => {
    const stream = fed(THREE).echo.stream({}, PATH, { timeoutMs: 200 });
    expect((await failure(stream.response)).message).toMatch(/lay unread/);
  });
});

describe("limits and warnings", () => {
  const limits = { maxXmlBytes: 400, maxNodes: 12 };
  const long = `<row><text>${"x".repeat(400)}</text></row>`;

  test("hold for each item, and not for their sum", async () => {
    const spaced = rows(500).replaceAll("<row>", "\n  <row>");
    const { items, error } = await run([OPEN + spaced + CLOSE], { limits });
    expect([items.length, error]).toEqual([500, undefined]);
  });

  test.each([
    [
      "a large item",
      [rows(2) + long + CLOSE],
      /row\[2\]: The size of one item/,
    ],
    ["an endless item", [rows(2), "<row>", ...long], /size of one item/],
    ["an item of many nodes", [`${rows(2)}<row>${rows(9)}</row>`], /maxNodes/],
    ["a large rest", [rows(2), ...Array(50).fill("<x>1</x>")], /not streamed/],
  ])("refuse %s", async (_, chunks, message) => {
    const { items, error } = await run([OPEN, ...chunks], { limits });
    expect([items.length, error.code]).toEqual([2, "LIMIT_EXCEEDED"]);
    expect(error.message).toMatch(message);
  });

  const process = (request, next) => next(request);
  const audit = { name: "audit", tubes: () => ({ logging: { process } }) };
  const signed = `${start("<SignatureValue/><SignatureValue>a</SignatureValue>")}<data>`;
  test.each([
    ["validate is on", { validate: true }, OPEN],
    ["onRawReply is set", { onRawReply() {} }, OPEN],
    ["a tube may read the body", { tubes: [{ process }] }, OPEN],
    ["a handler may read the body", { handlers: [{ close() {} }] }, OPEN],
    ["the feature audit needs", { features: [audit] }, OPEN],
    ["the headers hold a signature", {}, signed + row(0)],
    ["the XML shares objects", {}, `${OPEN}<row id="r"/>`],
    ["an element's name does not", {}, `${start()}<pairs><k/>`, "pairs.$items"],
  ])(
    "a reply that is held says, in a warning and at its limit, that %s",
    async (reason, options, head, path = PATH) => {
      const warnings = [];
      const onWarning = (it) => warnings.push(it);
      const all = { limits: { maxXmlBytes: 400 }, onWarning, ...options };
      const { error } = await run([head, rows(50)], all, path);
      expect(error.message).toContain(`It is read whole because ${reason}`);
      expect(warnings).toEqual([
        {
          code: "NOT_STREAMED",
          path: `root.${path}`,
          message: expect.stringContaining(reason),
        },
      ]);
    },
  );

  test("an array that is absent gives no warning", async () => {
    const stream = fed([envelope("<total>0</total>")]).echo.stream({}, PATH);
    expect(await drain(stream)).toEqual({ items: [] });
    expect((await stream.response).warnings).toEqual([]);
  });

  test("warnings stay bounded, and a repair is reported once", async () => {
    const block = "<row><text>a & b&#x1B;</text><odd/></row>".repeat(100);
    const stream = fed([OPEN, ...Array(30).fill(block), CLOSE]).echo.stream(
      {},
      PATH,
    );
    const { items } = await drain(stream);
    expect(items).toEqual(Array(3000).fill({ text: "a & b\x1b" }));
    const codes = (await stream.response).warnings.map((it) => it.code);
    expect(codes.length).toBeLessThan(1010);
    expect(codes.filter((it) => it !== "UNKNOWN_ELEMENT").sort()).toEqual([
      "FORBIDDEN_CHARACTER",
      "REPLY_REPAIRED",
      "TOO_MANY_WARNINGS",
    ]);
  });
});

describe("what needs the whole reply", () => {
  const pass = (request, next) => next(request);
  const usernameToken = { username: "a", password: "b" };

  test.each([
    ["nothing", {}, true],
    ["a tube", { tubes: [{ process: pass }] }, false],
    [
      "a headersOnly tube",
      { tubes: [{ process: pass, headersOnly: true }] },
      true,
    ],
    [
      "a handler",
      { handlers: [{ handleMessage: (it) => void it.payload() }] },
      false,
    ],
    [
      "a headersOnly handler",
      { handlers: [{ close() {}, headersOnly: true }] },
      true,
    ],
    ["onRawReply", { onRawReply() {} }, false],
    ["validate", { validate: true }, false],
    [
      "the usual features",
      {
        features: [
          retry(),
          addressing(),
          logging({ log() {} }),
          wsSecurity({ usernameToken }),
        ],
      },
      true,
    ],
  ])("%s", async (_, options, early) => {
    expect(await isEarly(options)).toBe(early);
  });

  test("an ancestor's tag that would be costly to read for each batch", async () => {
    const head = `${start()}<data${" ".repeat(20_000)}>${row(0)}`;
    expect(await isEarly({}, [head, ...THREE.slice(1)])).toBe(false);
  });

  test("a signature", async () => {
    const head = `${start("<SignatureValue>a</SignatureValue>")}<data>${row(0)}`;
    expect(await isEarly({}, [head, ...THREE.slice(1)])).toBe(false);
  });

  test("a headersOnly handler that reads the body is told", async () => {
    const handleMessage = (it) => void it.payload();
    const { items, error } = await run(THREE, {
      handlers: [{ handleMessage, headersOnly: true }],
    });
    expect(items).toEqual([]);
    expect(error.message).toMatch(/Remove headersOnly/);
  });

  test("items wait from the first shared object on", async () => {
    const shared = '<row id="r"><n>2</n></row>';
    const chunks = [
      OPEN + rows(2) + shared,
      '<row href="#r"/>',
      row("1.0"),
      CLOSE,
    ];
    const { echo, wire } = fed(chunks);
    const stream = echo.stream({}, PATH);
    const [items, read] = [[], []];
    for await (const item of stream) read[items.push(item) - 1] = wire.read;
    expect(numbers(items)).toEqual([0, 1, 2, 2, 1]);
    expect(items[3]).toBe(items[2]);
    expect(read).toEqual([1, 1, 4, 4, 4]);
    const { warnings } = await stream.response;
    expect(warnings.map((it) => it.path)).toEqual([
      "root.data.row",
      "root.data.row[4].n",
    ]);
  });

  test("a reference to an item that was given is an error", async () => {
    const keyed = (n) => `<keyed id="k${n}"><n>${n}</n></keyed>`;
    const xml = envelope(`${keyed(0)}${keyed(1)}<keyed href="#k1"/>`);
    const { items, error } = await run([xml], {}, "keyed");
    expect(numbers(items)).toEqual([0, 1]);
    expect(error.message).toMatch(/^root.keyed\[2\]: .* without stream/);
  });

  describe("MTOM", () => {
    const type = 'multipart/related; boundary=b; type="application/xop+xml"';
    const ROOT =
      '--b\r\nContent-Type: application/xop+xml; type="text/xml"\r\n\r\n';

    test("a reply that is only wrapped streams", async () => {
      expect(await isEarly({ type }, [ROOT, ...THREE, "\r\n--b--"])).toBe(true);
    });

    test("an item that includes a part waits for it", async () => {
      const include = `<row><file><Include xmlns="http://www.w3.org/2004/08/xop/include" href="cid:a"/></file></row>`;
      const part = "\r\n--b\r\nContent-ID: <a>\r\n\r\nhi\r\n--b--";
      const chunks = [ROOT, OPEN + row(0), include, row(2), CLOSE, part];
      const warnings = [];
      const onWarning = (it) => warnings.push(it);
      const { items, error } = await run(chunks, { type, onWarning });
      expect(error).toBeUndefined();
      expect([...items[1].file]).toEqual([104, 105]);
      expect(numbers(items)).toEqual([0, undefined, 2]);
      expect(reasonsIn(warnings)).toEqual(["an item has an attachment"]);
    });
  });
});

describe("around a stream", () => {
  const reset = Object.assign(new Error("reset"), { code: "ECONNRESET" });
  const breaking = (after) =>
    function* (wire) {
      if (wire.requests > 1) return yield* THREE;
      yield after;
      throw reset;
    };
  const features = [retry({ idempotent: true, delayMs: 0 })];

  test("retry tries again before the first item, and never after it", async () => {
    const before = await run(breaking(`${OPEN}<row>`), { features });
    expect(numbers(before.items)).toEqual([0, 1, 2]);
    const { items, error } = await run(breaking(THREE[0]), { features });
    expect([numbers(items), error.code]).toEqual([[0], "CONNECTION_FAILED"]);
  });

  test("so may an interceptor", async () => {
    const interceptors = [(call, next) => next(call).catch(() => next(call))];
    const before = await run(breaking(OPEN), { interceptors });
    expect(numbers(before.items)).toEqual([0, 1, 2]);
    const { items, error } = await run(breaking(THREE[0]), { interceptors });
    expect([numbers(items), error.code]).toEqual([[0], "MESSAGE_CONSUMED"]);
  });

  test("an interceptor stands around the whole loop", async () => {
    const log = [];
    async function interceptor(call, next) {
      const result = await next(call);
      log.push(call.streamed, result.value);
      return result;
    }
    const { echo } = fed(THREE, { interceptors: [interceptor] });
    for await (const { n } of echo.stream({}, PATH)) log.push(n);
    expect(log).toEqual([0, 1, 2, true, { data: { row: [] }, total: 3 }]);
  });

  test("an interceptor's own answer is streamed, unless items were given", async () => {
    const value = { data: { row: [{ n: 9 }] } };
    const interceptors = [(call, next) => next(call).catch(() => ({ value }))];
    const before = await run(breaking(OPEN), { interceptors });
    expect(before).toEqual({ items: [{ n: 9 }] });
    expect(value.data.row).toHaveLength(1);
    const { items, error } = await run(breaking(THREE[0]), { interceptors });
    expect([numbers(items), error.code]).toEqual([[0], "CONNECTION_FAILED"]);
  });

  test("a call's signal and timeoutMs hold for an interceptor's own answer", async () => {
    const value = { data: { row: [{ n: 0 }, { n: 1 }] } };
    const { echo } = fed([], { interceptors: [async () => ({ value })] });
    const controller = new AbortController();
    const stream = echo.stream({}, PATH, { signal: controller.signal });
    await stream.next();
    controller.abort();
    const { items, error } = await drain(stream);
    expect([items, error?.code]).toEqual([[], "ABORTED"]);
    const unread = echo.stream({}, PATH, { timeoutMs: 20 });
    expect((await failure(unread.response)).message).toMatch(/for 20 ms/);
  });

  test("the loop can make calls under maxConcurrentCalls", async () => {
    const { echo } = fed(THREE, { maxConcurrentCalls: 1 });
    const totals = [];
    for await (const { n } of echo.stream({}, PATH))
      totals.push(n + (await echo({})).total);
    expect(totals).toEqual([3, 4, 5]);
  });

  test("a recording and a fake client give the same items", async () => {
    const file = join(mkdtempSync(join(tmpdir(), "stream-")), "tape.json");
    const taped = (mode) => ({ features: [recording({ file, mode })] });
    const wanted = { items: [{ n: 0 }, { n: 1 }, { n: 2 }] };
    expect(await run(THREE, taped("record"))).toEqual(wanted);
    expect(await run([], taped("replay"))).toEqual(wanted);
    const fake = fakeClient(clientOf, {
      echo: () => ({ data: { row: wanted.items } }),
    });
    const stream = fake.echo.stream({}, PATH);
    expect(await drain(stream)).toEqual(wanted);
    expect((await stream.response).warnings).toEqual([]);
  });
});

describe("a document", () => {
  const OPEN = '<t:root xmlns:t="urn:t"><data>';
  let root;
  beforeAll(async () => ({ root } = (await valuesOf(SCHEMA)).elements));

  test("leaving the loop closes the source", async () => {
    const source = Readable.from(
      [OPEN + row(0), row(1)].map((it) => Buffer.from(it)),
    );
    for await (const { n } of root.stream(source, PATH)) if (n === 0) break;
    await sleep(0);
    expect(source.destroyed).toBe(true);
  });

  test("a source may fill the same buffer again", async () => {
    const bytes = Buffer.from(`${OPEN}${rows(3)}</data></t:root>`);
    async function* source() {
      const buffer = Buffer.alloc(7);
      for (let at = 0; at < bytes.length; at += 7)
        yield buffer.subarray(0, bytes.copy(buffer, 0, at));
    }
    for (const validate of [false, true]) {
      const warnings = [];
      const options = { validate, onWarning: (it) => warnings.push(it) };
      const { items } = await drain(root.stream(source(), PATH, options));
      expect(numbers(items)).toEqual([0, 1, 2]);
      expect(reasonsIn(warnings)).toEqual(validate ? ["validate is on"] : []);
    }
  });

  test.each([
    [Buffer.from(OPEN + rows(2)), /row\[2\]: The document is cut short/],
    [Buffer.from("<other/>"), /expected .*root, but found other/],
    [Readable.from(["text"]), /with no encoding set/],
    ["<t:root/>", /expected bytes/],
  ])("what cannot be read throws from the loop", async (source, message) => {
    expect((await drain(root.stream(source, PATH))).error.message).toMatch(
      message,
    );
  });
});
