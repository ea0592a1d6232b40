import { inspect } from "node:util";
import { fastInfoset } from "../../../src/runtime/fast-infoset.js";
import { FastInfosetWriter } from "../../../src/runtime/features/fast-infoset/writer.js";
import { parseXml } from "../../../src/runtime/index.js";
import { writeElement } from "../../../src/runtime/xml/tree.js";
import {
  echoed,
  envelope,
  platforms,
  reply,
  serve,
  shopClient,
} from "./shop.js";

const unfit = (text = "order-4711") =>
  envelope(
    `<t:echoed><t:text>${text}</t:text><t:count>1,5</t:count></t:echoed>`,
  );

async function failure(answer, options = {}, port = {}) {
  const { endpoint } = await serve(answer);
  return shopClient({ endpoint, ...options }, port)
    .echo.withResponse({ text: "" })
    .catch((error) => error);
}

describe.each(platforms)("on %s, an error holds a reply that", (_, create) => {
  test.each([
    ["has an invalid value", unfit(), "INVALID_MESSAGE"],
    ["is cut short", echoed().slice(0, -9), "MALFORMED_XML"],
    ["is no SOAP", "<html>Log in</html>", "HTTP_ERROR"],
    [
      "has an invalid header",
      echoed("hi", { header: "<t:Quota>x</t:Quota>" }),
      "INVALID_MESSAGE",
    ],
    [
      "repeats the request",
      envelope("<t:echo><t:text>hi</t:text></t:echo>"),
      "INVALID_MESSAGE",
    ],
  ])("%s", async (_, xml, code) => {
    const error = await failure(reply(xml), {}, { create });
    expect([error.code, error.reply]).toEqual([code, xml]);
  });
});

test("the reply is text, whatever its encoding or container", async () => {
  const xml = unfit("Å");
  const writer = new FastInfosetWriter();
  writeElement(writer, parseXml(xml));
  const chunks = [];
  const { body } = writer.toBytes();
  for await (const it of ArrayBuffer.isView(body) ? [body] : body)
    chunks.push(it);
  for (const [type, bytes] of [
    ["text/xml; charset=iso-8859-1", Buffer.from(xml, "latin1")],
    ["text/xml", Buffer.from(`\ufeff${xml}`, "utf16le")],
    [
      'multipart/related; boundary=b; type="text/xml"',
      `--b\r\nContent-Type: text/xml\r\n\r\n${xml}\r\n--b--\r\n`,
    ],
    ["application/fastinfoset", Buffer.concat(chunks)],
  ]) {
    const error = await failure(reply(bytes, 200, { "Content-Type": type }), {
      features: [fastInfoset()],
    });
    expect(error.reply).toBe(xml);
  }
});

test("the reply stays out of logs, and has no credentials", async () => {
  const error = await failure(reply(unfit("order-4711 hunter22")), {
    auth: { username: "ann", password: "hunter22" },
  });
  expect(error.reply).toContain("order-4711 ***");
  expect(JSON.stringify(error) + inspect(error)).not.toContain("order-4711");
});

test("a long reply is cut, and one beyond a limit leaves its start", async () => {
  const answer = reply(unfit("x".repeat(2_000_000)));
  const { reply: text } = await failure(answer);
  expect([text.length, text.at(-1)]).toEqual([1_048_576, "…"]);
  const error = await failure(answer, { limits: { maxXmlBytes: 100_000 } });
  expect(error.code).toBe("LIMIT_EXCEEDED");
  expect(error.reply).toMatch(/^<e:Envelope.*x…$/);
});

test("what onInvalidValue throws is a cause, beside the reply", async () => {
  const cause = new Error("no");
  const onInvalidValue = () => {
    throw cause;
  };
  const error = await failure(reply(unfit()), { onInvalidValue });
  expect([error.code, error.cause, error.reply]).toEqual([
    "CALL_FAILED",
    cause,
    unfit(),
  ]);
});
