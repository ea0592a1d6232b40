import { mapDocuments } from "../../src/mapping/metadata/metadata.js";
import { loadContract } from "../../src/contract/load.js";
import { complexType, element, extension } from "../support/contract.js";
import { schemaOf, sequence, wsdlOf } from "../support/contract.js";
import { doubling } from "../support/doubling.js";

const REFUSED = /^(sequences|choices|(repeated|empty) groups|.*unions)$/;
const kinds = Object.keys(doubling);

test.each(kinds.filter((it) => REFUSED.test(it)))(
  "%s that double 30 times are refused, with the place and the limit",
  async (kind) => {
    await expect(loadContract({ text: doubling[kind](30) })).rejects.toThrow(
      /^<text>:\d+:\d+: error: The number of members that .* repeats.* exceeds the limit of 10000\.[^]*Raise limits\.maxRepeatedMembers/,
    );
    await loadContract({ text: doubling[kind](4) });
  },
);

test.each(kinds.filter((it) => !REFUSED.test(it)))(
  "%s that double 30 times are mapped, at the size of their text",
  async (kind) => {
    const { contract, model } = await loadContract({
      text: doubling[kind](30),
    });
    expect(JSON.stringify(contract.schema).length).toBeLessThan(20_000);
    expect(mapDocuments(model, contract)).toHaveLength(1);
  },
);

test("the limit counts repeats alone, in one type and in all together", async () => {
  const load = (text, maxRepeatedMembers) =>
    loadContract({ text }, { limits: { maxRepeatedMembers } });
  await load(doubling.sequences(0), 1);
  // The second g1 repeats 4 members, and the second g0 in the first g1 repeats 1.
  const text = doubling.sequences(2);
  await load(text, 5);
  await expect(load(text, 4)).rejects.toThrow("this type repeats");
  const more = Array.from({ length: 20 }, (_, at) =>
    complexType(`c${at}`, '<xs:group ref="t:g2"/>'),
  );
  await expect(
    load(text.replace("</xs:schema>", `${more.join("")}$&`), 5),
  ).rejects.toThrow("the contract's types repeat");
});

test("a chain is too deep also where each link follows its base", async () => {
  const links = Array.from({ length: 600 }, (_, at) =>
    complexType(`c${at + 1}`, extension(`t:c${at}`, "")),
  );
  const first = complexType("c0", sequence([element("a")]));
  const text = wsdlOf(
    schemaOf(first + links.join("") + element("root", "t:c600")),
  );
  await expect(loadContract({ text })).rejects.toThrow("limits.maxDepth");
});

test("the depths of nested groups add up along a chain", async () => {
  const groups = Array.from(
    { length: 30 },
    (_, at) =>
      `<xs:group name="g${at}">${"<xs:sequence>".repeat(400)}<xs:group ref="t:g${at + 1}"/>${"</xs:sequence>".repeat(400)}</xs:group>`,
  );
  const text = wsdlOf(
    schemaOf(complexType("c", '<xs:group ref="t:g0"/>') + groups.join("")),
  );
  await expect(loadContract({ text })).rejects.toThrow("limits.maxDepth");
});
