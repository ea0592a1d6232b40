import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { constants, deflateRawSync, gzipSync } from "node:zlib";
import { addressing, retry } from "../../../src/runtime/index.js";
import { serve } from "../client/shop.js";
import { clientOf, drain, envelope, faultEnvelope, fed } from "./kit.js";

const event = (total, header = "") =>
  `<?xml version="1.0"?>${envelope(`<total>${total}</total>`, header)}`;
const totals = (results) => results.map((it) => it.value.total);
const run = (chunks, options?) => drain(fed(chunks, options).echo.replies({}));

test.each([
  ["node:http", {}],
  ["fetch", { fetch }],
])(
  "over %s, each envelope comes with its end tag, and leaving closes",
  async (_, transport) => {
    let response;
    const { endpoint, requests } = await serve((it) => {
      response = it.writeHead(200, { "Content-Type": "text/xml" });
      response.write(event(0));
    });
    const { echo } = clientOf({
      endpoint,
      maxConcurrentCalls: 1,
      ...transport,
    });
    let count = 0;
    for await (const { value, http } of echo.replies({})) {
      expect([value.total, http.status]).toEqual([count, 200]);
      if (++count === 3) break;
      response.write(event(count));
    }
    await once(response, "close");
    expect([count, requests.length]).toEqual([3, 1]);
  },
);

test.each([
  ["utf-8", "utf8"],
  ["utf-16le", "utf16le"],
])(
  "a series in %s is the same in chunks of any size",
  async (charset, encoding) => {
    const bytes = Buffer.from(
      `\ufeff${event(0)}${event(1)}\r\n\ufeff${event(2)}\n`,
      encoding,
    );
    for (const size of [1, 7, bytes.length]) {
      const chunks = [];
      for (let at = 0; at < bytes.length; at += size)
        chunks.push(bytes.subarray(at, at + size));
      const { items, error } = await run(chunks, {
        type: `text/xml; charset=${charset}`,
      });
      expect([totals(items), error]).toEqual([[0, 1, 2], undefined]);
    }
  },
);

test.each(["identity", "gzip"])(
  "envelopes in %s that arrive while the loop is busy are given before a break",
  async (encoding) => {
    const open = { finishFlush: constants.Z_SYNC_FLUSH };
    const bytes = (text, compress) =>
      encoding === "gzip" ? compress(text, open) : text;
    let response;
    const { endpoint } = await serve((it) => {
      response = it.writeHead(200, {
        "Content-Type": "text/xml",
        "Content-Encoding": encoding,
      });
      response.write(bytes(event(0), gzipSync));
    });
    const replies = clientOf({ endpoint }).echo.replies({});
    await replies.next();
    // The second is larger than a decoder holds for its reader.
    for (const text of [event(1), " ".repeat(200_000) + event(2), event(3)])
      response.write(bytes(text, deflateRawSync));
    response.socket.end();
    await sleep(100);
    const { items, error } = await drain(replies);
    expect([totals(items), error.code]).toEqual([
      [1, 2, 3],
      "CONNECTION_FAILED",
    ]);
  },
);

test("comments may stand between the envelopes and after them", async () => {
  const comment = "\n<!-- node <7> -->";
  const { items, error } = await run([
    event(0),
    comment,
    event(1).slice(21),
    comment,
    comment,
  ]);
  expect([totals(items), error]).toEqual([[0, 1], undefined]);
});

test("each has its own warnings and headers, and passes the handlers", async () => {
  const seen = [];
  const handleMessage = (it) =>
    void (it.outbound || seen.push(it.payload()[0].localName));
  const { items } = await run([event("1.0"), event(2, "<h/>")], {
    handlers: [{ handleMessage }],
  });
  expect(items.map((it) => it.warnings.length)).toEqual([1, 0]);
  expect(items.map((it) => it.soapHeaders.$any?.length)).toEqual([
    undefined,
    1,
  ]);
  expect(seen).toEqual(["root", "root"]);
});

test("each must answer the request that was sent", async () => {
  const { endpoint } = await serve((response, { body }) => {
    const relatesTo = (id) =>
      `<RelatesTo xmlns="http://www.w3.org/2005/08/addressing">${id}</RelatesTo>`;
    const own = relatesTo(/MessageID[^>]*>([^<]+)/.exec(body)[1]);
    response.end(
      event(0, own) + event(1, own) + event(2, relatesTo("urn:other")),
    );
  });
  const { echo } = clientOf({ endpoint, features: [addressing()] });
  const { items, error } = await drain(echo.replies({}));
  expect(totals(items)).toEqual([0, 1]);
  expect(error.message).toMatch(/answers another request/);
});

test.each([
  ["a fault", faultEnvelope, "SOAP_FAULT"],
  [
    "a mandatory header",
    event(1, '<h s:mustUnderstand="1"/>'),
    "NOT_UNDERSTOOD",
  ],
  ["a bad value", event("x"), "INVALID_MESSAGE"],
  ["a cut", event(1).slice(0, -9), "MALFORMED_XML"],
  ["text", "Internal error", "MALFORMED_XML"],
  ["an envelope that is too large", event(" ".repeat(999)), "LIMIT_EXCEEDED"],
])(
  "%s throws from the loop, and is not tried again",
  async (_, second, code) => {
    const features = [
      retry({ idempotent: true, delayMs: 0, when: () => true }),
    ];
    const { echo, wire } = fed([event(0), second], {
      features,
      limits: { maxXmlBytes: 999 },
    });
    const { items, error } = await drain(echo.replies({}));
    expect([totals(items), error.code, wire.requests]).toEqual([[0], code, 1]);
  },
);

test("a first reply that fails is tried again", async () => {
  const features = [retry({ delayMs: 0, when: () => true })];
  const chunks = (wire) =>
    wire.requests > 1 ? [event(0), event(1)] : [faultEnvelope];
  expect(totals((await run(chunks, { features })).items)).toEqual([0, 1]);
});

test("a multipart is a series of one", async () => {
  const type = "multipart/related; boundary=b";
  const { items, error } = await run([`--b\r\n\r\n${event(5)}\r\n--b--`], {
    type,
  });
  expect([totals(items), error]).toEqual([[5], undefined]);
});
