// `validate: true` must judge as xmllint does, on random schemas and on valid
// documents with one random change.
import fc from "fast-check";
import { parseXml } from "../../src/runtime/index.js";
import { rootKit, rootOf } from "../support/contract.js";
import { judge, VALIDATE } from "../support/judged.js";
import { describeXmllint, SchemaRefused } from "../support/xmllint.js";
import { roots, toDocument, toSchema } from "./random-schema.js";

/** Removes, repeats, moves or empties one element, or lets it hold other text. */
function mutate(content: string, random): string {
  const pick = (items) => items[random.next().value % items.length];
  const spans: [number, number][] = [];
  const open: number[] = [];
  for (const { 0: tag, index } of content.matchAll(/<[^>]*>/g)) {
    if (tag.endsWith("/>")) spans.push([index, index + tag.length]);
    else if (tag[1] === "/") spans.push([open.pop(), index + tag.length]);
    else open.push(index);
  }
  const [start, end] = pick(spans);
  const chosen = content.slice(start, end);
  const next = spans.find((span) => span[0] === end)?.[1] ?? end;
  const replaced = (text: string, until = end) =>
    content.slice(0, start) + text + content.slice(until);
  return pick([
    replaced(""),
    replaced(chosen + chosen),
    replaced(content.slice(end, next) + chosen, next),
    replaced(content.slice(end, next) + chosen, next),
    replaced(chosen + content.slice(...pick(spans))),
    replaced(chosen.replace(/ (?:xsi:type|a\d)="[^"]*"/, "")),
    replaced(chosen.replace(/>[^<]+</, ">x<")),
  ]);
}

/** libxml2 miscounts the rounds of nested groups, so a regular expression judges counts below. */
function withoutCounts(node) {
  if (node.occurs[0] > 1) node.occurs = [1, Infinity];
  for (const part of node.children ?? [node.type.content, node.type.added])
    if (part) withoutCounts(part);
  return node;
}

/** xmllint backtracks, and may take minutes over a long invalid document. */
const isShort = (content: string) => content.split(/<\w/).length <= 16;

const names = (node) =>
  typeof node === "string"
    ? []
    : [node.localName, node.children.flatMap(names)];

describeXmllint("random schemas", () => {
  test("get the same verdicts, and what is valid goes back in its order", async () => {
    const counts = { valid: 0, invalid: 0 };
    await fc.assert(
      fc.asyncProperty(
        roots,
        fc.infiniteStream(fc.nat()),
        async (tree, random) => {
          const root = withoutCounts(structuredClone(tree));
          const schema = toSchema(root);
          const originals = [0, 1, 2].map(() => toDocument(root, random));
          const changed = originals.flatMap((it) =>
            [0, 1, 2, 3, 4].map(() => mutate(it, random)),
          );
          const judged = await judge(
            schema,
            [...originals, ...changed].filter(isShort),
          ).catch((error) => {
            if (!(error instanceof SchemaRefused)) throw error;
          });
          for (const {
            content,
            xml,
            ours,
            theirs,
            value,
          } of judged?.verdicts ?? []) {
            if (!!ours !== theirs.length > 0)
              throw new Error([schema, content, ours, ...theirs].join("\n"));
            counts[ours ? "invalid" : "valid"]++;
            if (!ours)
              expect(
                names(parseXml(judged.kit.whole(value, VALIDATE))),
              ).toEqual(names(parseXml(xml)));
          }
        },
      ),
      { seed: 20261224, numRuns: 40, endOnFailure: true },
    );
    expect(Math.min(counts.valid, counts.invalid)).toBeGreaterThan(50);
  }, 120_000);
});

const occurs = fc.constantFrom([1, 1], [0, 1], [1, 2], [2, 2], [2, 3], [0, 3]);
const { group } = fc.letrec((tie) => ({
  group: fc.record({
    kind: fc.constantFrom("sequence", "choice"),
    occurs,
    children: fc.array(
      fc.oneof({ maxDepth: 1 }, fc.record({ occurs }), tie("group")),
      { minLength: 1, maxLength: 2 },
    ),
  }),
}));

test("counted groups take what the same regular expression takes", async () => {
  let accepted = 0;
  await fc.assert(
    fc.asyncProperty(group, async (tree) => {
      const letters: string[] = [];
      const spell = ({
        kind,
        occurs: [min, max],
        children,
      }): [xsd: string, source: string] => {
        const bounds = `minOccurs="${min}" maxOccurs="${max}"`;
        if (!children) {
          letters.push("abcdefgh"[letters.length]);
          return [
            `<xs:element name="${letters.at(-1)}" type="xs:string" ${bounds}/>`,
            `${letters.at(-1)}{${min},${max}}`,
          ];
        }
        const parts = children.map(spell);
        return [
          `<xs:${kind} ${bounds}>${parts.map(([xsd]) => xsd).join("")}</xs:${kind}>`,
          `(?:${parts.map(([, source]) => source).join(kind === "choice" ? "|" : "")}){${min},${max}}`,
        ];
      };
      const [xsd, source] = spell(tree);
      const kit = await rootKit(rootOf(xsd));
      const pattern = new RegExp(`^${source}$`);
      const words = [""];
      for (const word of words)
        if (words.length < 150 && word.length < 8)
          words.push(...letters.map((it) => word + it));
      for (const word of words) {
        const xml = word.replace(/./g, "<$&/>");
        let echo: string | undefined;
        try {
          echo = kit
            .write(kit.read(xml, VALIDATE), VALIDATE)
            .replace(/<\/.>|\W/g, "");
        } catch (error) {
          if (error.code !== "INVALID_MESSAGE") throw error;
        }
        expect({ source, word, echo }).toEqual({
          source,
          word,
          echo: pattern.test(word) ? word : undefined,
        });
        if (echo !== undefined) accepted++;
      }
    }),
    { seed: 20261224, numRuns: 30, endOnFailure: true },
  );
  expect(accepted).toBeGreaterThan(100);
}, 120_000);
