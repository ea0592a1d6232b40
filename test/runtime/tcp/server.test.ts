// A client of bytes, which shares no framing code with the product.
import { once } from "node:events";
import { setImmediate as turn } from "node:timers/promises";
import fc from "fast-check";
import { createMessage, parseXml } from "../../../src/runtime/index.js";
import { encodeService } from "../../../src/runtime/features/tcp/service-channel.js";
import { envelope, eventually } from "../attachments/vault.js";
import { bytesOf, encode } from "../fast-infoset/documents.js";
import { caller, dial, host } from "./kit.js";

const hex = (text) => Buffer.from(text, "hex");
const HELLO = hex("766e642e73756e2e77732e7463701010");
const framed = (head, payload) => {
  const size = [];
  let { length } = Buffer.from(payload);
  for (; length > 127; length >>= 7) size.push((length & 127) | 128);
  size.push(length);
  return Buffer.concat([hex(head), Buffer.from(size), Buffer.from(payload)]);
};
const NS = 'xmlns:c="http://servicechannel.tcp.transport.ws.xml.sun.com/"';
const service = (name, content = "") =>
  framed(
    "0000",
    `<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/"><s:Body><c:${name} ${NS}>${content}</c:${name}></s:Body></s:Envelope>`,
  );
const open = (url, type = "text/xml") =>
  service(
    "openChannel",
    `<targetWSURI>${url}</targetWSURI><negotiatedMimeTypes>image/png</negotiatedMimeTypes><negotiatedMimeTypes>${type}</negotiatedMimeTypes><negotiatedParams>SOAPAction</negotiatedParams><negotiatedParams>other</negotiatedParams><negotiatedParams>charset</negotiatedParams>`,
  );
const ECHO = envelope("<text>hi</text>");

function peer(url) {
  const socket = dial(url);
  const chunks = [];
  socket.on("data", (chunk) => chunks.push(chunk));
  const closed = new Promise((resolve) => socket.on("close", resolve));
  async function ask(bytes) {
    socket.write(bytes);
    await Promise.race([once(socket, "data"), closed]);
    return Buffer.concat(chunks.splice(0));
  }
  return { socket, ask, closed };
}

async function session(options?) {
  const { url, errors } = await host({}, options);
  const it = peer(url);
  expect(await it.ask(HELLO)).toEqual(hex("1010"));
  return { ...it, url, errors, opened: String(await it.ask(open(url))) };
}
const goesOn = async (url) =>
  expect(await caller(url).echo({ text: "hi" })).toEqual({ text: "hi" });

test("lists are filtered in the client's order, and frames index them", async () => {
  const { opened, ask, socket } = await session();
  expect(opened).toContain(
    "<channelId>1</channelId><negotiatedMimeTypes>text/xml</negotiatedMimeTypes><negotiatedParams>SOAPAction</negotiatedParams><negotiatedParams>charset</negotiatedParams></",
  );
  const chunks = Buffer.concat([
    framed("1101157574662d38", ECHO.slice(0, 9)),
    framed("12", ""),
    framed("12", ECHO.slice(9)),
    framed("13", ""),
  ]);
  for (const byte of chunks.subarray(0, -1)) {
    socket.write(Buffer.of(byte));
    await turn();
  }
  const reply = await ask(chunks.subarray(-1));
  expect(reply.toString("hex")).toMatch(/^100[12]/);
  expect(String(reply)).toContain("<text>hi</text>");
  expect(
    await ask(framed("1000", ECHO.replaceAll("v:box", "v:dropped"))),
  ).toEqual(hex("1500"));

  const close = service("closeChannel", "<channelId>1</channelId>");
  expect(String(await ask(close))).toContain("closeChannelResponse");
  expect(String(await ask(close))).toMatch(
    /ServiceChannelException.*<errorCode>UNKNOWN_CHANNEL_ID</,
  );
});

test("channel 0 answers Fast Infoset in kind, and bounds the channels", async () => {
  const { ask, url } = await session();
  const message = createMessage("1.1", [
    parseXml(`<c:initiateSession ${NS}/>`),
  ]);
  const reply = await ask(
    framed("0010", encodeService(message, "application/fastinfoset").body),
  );
  expect(reply.toString("hex")).toMatch(/^001.*e0000001/);
  expect(String(reply)).toContain("initiateSessionResponse");
  for (let id = 2; id <= 32; id++)
    expect(String(await ask(open(url)))).toContain(`<channelId>${id}<`);
  expect(String(await ask(open(url)))).toContain("TOO_MANY_OPEN_CHANNELS");
});

test.each([
  ["channel", "3000", /^34..11/],
  ["content", "1050", /^14..12/],
  ["parameter", "100150", /^14..13/],
])(
  "an unknown %s id gets an error frame, and the connection goes on",
  async (_, head, error) => {
    const { ask } = await session();
    expect((await ask(framed(head, ECHO))).toString("hex")).toMatch(error);
    expect(String(await ask(framed("1000", ECHO)))).toContain(
      "<text>hi</text>",
    );
  },
);

test.each([
  ["an endless integer", "ff".repeat(20), 0],
  ["too many parameters", "100ff7", 0],
  ["an oversized parameter", "10010ffffff7", 0],
  ["an oversized request on channel 0", `0000ffff7f${"20".repeat(70_000)}`, 0],
  ["a run of empty chunks", `110000${"1200".repeat(20)}`, 0],
  ["a frame type", "1600", 1],
  ["a lone chunk", "1200", 2],
  ["a missing chunk", "110000100000", 2],
  ["interleaving", "1100002300", 3],
  ["a null request", "1500", 4],
])("%s ends the connection with an error frame", async (_, bytes, subcode) => {
  const { ask, closed, url, errors } = await session();
  expect((await ask(hex(bytes))).toString("hex")).toMatch(
    new RegExp(`^.4..0${subcode}`),
  );
  await closed;
  await goesOn(url);
  expect(errors).toEqual([]);
});

test("a connection ends after the reply that makes its tables too heavy", async () => {
  const { ask, closed, url, socket } = await session();
  // A comment of 17 MiB that asks to be kept.
  const request = Buffer.concat([
    bytesOf("00 e2 4c 01100000"),
    Buffer.alloc(0x1100000 + 265, "x"),
    encode(ECHO).subarray(5),
  ]);
  for (const head of ["2000", "3000"]) {
    const opened = await ask(
      open(url, "application/vnd.sun.stateful.fastinfoset"),
    );
    expect(String(opened)).toContain("<channelId>");
    expect(String(await ask(framed(head, request)))).toMatch(/box.*text.*hi/s);
  }
  await eventually(() => socket.destroyed);
  await closed;
  await goesOn(url);
});

test("a frame of 2 GiB is refused by its head", async () => {
  const { ask } = await session();
  expect(String(await ask(hex("1000ffffffff07")))).toContain("maxXmlBytes");
});

test.each([
  [Buffer.from("GET /"), ""],
  [Buffer.concat([HELLO.subarray(0, 14), hex("2010")]), "1010"],
  [HELLO.subarray(0, 5), ""],
  [HELLO, "1010"],
])("a wrong, slow or idle caller is cut off (%#)", async (bytes, answer) => {
  const { url } = await host(
    {},
    { server: { headersTimeoutMs: 200, idleTimeoutMs: 200 } },
  );
  const { ask, closed } = peer(url);
  expect((await ask(bytes)).toString("hex")).toBe(answer);
  await closed;
});

test("a request that stalls gets a fault, and a cut one reaches no method", async () => {
  const { ask, closed } = await session({
    timeoutMs: 100,
    server: { headersTimeoutMs: 300 },
  });
  expect(String(await ask(framed("1100", ECHO)))).toContain("too slowly");
  await closed;

  let [seen, calls] = [0, 0];
  const features = [
    { name: "count", wireTap: () => (_, body) => (seen++, body) },
  ];
  const { socket } = await session({ features, invoker: () => calls++ });
  socket.end(framed("1100", ECHO));
  await eventually(() => seen === 2);
  expect(calls).toBe(0);
});

test("the server goes on after any damage to a session", async () => {
  const { url, errors } = await host();
  const whole = Buffer.concat([
    HELLO,
    open(url),
    framed("1100", ECHO),
    framed("13", ""),
  ]);
  const edits = fc.array(fc.tuple(fc.nat(whole.length - 1), fc.nat(255)), {
    minLength: 1,
    maxLength: 3,
  });
  for (const changes of fc.sample(edits, { seed: 9, numRuns: 150 })) {
    const bytes = Buffer.from(whole);
    for (const [at, byte] of changes) bytes[at] = byte;
    const { socket, closed } = peer(url);
    socket.end(bytes);
    await closed;
  }
  await goesOn(url);
  expect(errors).toEqual([]);
});
