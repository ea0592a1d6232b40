import { File } from "node:buffer";
import { Readable } from "node:stream";
import { collectBytes, isBytes } from "../../src/runtime/core/bytes.js";
import { DataHandler } from "../../src/runtime/core/data-handler.js";

const parts = () => [Buffer.from("caf\xc3", "latin1"), Buffer.from([0xa9])];
async function* generate() {
  yield* parts();
}

test.each([
  [
    "bytes",
    Buffer.from("café"),
    { size: 5, contentType: "application/octet-stream" },
  ],
  ["a string", "café", { size: 5, contentType: "text/plain; charset=utf-8" }],
  [
    "a File",
    new File(parts(), "a.csv", { type: "text/csv" }),
    { size: 5, contentType: "text/csv", name: "a.csv" },
  ],
  ["a function", generate, { size: undefined }],
])("%s can be read again", async (_, source, properties) => {
  const data = DataHandler.from(source);
  expect(data).toMatchObject(properties);
  expect(await data.text()).toBe("café");
  expect(await new Response(data.stream()).text()).toBe("café");
  expect(await data.bytes()).toHaveLength(5);
});

test.each([
  ["a generator", generate],
  ["a Node stream", () => Readable.from(parts())],
  ["a web stream", () => new Blob(parts()).stream()],
])("%s is read once", async (_, open) => {
  const data = DataHandler.from(open());
  expect(await data.text()).toBe("café");
  await expect(data.bytes()).rejects.toMatchObject({
    code: "MESSAGE_CONSUMED",
  });
});

test("a source is pulled on demand, and closed when the reader stops", async () => {
  const log = [];
  async function* endless() {
    try {
      for (;;) yield new Uint8Array(log.push("chunk"));
    } finally {
      log.push("closed");
    }
  }
  await expect(
    collectBytes(DataHandler.from(endless).stream(), 2),
  ).rejects.toMatchObject({ code: "LIMIT_EXCEEDED" });
  expect(log).toEqual(["chunk", "chunk", "closed"]);
});

test("a source that fails, or breaks its promises, fails the read", async () => {
  async function* failing() {
    yield* parts();
    throw new Error("disk");
  }
  await expect(DataHandler.from(failing).bytes()).rejects.toThrow("disk");
  await expect(DataHandler.from(generate, { size: 6 }).bytes()).rejects.toThrow(
    "gave 5 bytes, but its size is 6",
  );
  await expect(DataHandler.from(generate, { size: 4 }).bytes()).rejects.toThrow(
    "gave more bytes",
  );
  await expect(
    DataHandler.from(Readable.from(["text"])).bytes(),
  ).rejects.toThrow("not string");
});

test("text follows the charset, and is never guessed", async () => {
  const contentType = 'text/plain; Charset="windows-1252"';
  expect(
    await DataHandler.from(Uint8Array.of(0x80), { contentType }).text(),
  ).toBe("€");
  await expect(DataHandler.from(Uint8Array.of(0x80)).text()).rejects.toThrow(
    "not valid UTF-8",
  );
  expect(() => DataHandler.from("€", { contentType })).toThrow(
    "says windows-1252",
  );
  expect(() => DataHandler.from("\ud800")).toThrow("surrogate");
});

test.each([null, 5, {}, [1]])("%j is not a source", (source) => {
  expect(() => DataHandler.from(source)).toThrow("DataHandler.from takes");
});

test("values of another copy or realm are recognised", () => {
  expect(
    { [Symbol.for("wsimport.DataHandler")]: true } instanceof DataHandler,
  ).toBe(true);
  expect(
    [new TextEncoder().encode("a"), new Int8Array(1), []].map(isBytes),
  ).toEqual([true, false, false]);
});
