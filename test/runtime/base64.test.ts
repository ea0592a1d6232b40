import fc from "fast-check";
import {
  base64Chunks,
  decodeBase64,
  encodeBase64,
} from "../../src/runtime/core/base64.js";
import { collectBytes } from "../../src/runtime/core/bytes.js";

test("agrees with Buffer, whole and in chunks", async () => {
  await fc.assert(
    fc.asyncProperty(fc.array(fc.uint8Array()), async (chunks) => {
      const bytes = Buffer.concat(chunks);
      const text = bytes.toString("base64");
      async function* source() {
        yield* chunks;
      }
      expect(encodeBase64(bytes)).toBe(text);
      expect(
        Buffer.from(await collectBytes(base64Chunks(source()))).toString(),
      ).toBe(text);
      for (const form of [
        text,
        text.replace(/./g, "$&\r\n "),
        ` \t${text}\r\n`,
      ])
        expect([...decodeBase64(form)]).toEqual([...bytes]);
    }),
    { seed: 1 },
  );
});

test.each([
  "A",
  "AQ",
  "AQ=",
  "A===",
  "====",
  "AQ==AQ==",
  "AR==",
  "AQF=",
  "A-_A",
  "AAAé",
])("%j is invalid", (text) => {
  expect(decodeBase64(text)).toBeUndefined();
});
