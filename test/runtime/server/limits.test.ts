import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";
import { root, temporaryFolder } from "../../support/workspace.js";
import { envelope } from "../client/shop.js";
import { echo, head, post, rawSocket } from "./shop.js";

let child, url;
beforeAll(async () => {
  const outfile = join(temporaryFolder(), "server.mjs");
  const entryPoints = [join(root, "test/runtime/server/small-heap-server.ts")];
  buildSync({
    entryPoints,
    outfile,
    bundle: true,
    platform: "node",
    format: "esm",
  });
  child = spawn(process.execPath, ["--max-old-space-size=256", outfile], {
    stdio: ["pipe", "pipe", "inherit"],
  });
  url = String(await once(child.stdout, "data")).trim();
});
afterAll(() => child.kill());

async function expectReached(count) {
  expect((await post(url, echo("count"))).text).toContain(
    `reached ${count}, polluted 0`,
  );
}

const MiB = 2 ** 20;
/** Of legal size, and enough to fill the heap at 32 bytes for each. */
const fill = (piece) => piece.repeat((20 * MiB) / piece.length);
/** Just within `maxNodes`. */
const MOST = 990_000;
const times = (count, piece) =>
  Array.from({ length: count }, (_, n) => piece(n)).join("");
const inEcho = (content, attributes = "") =>
  envelope(`<t:echo${attributes}>${content}</t:echo>`);
const open = (content, attributes = "") =>
  inEcho(`<t:open${attributes}>${content}</t:open>`);
const shared = (content, rest) =>
  envelope(`<t:shared><a>${content}</a></t:shared>${rest}`);
const GZIP = { "content-encoding": "gzip" };
const bomb = () =>
  Buffer.concat(Array(1024).fill(gzipSync(Buffer.alloc(MiB, " "))));
async function* unsized() {
  for (let i = 0; i < 40; i++) yield Buffer.alloc(MiB, " ");
}

test.each([
  [
    "a DOCTYPE",
    () => `<!DOCTYPE a [<!ENTITY a "b">]>${echo("&a;")}`,
    500,
    "DOCTYPE",
  ],
  [
    "100,000 levels",
    () => inEcho("<t:e>".repeat(1e5) + "</t:e>".repeat(1e5)),
    500,
    "maxDepth",
  ],
  [
    "100,000 levels in a header",
    () => echo("", { header: "<a>".repeat(1e5) }),
    500,
    "maxDepth",
  ],
  [
    "too many attributes",
    () =>
      inEcho(
        "",
        times(1001, (n) => ` a${n}=""`),
      ),
    500,
    "maxAttributes",
  ],
  [
    "too many digits",
    () => inEcho(`<t:numbers>${"1".repeat(1e6)}</t:numbers>`),
    500,
    "numbers[0]",
  ],
  ["an oversized body", () => echo("a".repeat(33 * MiB)), 413, "maxXmlBytes"],
  ["an oversized body of no stated length", unsized, 413, "maxXmlBytes"],
  ["a gibibyte in gzip", bomb, 413, "maxXmlBytes", GZIP],
  ["cut gzip", () => gzipSync(echo()).subarray(0, -4), 400, "cut short", GZIP],
  ["XML that ends early", () => echo().slice(0, -3), 500, "Malformed XML"],
  [
    "a wrong content type",
    echo,
    415,
    "text/xml",
    { "content-type": "text/plain" },
  ],
  [
    "an unknown charset",
    echo,
    415,
    "encoding",
    { "content-type": "text/xml; charset=x" },
  ],
  [
    "__proto__ as the operation",
    () => envelope("<t:__proto__/>"),
    500,
    "No operation",
    { soapaction: "__proto__" },
  ],
  [
    "constructor as the operation",
    () => envelope("<constructor/>"),
    500,
    "No operation",
  ],
  [
    "__proto__ as a prefix",
    () => envelope("<__proto__:echo/>"),
    500,
    "not declared",
  ],
  [
    "millions of headers",
    () => echo("", { header: fill("<a/>") }),
    500,
    "maxTreeNodes",
  ],
  ["millions of unknown elements", () => inEcho(fill("<a/>")), 500, "maxNodes"],
  ["millions of objects", () => inEcho(fill("<t:e/>")), 500, "maxNodes"],
  ["millions of byte arrays", () => inEcho(fill("<t:data/>")), 500, "maxNodes"],
  [
    "millions of list items",
    () => inEcho(`<t:numbers>${fill("1 ")}</t:numbers>`),
    500,
    "maxNodes",
  ],
  ...Object.entries({
    "lists of bytes": () => "<t:codes>AA</t:codes>".repeat(MOST),
    "default lists": () => "<t:codes/>".repeat(MOST),
    "objects around bytes": () => "<t:boxed>AAAA</t:boxed>".repeat(MOST),
    "bytes in mixed content": () =>
      `<t:mixed>${"ab<t:data/>".repeat(MOST)}</t:mixed>`,
    "bytes in rounds": () => `<t:rounds>${"<t:data/>".repeat(MOST)}</t:rounds>`,
    "bytes beside a list of Dates": () =>
      `${"<t:data/>".repeat(MOST)}<t:dates>${"2026-01-01T00:00:00Z ".repeat(MOST)}</t:dates>`,
  }).map(([name, content]) => [
    `990,000 ${name}`,
    () => inEcho(content()),
    500,
    "maxNodes",
  ]),
  [
    "millions of wildcard elements",
    () => open(`<a>${fill("<b>c</b>")}</a>`),
    500,
    "maxTreeNodes",
  ],
  [
    "many namespaces around many trees",
    () =>
      open(
        "<a/>".repeat(5e4),
        times(999, (n) => ` xmlns:p${n}="urn:${n}"`),
      ),
    500,
    "maxTreeNodes",
  ],
  [
    "a long namespace around many trees",
    () => open("<a/>".repeat(1e4), ` xmlns:p="${"n".repeat(16_000)}"`),
    500,
    "maxTreeNodes",
  ],
  [
    "a name that fills the body",
    () => envelope(`<${fill("a")}/>`),
    500,
    "maxNameLength",
  ],
  [
    "a long text behind many references",
    () =>
      shared('<s href="#x"/>'.repeat(1e4), `<x id="x">${"a".repeat(MiB)}</x>`),
    500,
    "maxNodes",
  ],
  [
    "many ids, deep down",
    () =>
      shared(
        '<s href="#1"/>',
        "<a>".repeat(400) + times(3e5, (n) => `<b id="${n}"/>`),
      ),
    500,
    "maxTreeNodes",
  ],
])(
  "%s is refused, and the server goes on",
  async (_, body, status, reason, headers = {}) => {
    const reply = await post(url, body(), headers);
    expect([reply.status, reply.code, reply.reason]).toEqual([
      status,
      "Client",
      expect.stringContaining(reason),
    ]);
    expect(reply.text.length).toBeLessThan(2000);
    await expectReached(0);
  },
);

test("a wrong method is refused", async () => {
  expect((await fetch(url, { method: "PUT", body: echo() })).status).toBe(405);
  await expectReached(0);
});

test("a connection that ends early reaches nothing, even after a whole envelope", async () => {
  const { socket, received } = await rawSocket(url);
  socket.end(head(echo().length + 1) + echo());
  expect(await received).not.toContain("200");
  await expectReached(0);
});

test.each([
  [
    "__proto__ as an unknown name",
    () => inEcho('<__proto__ __proto__="a"><polluted/></__proto__>'),
  ],
  [
    "__proto__ in a tree",
    () => open('<__proto__:__proto__ xmlns:__proto__="urn:a" __proto__="a"/>'),
  ],
  ["wide text", () => echo(`€${fill("a")}`)],
  ["references", () => echo(fill("a&lt;"))],
  ["carriage returns", () => echo(fill("a\r"))],
  ["carriage returns in CDATA", () => echo(`<![CDATA[${fill("a\r")}]]>`)],
  ["tabs in an attribute", () => open(`<a b="${fill("a\t")}"/>`)],
  [
    "white space to collapse",
    () => inEcho(`<t:token>${fill("a\t")}</t:token>`),
  ],
  [
    "white space in base64",
    () => inEcho(`<t:data>${fill("A A A A ")}</t:data>`),
  ],
  [
    "900,000 unknown elements, deep down",
    () =>
      inEcho("<t:e>".repeat(400) + "<a/>".repeat(9e5) + "</t:e>".repeat(400)),
  ],
  ["990,000 DataHandlers", () => inEcho("<t:file>AAAA</t:file>".repeat(MOST))],
  ["990,000 byte arrays", () => inEcho("<t:data>AAAA</t:data>".repeat(MOST))],
  [
    "a near miss of a union's pattern",
    () =>
      inEcho("<t:either>Wolfeschlegelsteinhausen Bergerdorff-Smith</t:either>"),
  ],
  [
    "millions of subtags in a language",
    () => inEcho(`<t:either>${fill("a-")}a</t:either>`),
  ],
  [
    "millions of colons in a name",
    () => inEcho(`<t:either>${fill("a:")}</t:either>`),
  ],
  ["80,000 headers", () => echo("", { header: "<a/>".repeat(8e4) })],
])("%s: legal, and served", async (_, body) => {
  expect((await post(url, body())).status).toBe(200);
  await expectReached(1);
});

test("a part whose base64 text in a header is larger than the heap is served", async () => {
  const header =
    '<a><Include xmlns="http://www.w3.org/2004/08/xop/include" href="cid:p"/></a>';
  const root = `--b\r\nContent-Type: application/xop+xml; type="text/xml"\r\n\r\n${echo("", { header })}`;
  const body = Buffer.concat([
    Buffer.from(`${root}\r\n--b\r\nContent-ID: <p>\r\n\r\n`),
    Buffer.alloc(200 * MiB),
    Buffer.from("\r\n--b--\r\n"),
  ]);
  const type = 'multipart/related; type="application/xop+xml"; boundary=b';
  expect((await post(url, body, { "content-type": type })).status).toBe(200);
  await expectReached(1);
}, 60_000);
