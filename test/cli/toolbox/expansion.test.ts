import { complexType, element, rootOf } from "../../support/contract.js";
import { schemaOf, sequence, wsdlOf } from "../../support/contract.js";
import { doubling } from "../../support/doubling.js";
import { temporaryFolder, wsimport } from "../../support/workspace.js";

/** What describe, sample and diff say, each as its status and its errors. */
async function outcomes(text) {
  const changed = text.replace(/(type|base)="xs:(string|int)"/, '$1="xs:long"');
  const cwd = temporaryFolder({ "a.wsdl": text, "b.wsdl": changed });
  const results = [];
  for (const line of [
    "describe a.wsdl echo",
    "sample a.wsdl echo",
    "diff a.wsdl b.wsdl",
  ]) {
    const { status, stderr } = await wsimport(line.split(" "), { cwd });
    results.push(`${status} ${stderr}`.trim());
  }
  return results;
}

test("each tool names the limit for groups that double", async () => {
  const refusal = expect.stringContaining("limits.maxRepeatedMembers");
  expect(await outcomes(doubling.sequences(26))).toEqual(
    Array(3).fill(refusal),
  );
});

test("types that double are described and compared, and have no sample", async () => {
  expect(await outcomes(doubling["required elements"](30))).toEqual([
    "0",
    expect.stringContaining("requires more than 100000 values"),
    "1",
  ]);
});

test("a wildcard's sample passes over an element of millions of values", async () => {
  const wide = (name, type) =>
    complexType(
      name,
      sequence(Array.from({ length: 400 }, (_, at) => element(`e${at}`, type))),
    );
  const text = wsdlOf(
    schemaOf(
      wide("a", "xs:string") +
        wide("b", "t:a") +
        wide("c", "t:b") +
        element("large", "t:c") +
        rootOf(sequence(['<xs:any namespace="##targetNamespace"/>'])),
    ),
  );
  expect((await outcomes(text))[1]).toBe("0");
});
