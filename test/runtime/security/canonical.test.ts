import { execFileSync, spawnSync } from "node:child_process";
import { DOMParser } from "@xmldom/xmldom";
import fc from "fast-check";
import { ExclusiveCanonicalization } from "xml-crypto";
import { clientLimits } from "../../../src/runtime/core/limits.js";
import { ds } from "../../../src/runtime/features/security/names.js";
import {
  canonicalize,
  exclusiveMethod,
} from "../../../src/runtime/features/security/node/canonical.js";
import { childElements, parseXml } from "../../../src/runtime/xml/api.js";
import { detach } from "../../../src/runtime/features/security/envelope.js";
import { describeWith } from "../../support/available.js";

const exclusive = (top, prefixes = []) =>
  canonicalize(
    top,
    exclusiveMethod(ds("Transform"), prefixes),
    clientLimits,
  ).toString();
const inclusive = (top, ancestors = []) =>
  canonicalize(top, undefined, clientLimits, ancestors).toString();

/** Documents that declare, rebind and leave unused the given prefixes. */
function documents(prefixes, names, namespaces) {
  const text = fc
    .array(
      fc.constantFrom(
        ..."a é😀'>",
        "&amp;",
        "&lt;",
        "&quot;",
        "&#9;",
        "&#10;",
        "&#13;",
        "\t",
        "\n",
      ),
      { maxLength: 5 },
    )
    .map((it) => it.join(""));
  const [prefix, name] = [["", ...prefixes], names].map((it) =>
    fc.constantFrom(...it),
  );
  const { node } = fc.letrec((tie) => ({
    node: fc.record({
      name: fc.tuple(prefix, name),
      declares: fc.dictionary(prefix, fc.constantFrom(...namespaces), {
        maxKeys: 3,
      }),
      undeclares: fc.boolean(),
      attributes: fc.array(fc.tuple(prefix, name, text), { maxLength: 4 }),
      children: fc.array(
        fc.oneof({ maxDepth: 4 }, text, tie("node"), tie("node")),
        { maxLength: 3 },
      ),
    }),
  }));
  function print(node, outer) {
    if (typeof node === "string") return node;
    const declares = { ...(node.undeclares && { "": "" }), ...node.declares };
    const scope = { ...outer, ...declares };
    const spell = (prefix, name) =>
      prefix && scope[prefix] ? `${prefix}:${name}` : name;
    const attributes = new Map(
      node.attributes.map(([prefix, name, value]) => [
        `${(prefix && scope[prefix]) || ""} ${name}`,
        ` ${spell(prefix, name)}="${value}"`,
      ]),
    );
    const declarations = Object.entries(declares).map(
      ([prefix, it]) => ` xmlns${prefix && ":"}${prefix}="${it}"`,
    );
    const tag = spell(...node.name);
    const content = node.children.map((it) => print(it, scope)).join("");
    return `<${tag}${[...attributes.values(), ...declarations].join("")}>${content}</${tag}>`;
  }
  return node.map((it) => print(it, {}));
}

describeWith("xmllint", spawnSync("xmllint", ["--version"]).status === 0)(
  "xmllint",
  () => {
    const samples = fc.sample(
      documents(
        ["a", "b", "S", "ab", "\uff21", "\u{10000}"],
        ["a", "B", "z", "xmlnsx", "\uff21", "\u{10000}"],
        ["u:a", "u:ab", "u:B", "urn:z"],
      ),
      { seed: 1, numRuns: 1000 },
    );
    test.each([
      ["--c14n", inclusive],
      ["--exc-c14n", exclusive],
    ])("%s gives the same text", (flag, ours) => {
      const groups = [
        samples.slice(0, 10),
        [`<r xmlns="u:a" xmlns:a="u:a">`, ...samples, "</r>"],
      ];
      for (const input of [...groups[0], groups[1].join("")])
        expect(ours(parseXml(input))).toBe(
          execFileSync("xmllint", ["--nonet", flag, "-"], {
            input,
            encoding: "utf8",
            maxBuffer: 2 ** 26,
          }),
        );
    });
  },
);

test("xml-crypto gives the same text for a PrefixList", () => {
  // xml-crypto sorts by locale, which agrees with the specification on these names.
  const xml = documents(["a", "b", "c"], ["x", "y"], ["u:a", "u:b", "u:c"]);
  fc.assert(
    fc.property(xml, fc.subarray(["a", "b", "c", "#default"]), (text, list) => {
      const { documentElement } = new DOMParser().parseFromString(
        text,
        "text/xml",
      );
      expect(exclusive(parseXml(text), list)).toBe(
        new ExclusiveCanonicalization().process(documentElement, {
          inclusiveNamespacesPrefixList: list,
        }),
      );
    }),
    { seed: 1, numRuns: 500 },
  );
});

test("an inner element takes namespaces and xml:* attributes from around it", () => {
  const root = parseXml(
    '<r xmlns="u:d" xmlns:p="u:&amp;" xmlns:q="u:q" xml:lang="en" xml:base="b" xml:space="default" k="1"><m xml:lang="de"><p:e xml:space="preserve" z="1"><i/></p:e></m></r>',
  );
  const middle = detach(childElements(root)[0], root);
  const top = detach(childElements(middle)[0], middle);
  expect(inclusive(top, [middle, root])).toBe(
    '<p:e xmlns="u:d" xmlns:p="u:&amp;" xmlns:q="u:q" z="1" xml:base="b" xml:lang="de" xml:space="preserve"><i></i></p:e>',
  );
  expect(exclusive(top, ["q", "absent"])).toBe(
    '<p:e xmlns:p="u:&amp;" xmlns:q="u:q" z="1" xml:space="preserve"><i xmlns="u:d"></i></p:e>',
  );
});

test.each(["", "x"])(
  "long text is cut between characters, after %j",
  (start) => {
    const long = start + "😀".repeat(50_000) + "&amp;".repeat(50_000);
    const xml = `<a b="${long}">${long}</a>`;
    expect(exclusive(parseXml(xml)) === xml).toBe(true);
  },
);
