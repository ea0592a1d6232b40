import { setImmediate as nextTurn } from "node:timers/promises";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { END, envelope, fed, start } from "./kit.js";

setFlagsFromString("--expose-gc");
const gc = runInNewContext("gc");

async function used() {
  for (let round = 0; round < 3; round++) {
    await nextTurn();
    gc();
  }
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

const PADDING = `<!--${"x".repeat(60_000)}-->`;

test.each(["utf-8", "iso-8859-1"])(
  "items in %s do not keep the 30 MB that they came in",
  async (charset) => {
    const row = `<row note="${"a".repeat(60)}"><text>${"b".repeat(60)}</text><file>AQID</file></row>`;
    const chunks = [
      `${start()}<data>`,
      ...Array(500).fill(row + PADDING),
      `</data>${END}`,
    ];
    const { echo } = fed(chunks, { type: `text/xml; charset=${charset}` });
    const before = await used();
    const kept = [];
    for await (const item of echo.stream({}, "data.row")) kept.push(item);
    expect((await used()) - before).toBeLessThan(1e7);
    expect(kept).toHaveLength(500);
  },
);

const keyed = (i) => `<keyed id="k${i}"><n>1</n></keyed>`;
const many = (make) => Array.from({ length: 20 }, (_, i) => make(i));

test.each([
  [
    "an item with an id",
    () => fed([start(), ...many(keyed), END]).echo.stream({}, "keyed"),
  ],
  [
    "a reply of a series",
    () => fed(many((i) => envelope(keyed(i)))).echo.replies({}),
  ],
])("%s is forgotten while the loop goes on", async (_, open) => {
  const stream = open();
  const take = async () => new WeakRef((await stream.next()).value);
  await take();
  const second = await take();
  for (let i = 0; i < 10; i++) await take();
  await used();
  expect(second.deref()).toBeUndefined();
  await stream.return();
});
