import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { statefulFastInfosetCodec } from "../../../src/runtime/features/fast-infoset/codec.js";
import { parseXml } from "../../../src/runtime/index.js";
import { clientLimits } from "../../../src/runtime/core/limits.js";
import { createMessage } from "../../../src/runtime/pipeline/message/message.js";
import { createPacket } from "../../../src/runtime/pipeline/packet.js";
import { xmlElement } from "../../../src/runtime/xml/api.js";

const codec = () =>
  statefulFastInfosetCodec({ soapVersion: "1.2", limits: clientLimits });
const packet = (message) => createPacket({ address: "", message });
const carrying = (...words) =>
  packet(
    createMessage("1.2", [
      xmlElement(
        "list",
        {},
        words.map((it) =>
          xmlElement(
            { namespace: `urn:${it[0]}`, localName: it[0] },
            { word: it[0] },
            [it],
          ),
        ),
      ),
    ]),
  );
const wordsOf = (message) =>
  message.payload()[0].children.map((it) => it.children[0]);

let sender, receiver;
beforeEach(() => ([sender, receiver] = [codec(), codec()]));
const pass = (...words) =>
  receiver.decode(sender.encode(carrying(...words)), packet());

test("later messages are smaller, and each direction has its own tables", async () => {
  const [first, second] = [1, 2].map(() => sender.encode(carrying("one")));
  expect(first.contentType).toBe(
    "application/vnd.sun.stateful.soap+fastinfoset",
  );
  expect(second.length).toBeLessThan(first.length / 3);
  await receiver.decode(first, packet());
  const reply = await sender.decode(receiver.encode(carrying("two")), packet());
  expect(wordsOf(reply)).toEqual(["two"]);
  expect(wordsOf(await receiver.decode(second, packet()))).toEqual(["one"]);
});

test("a message may be read never, twice or late", async () => {
  await pass("one", "two");
  const twice = await pass("two", "six");
  const late = await pass("six", "few");
  expect([twice.copy(), twice].map(wordsOf)).toEqual([
    ["two", "six"],
    ["two", "six"],
  ]);
  expect(wordsOf(await pass("few", "new", "one"))).toEqual([
    "few",
    "new",
    "one",
  ]);
  expect(wordsOf(late)).toEqual(["six", "few"]);
  expect(wordsOf(await pass("new", "big", "big"))).toEqual([
    "new",
    "big",
    "big",
  ]);
});

test.each([
  [
    "fails to encode",
    () =>
      expect(() => sender.encode(carrying("two", "bad\0"))).toThrow("U+0000"),
  ],
  ["is retracted", () => [sender.encode(carrying("two")), sender.retract()]],
])("a message that %s leaves no entries", async (_, fail) => {
  await pass("one");
  await fail();
  expect(wordsOf(await pass("six", "two", "one", "two"))).toEqual([
    "six",
    "two",
    "one",
    "two",
  ]);
});

describe("the tables do not keep alive", () => {
  setFlagsFromString("--expose-gc");
  const collect = runInNewContext("gc");
  const heapMiB = () => (collect(), process.memoryUsage().heapUsed / 2 ** 20);

  test("the long texts that sent values were cut from", async () => {
    const word = (n) => `${n}`.padStart(20, "w");
    const before = heapMiB();
    for (let n = 0; n < 40; n++)
      await pass(
        word(n)
          .padEnd(2 ** 20, "x")
          .slice(0, 20),
      );
    expect(heapMiB() - before).toBeLessThan(10);
    expect(wordsOf(await pass(word(7), word(7)))).toEqual([word(7), word(7)]);
  });

  test("the declarations around received names", async () => {
    const declarations = (n) =>
      Array.from({ length: 500 }, (_, at) => ` xmlns:p${at}="u${n}"`).join("");
    const before = heapMiB();
    for (let n = 0; n < 400; n++) {
      const element = parseXml(`<e${n}${declarations(n)}/>`);
      const request = packet(createMessage("1.2", [element]));
      await receiver.decode(sender.encode(request), packet());
    }
    expect(heapMiB() - before).toBeLessThan(10);
  });
});

test("after a flawed message, none is misread", async () => {
  const content = sender.encode(carrying("one"));
  const cut = { ...content, body: content.body.subarray(0, -8) };
  await expect(receiver.decode(cut, packet())).rejects.toThrow("cut short");
  await expect(pass("one")).rejects.toThrow("out of step");
});
