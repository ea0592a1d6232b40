// Documents are made straight from a random schema, so they owe nothing to the
// mapping: each must be read without a warning, and written back the same.
import fc from "fast-check";
import { parseXml, serializeXml } from "../../src/runtime/index.js";
import { rootKit, XSI } from "../support/contract.js";
import { roots, toDocument, toSchema } from "./random-schema.js";

function infoset(node) {
  if (typeof node === "string") return node;
  const attributes = node.attributes.map((it) => `${it.localName}=${it.value}`);
  return [
    node.namespace,
    node.localName,
    attributes,
    node.children.map(infoset),
  ];
}

test("valid documents of random schemas round-trip", async () => {
  await fc.assert(
    fc.asyncProperty(
      roots,
      fc.infiniteStream(fc.nat()),
      async (tree, random) => {
        const root = structuredClone(tree);
        const kit = await rootKit(toSchema(root));
        expect(kit.defects).toEqual([]);
        for (let i = 0; i < 4; i++) {
          const xml = `<t:root xmlns:t="urn:t" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance">${toDocument(root, random)}</t:root>`;
          const value = kit.read(xml, { side: "server" });
          const written = kit.whole(value);
          expect(infoset(parseXml(written))).toEqual(infoset(parseXml(xml)));
          expect(kit.read(written)).toStrictEqual(value);
        }
      },
    ),
    { seed: 20261220, numRuns: 200 },
  );
});

/** Drops, repeats or moves a few elements. */
function damage(node, pick) {
  const { children } = node;
  if (typeof children[0] !== "object") return;
  for (const child of children) damage(child, pick);
  if (pick(3) > 0) return;
  const moved = pick(2)
    ? children.splice(pick(children.length), 1)
    : [children[pick(children.length)]];
  if (pick(3) > 0) children.splice(pick(children.length + 1), 0, ...moved);
}

/** Stray text takes what follows it off the path for ordered content. */
const withStrayText = (node) =>
  typeof node.children[0] === "object"
    ? { ...node, children: ["?", ...node.children.map(withStrayText)] }
    : node;

test("damaged documents read the same with and without the automaton", async () => {
  let warned = 0;
  await fc.assert(
    fc.asyncProperty(
      roots,
      fc.infiniteStream(fc.nat()),
      async (tree, random) => {
        const root = structuredClone(tree);
        const schema = toSchema(root);
        // Counted rounds are read by the content model, which stray text ends.
        const kit = await rootKit(
          schema.replaceAll('minOccurs="2"', 'minOccurs="1"'),
        );
        const read = (element) => {
          const { value, warnings } = kit.readAll(serializeXml(element));
          return [value, warnings.filter((it) => !/^UNEXPECTED_TEXT/.test(it))];
        };
        for (let i = 0; i < 8; i++) {
          const element = parseXml(
            `<t:root xmlns:t="urn:t" ${XSI}>${toDocument(root, random)}</t:root>`,
          );
          damage(element, (count) => random.next().value % count);
          const outcome = read(element);
          expect(outcome).toStrictEqual(read(withStrayText(element)));
          if (outcome[1].length > 0) warned++;
        }
      },
    ),
    { seed: 20261224, numRuns: 100 },
  );
  expect(warned).toBeGreaterThan(50);
});
