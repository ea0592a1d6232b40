import fc from "fast-check";
import { collectBytes } from "../../../src/runtime/core/bytes.js";
import { DimeReader } from "../../../src/runtime/features/dime/read-dime.js";
import { encodeHead } from "../../../src/runtime/features/dime/record.js";
import { writeDime } from "../../../src/runtime/features/dime/write-dime.js";
import { DataHandler } from "../../../src/runtime/index.js";
import { clientLimits } from "../../../src/runtime/core/limits.js";
import { noise, streamed } from "../../support/attachments.js";

const envelope = {
  contentType: "urn:e",
  body: new TextEncoder().encode("<e/>."),
};

async function read(...chunks) {
  const source = (async function* () {
    yield* chunks;
  })();
  const reader = new DimeReader(source, clientLimits);
  const parts = [];
  for (let part; (part = await reader.next());)
    parts.push([
      part.contentId,
      part.contentType,
      [...(await collectBytes(part.body))],
    ]);
  return parts;
}

const record = (flags, typeFormat, id, type, data = "") =>
  Buffer.concat([
    encodeHead({ flags, typeFormat, id, type, length: data.length }),
    Buffer.from(data.padEnd((data.length + 3) & ~3, "\0")),
  ]);

const message = fc.record({
  parts: fc.array(
    fc.record({
      contentId: fc.constantFrom("a", "uuid:12", "a b%@c", "p=1@h"),
      type: fc.constantFrom("a/b", "text/xml", "urn:t:é"),
      bytes: fc.uint8Array({ maxLength: 14 }),
      step: fc.nat(5),
    }),
    { maxLength: 3 },
  ),
  late: fc.boolean(),
});

async function write({ parts, late }) {
  const attachments = parts.map(
    ({ contentId, type: contentType, bytes, step }) => ({
      contentId,
      data: step
        ? streamed(bytes, step, { contentType })
        : DataHandler.from(bytes, { contentType }),
    }),
  );
  const later = async function* () {
    yield* attachments;
  };
  const { body, length } = late
    ? writeDime(envelope, [], later)
    : writeDime(envelope, attachments);
  const bytes = await collectBytes(body);
  expect([bytes.length % 4, length ?? bytes.length]).toEqual([0, bytes.length]);
  return bytes;
}

const property = (check) =>
  fc.assert(fc.asyncProperty(message, check), { seed: 5, numRuns: 20 });

test("a message reads the same wherever it is split", () =>
  property(async (given) => {
    const bytes = await write(given);
    const expected = JSON.stringify([
      ["", "urn:e", [...envelope.body]],
      ...given.parts.map((it) => [it.contentId, it.type, [...it.bytes]]),
    ]);
    const splits = [Array.from(bytes, (byte) => Uint8Array.of(byte))];
    for (let at = 0; at <= bytes.length; at++)
      splits.push([bytes.subarray(0, at), bytes.subarray(at)]);
    for (const chunks of splits)
      expect(JSON.stringify(await read(...chunks))).toBe(expected);
  }));

test("a message that is cut at any byte is an error", () =>
  property(async (given) => {
    const bytes = await write(given);
    for (let at = 0; at < bytes.length; at++)
      await expect(read(bytes.subarray(0, at))).rejects.toThrow(
        /^DIME record \d+, at byte \d+, .*cut short/,
      );
  }));

test("a changed byte gives parts or our own error", () =>
  property(async (given) => {
    const bytes = await write(given);
    for (let at = 0; at < bytes.length; at++) {
      const changed = bytes.with(at, bytes[at] ^ (1 << (at % 7)));
      const code = await read(changed).then(
        () => "read",
        (error) => error.code,
      );
      expect(["read", "INVALID_MESSAGE"]).toContain(code);
    }
  }));

const first = record(4, 2, "", "urn:e", "x");
test.each([
  ["has the version 7", [Buffer.from('<?xml version="1.0"?>')]],
  ["does not begin a message", [record(2, 2, "", "urn:e")]],
  ["record 2, at byte 24, begins a second message", [first, first]],
  ["no payload is open", [first, record(2, 0, "", "", "x")]],
  [
    "before the last one has ended",
    [first, record(1, 1, "a", "a/b"), record(2, 1, "b", "a/b")],
  ],
  ["but more follows it", [record(6, 2, "", "urn:e"), first]],
  [
    "maxPartHeaderBytes",
    [record(6, 2, "i".repeat(40_000), "t".repeat(40_000))],
  ],
  [
    "maxPartHeaderBytes",
    [
      record(5, 2, "", "urn:e"),
      Buffer.concat(Array(6000).fill(record(1, 0, "", ""))),
    ],
  ],
  [
    "maxPartHeaderBytes",
    [first, Buffer.concat(Array(6000).fill(record(0, 4, "", "")))],
  ],
])("refused: %s", (reason, chunks) =>
  expect(read(...chunks)).rejects.toThrow(reason),
);

test("options are skipped", async () => {
  const bytes = record(6, 2, "", "urn:e", "x");
  bytes[3] = 5;
  const options = Buffer.from("12345\0\0\0");
  expect(
    await read(bytes.subarray(0, 12), options, bytes.subarray(12)),
  ).toEqual([["", "urn:e", [120]]]);
});

test.each([8, undefined])(
  "a source of size %s that fails late leaves the message unfinished",
  async (size) => {
    const data = DataHandler.from(
      async function* () {
        yield noise(8);
        throw new Error("disk");
      },
      { size },
    );
    const sent = [];
    const sending = async () => {
      for await (const chunk of writeDime(envelope, [{ contentId: "a", data }])
        .body)
        sent.push(chunk);
    };
    await expect(sending()).rejects.toThrow("disk");
    await expect(read(...sent)).rejects.toThrow("cut short");
  },
);
