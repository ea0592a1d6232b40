import {
  errorFrame,
  errorText,
  frame,
  messageFrames,
  NULL,
  readHead,
  WHOLE,
} from "../../../src/runtime/features/tcp/frames.js";
import {
  NibbleReader,
  NibbleWriter,
} from "../../../src/runtime/features/tcp/nibbles.js";

const hex = (...parts) => Buffer.concat(parts).toString("hex");
const reader = (text) => new NibbleReader(Buffer.from(text, "hex"));

test.each([
  [0, "00", "00"],
  [7, "70", "07"],
  [8, "81", "08"],
  [63, "f7", "3f"],
  [64, "8810", "40"],
  [300, "cd40", "ac02"],
  [2 ** 31 - 1, "ffffffffff10", "ffffffff07"],
])("the integer %d", (value, int4, int8) => {
  expect(hex(new NibbleWriter().int4(value).toBytes())).toBe(int4);
  expect(hex(new NibbleWriter().int8(value).toBytes())).toBe(int8);
  expect([reader(int4).int4(), reader(int8).int8()]).toEqual([value, value]);
});

const plain = { contentId: 0, parameters: [] };
test.each([
  [
    "0002057574662d38122222c801",
    0,
    WHOLE,
    200,
    {
      contentId: 0,
      parameters: [
        [0, "utf-8"],
        [1, '""'],
      ],
    },
  ],
  ["100005", 1, WHOLE, 5, plain],
  ["81000005", 8, WHOLE, 5, plain],
  ["1500", 1, NULL, 0, undefined],
  ["915000", 9, NULL, 0, undefined],
])("the head %s", (bytes, channel, type, length, description) => {
  expect(
    hex(frame(channel, type, new Uint8Array(length), description)[0]),
  ).toBe(bytes);
  expect(readHead(reader(bytes))).toEqual({
    channel,
    type,
    length,
    description,
  });
  for (let end = 0; end < bytes.length; end += 2) {
    const cut = reader(bytes.slice(0, end));
    readHead(cut);
    expect(cut.isCut).toBe(true);
  }
});

test("an error frame, and one whose text is miscounted", () => {
  expect(hex(...errorFrame(3, 1, 1, "no"))).toBe("340411206e6f");
  expect(errorText(Buffer.from("1010c3a4", "hex"))).toBe("error 1/0: ä");
});

test("a long message goes in chunks", async () => {
  const heads = [];
  for await (const [head] of messageFrames(1, plain, new Uint8Array(140_000)))
    heads.push(hex(head));
  expect(heads).toEqual(["1100808004", "12808004", "13e045"]);
});
