import fc from "fast-check";
import { collectBytes } from "../../../src/runtime/core/bytes.js";
import { parseContentType } from "../../../src/runtime/core/content-type.js";
import { DataHandler } from "../../../src/runtime/index.js";
import { clientLimits } from "../../../src/runtime/core/limits.js";
import { readMultipart } from "../../../src/runtime/protocol/soap/mime/read-multipart.js";
import { writeMultipart } from "../../../src/runtime/protocol/soap/mime/write-multipart.js";

const latin1 = (text) => Buffer.from(text, "latin1");
const seeded = { seed: 5, numRuns: 60 };

async function parse(chunks, type = "x/y; boundary=bb", limits = {}) {
  const source = readMultipart(
    (async function* () {
      yield* chunks;
    })(),
    parseContentType(type).parameters,
    { ...clientLimits, ...limits },
  );
  const parts = [];
  for (let part; (part = await source.next());) {
    const body = Buffer.from(await collectBytes(part.body)).toString("latin1");
    parts.push({ ...part, body });
  }
  return parts;
}

/** Whole, in two at every byte, and byte by byte: all must agree. */
async function everySplit(text, type = undefined) {
  const bytes = latin1(text);
  const outcome = (chunks) =>
    parse(chunks, type).then(
      JSON.stringify,
      (it) => `${it.code} ${it.message}`,
    );
  const whole = await outcome([bytes]);
  const ways = [Array.from(bytes, (byte) => Uint8Array.of(byte))];
  for (let at = 0; at <= bytes.length; at++)
    ways.push([bytes.subarray(0, at), bytes.subarray(at)]);
  const outcomes = new Set();
  for (const chunks of ways) outcomes.add(await outcome(chunks));
  expect([...outcomes]).toEqual([whole]);
  return parse([bytes], type);
}
const bodies = async (text) => (await everySplit(text)).map((it) => it.body);

const nearBoundaries = fc
  .array(
    fc.constantFrom(
      ...["\r", "\n", "\r\n", "-", "--", "b", " ", "\0", "\xff", "=", "--bb"],
      ...["\r\n--b", "\r\n--bbx", "\r\n--bb-x", "\r\n--bb--x", "\r\n--bb x"],
      ...["x\n--bb\r\n", "\r--bb\r\n", "\r\n --bb\r\n", "\r\n--BB\r\n"],
    ),
    { maxLength: 6 },
  )
  .map((it) => it.join(""))
  .filter((it) => !/\r\n--bb(--)?[ \t]*\r?\n/.test(`\r\n${it}\r\n`));

test("data with near-boundaries survives a split at every byte", () =>
  fc.assert(
    fc.asyncProperty(
      fc.array(nearBoundaries, { minLength: 1, maxLength: 3 }),
      async (contents) => {
        const parts = contents.map((it) => `--bb\r\nA: b\r\n\r\n${it}\r\n`);
        expect(await bodies(`${parts.join("")}--bb--\r\n`)).toEqual(contents);
      },
    ),
    seeded,
  ));

test("a part that is cut anywhere is an error, never a shorter part", async () => {
  const before = "--bb\r\n\r\nroot\r\n--bb\r\nC";
  const rest = "ontent-ID: <a>\r\n\r\nda\r\nta\r\n--b";
  for (let at = 0; at <= rest.length; at++)
    await expect(parse([latin1(before + rest.slice(0, at))])).rejects.toThrow(
      /^Part 2.* is cut short/,
    );
});

test.each([
  [
    "a preamble and an epilogue",
    "hi\r\n--bbx\r\n--bb\r\n\r\nr\r\n--bb--\r\nbye",
  ],
  ["padding after boundaries", "--bb \t\r\n\r\nr\r\n--bb-- \r\n"],
  ["bare line feeds", "--bb\nA: b\n\nr\n--bb--\n"],
  ["no last line break", "--bb\r\n\r\nr\r\n--bb--"],
  ["a last delimiter with no dashes", "--bb\r\n\r\nr\r\n--bb\r\n"],
  ["a root with no delimiter, which its XML vouches for", "--bb\r\n\r\nr\r\n"],
])("%s", async (_, text) => expect(await bodies(text)).toEqual(["r"]));

test("a last part with no delimiter is whole only by its Content-Length", async () => {
  const message = (length, data) =>
    `--bb\r\n\r\nr\r\n--bb\r\nContent-Length: ${length}\r\n\r\n${data}`;
  expect(await bodies(message(2, "ab\r\n"))).toEqual(["r", "ab"]);
  expect(await bodies(message(3, "ab\r"))).toEqual(["r", "ab\r"]);
  await expect(bodies(message(3, "ab"))).rejects.toThrow("cut short");
  await expect(bodies(message(1, "ab"))).rejects.toThrow("cut short");
});

test("folded headers, an empty part, and a root that is not first", async () => {
  expect(
    await everySplit(
      '--bb\r\ncontent-id:\r\n <a>\r\nCONTENT-TYPE: a/b;\r\n\tc=d\r\nContent-Disposition: attachment; filename="\xc3\xbc"\r\n\r\n--bb\r\nContent-ID: r\r\n\r\nx\r\n--bb--',
      'x/y; boundary="bb"; start="<r>"',
    ),
  ).toEqual([
    {
      contentId: "a",
      contentType: "a/b;\tc=d",
      name: "ü",
      root: false,
      body: "",
    },
    { contentId: "r", root: true, body: "x" },
  ]);
});

describe("transfer encodings", () => {
  const encoded = (encoding, text) =>
    bodies(
      `--bb\r\nContent-Transfer-Encoding: ${encoding}\r\n\r\n${text}\r\n--bb--`,
    );

  test("carry any bytes", () =>
    fc.assert(
      fc.asyncProperty(fc.uint8Array({ maxLength: 20 }), async (array) => {
        const bytes = Buffer.from(array);
        const base64 = bytes.toString("base64").replace(/.{7}/g, "$&\r\n");
        const printable = bytes
          .toString("hex")
          .replace(/../g, "=$&")
          .replace(/.{9}/g, "$&=\r\n");
        const expected = [bytes.toString("latin1")];
        expect(await encoded("BASE64", base64)).toEqual(expected);
        expect(await encoded("quoted-printable", printable)).toEqual(expected);
      }),
      { ...seeded, numRuns: 15 },
    ));

  test("quoted-printable drops only the white space that ends a line", async () =>
    expect(
      await encoded(
        "Quoted-Printable",
        "a b \t\r\nc = \r\nd=3D41=20 \r\n=x e ",
      ),
    ).toEqual(["a b\r\nc d=41 \r\n=x e"]));

  test.each([
    ["base64", "QUJ", "is not valid base64"],
    ["base64", "QQ==QUJD", "is not valid base64"],
    ["base64", "QU*D", "is not valid base64"],
    ["x-uuencode", "", "unknown transfer encoding x-uuencode"],
  ])("%s %j is refused", (encoding, text, message) =>
    expect(encoded(encoding, text)).rejects.toThrow(message),
  );
});

test.each([
  [`${"x".repeat(51)}\r\n--bb\r\n`, "limits.maxPartHeaderBytes"],
  [`--bb\r\nA: ${"x".repeat(51)}`, "limits.maxPartHeaderBytes"],
  ["<html/>", 'lacks its boundary, "bb"'],
])("%j is refused", (text, message) =>
  expect(
    parse([latin1(text)], undefined, { maxPartHeaderBytes: 50 }),
  ).rejects.toThrow(message),
);

test("what is written has its stated length, and any name comes back", () =>
  fc.assert(
    fc.asyncProperty(
      fc.uint8Array(),
      fc.string({ unit: "binary", minLength: 1 }),
      fc.boolean(),
      async (bytes, text, streamed) => {
        const name = `${text}"\r\nX-Added: 1`;
        const source = streamed ? new Blob([bytes]) : bytes;
        const { body, length, contentType } = writeMultipart(
          { contentType: "text/xml", body: latin1("<a/>") },
          {},
          [{ contentId: "p", data: DataHandler.from(source, { name }) }],
        );
        const written = Buffer.from(await collectBytes(body));
        expect(written.length).toBe(length);
        expect(written.includes("\nX-Added")).toBe(false);
        expect(await parse([written], contentType)).toMatchObject([
          { root: true, body: "<a/>" },
          { contentId: "p", name, body: Buffer.from(bytes).toString("latin1") },
        ]);
      },
    ),
    seeded,
  ));
