import { diffText } from "../../src/cli/toolbox/diff-text.js";
import { loadContract } from "../../src/contract/load.js";
import { diffContracts } from "../../src/toolbox/diff.js";
import {
  element,
  OPTIONAL,
  rootOf,
  schemaOf,
  sequence,
} from "../support/contract.js";

async function diff(...contents: string[]) {
  const [old, now] = await Promise.all(
    contents.map((it) => loadContract({ text: schemaOf(it) })),
  );
  return diffContracts(old.contract, now.contract);
}

const root = (...more) => rootOf(sequence([element("a"), ...more]));

test.each([
  ["nothing", root(), root(), []],
  ["an optional child", root(), root(element("b", "xs:int", OPTIONAL)), [[]]],
  ["a required child", root(), root(element("b")), [["request"]]],
  ["a new document", root(), root() + element("note"), [[]]],
  [
    "a removed document",
    root() + element("note"),
    root(),
    [["request", "response"]],
  ],
  [
    "a wider type",
    element("n", "xs:short"),
    element("n", "xs:int"),
    [["response"]],
  ],
])("a diff of schemas judges %s", async (_, before, after, breaks) => {
  const { changes } = await diff(before, after);
  expect(changes.map((it) => it.breaks)).toEqual(breaks);
});

test("a diff of schemas names the documents that break", async () => {
  expect(diffText(await diff(root(), root(element("b"))))).toMatch(
    /^Breaks existing clients:\n {2}Root\.b: .* \(writing of root\)\n/,
  );
});
