import { actionKey } from "../../src/runtime/protocol/soap/actions.js";
import { ReadContext } from "../../src/runtime/binding/context.js";
import { listType } from "../../src/runtime/binding/simple/list.js";
import { stringType } from "../../src/runtime/binding/simple/strings.js";
import { Trial } from "../../src/runtime/binding/simple/trial.js";
import { unionType } from "../../src/runtime/binding/simple/union.js";
import { parseContentType } from "../../src/runtime/core/content-type.js";
import {
  bytesInMemory,
  compactData,
} from "../../src/runtime/core/data-handler.js";
import { clientLimits } from "../../src/runtime/core/limits.js";

const scope = { resolvePrefix: () => "" };

test("megabytes in an action or a content type do not overflow the stack", () => {
  const long = "é".repeat(2e7);
  expect(actionKey(long) === long).toBe(true);
  const { parameters } = parseContentType(`a/b; c=d; e="${long}"`);
  expect(parameters.get("c")).toBe("d");
});

test("a language is what its pattern in XML Schema says", () => {
  const pieces = ["", "a", "1", "-", "_", "abcdefgh"];
  let texts = [""];
  for (let round = 0; round < 5; round++)
    texts = texts.flatMap((text) => pieces.map((piece) => text + piece));
  const language = stringType("language");
  expect(
    texts.filter((it) => new Trial(true).parse(language, it, scope)),
  ).toEqual(texts.filter((it) => /^[a-z]{1,8}(-[a-z\d]{1,8})*$/.test(it)));
});

test("list items count together where the reader keeps no count, as a tree's does not", () => {
  const limits = { ...clientLimits, maxNodes: 5 };
  const context = new ReadContext({
    limits,
    validate: false,
    side: "server",
    onWarning() {},
  });
  const type = unionType([listType(stringType("string"))]);
  expect(type.parse("a b c", context, scope)).toEqual(["a", "b", "c"]);
  expect(() => type.parse("a b c", context, scope)).toThrow("limits.maxNodes");
});

test.each([0, 1, 128, 129])(
  "a compact DataHandler gives its %i bytes back",
  async (length) => {
    const bytes = Uint8Array.from({ length }, (_, n) => 255 - 2 * n);
    const data = compactData(bytes.slice(), "a/b");
    expect(data.size).toBe(length);
    expect(bytesInMemory(data)).toEqual(bytes);
    for await (const chunk of data.stream()) expect(chunk).toEqual(bytes);
    expect(await data.bytes()).toEqual(bytes);
    expect(await data.bytes()).toBe(await data.bytes());
  },
);
