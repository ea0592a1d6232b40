import {
  attribute,
  complexType,
  element,
  extension,
  MANY,
  OPTIONAL,
  rootKit,
  rootOf,
  sequence,
} from "../support/contract.js";

const WCF = "http://schemas.microsoft.com/2003/10/Serialization/";
const Z = `xmlns:z="${WCF}"`;
const IS_REFERENCE = `<xs:attribute ${Z} ref="z:Id"/><xs:attribute ${Z} ref="z:Ref"/>`;
const NILLABLE = `${OPTIONAL} nillable="true"`;

/** `attributes` are those of the type Node. */
function kit(attributes = "") {
  const members = [
    element("name", "xs:string", NILLABLE),
    element("left", "t:Node", NILLABLE),
    element("right", "t:Node", NILLABLE),
  ];
  const size = sequence([element("size", "xs:int", OPTIONAL)]);
  return rootKit(
    `<xs:import namespace="${WCF}"/>` +
      complexType("Node", sequence(members) + attributes) +
      complexType("Leaf", extension("t:Node", size)) +
      complexType("Label", sequence([members[0]])) +
      rootOf(
        sequence([
          element("leaf", "t:Leaf", OPTIONAL),
          element("node", "t:Node", MANY),
          element("other", "t:Node", OPTIONAL),
          element("label", "t:Label", OPTIONAL),
          element("text", "xs:string", MANY),
          element("any", "xs:anyType", NILLABLE),
        ]),
      ),
  );
}

const conventions = {
  PHP: [(id) => `id="${id}"`, (id) => `href="#${id}"`],
  "PHP in SOAP 1.2": [
    (id) => `xmlns:e="http://www.w3.org/2003/05/soap-encoding" e:id="${id}"`,
    (id) => `xmlns:e="http://www.w3.org/2003/05/soap-encoding" e:ref="#${id}"`,
  ],
  WCF: [
    (id) => `${Z} z:Id="${id}"`,
    (id) => `${Z} z:Ref="${id}" xsi:nil="true"`,
  ],
};
const server = { side: "server" };

describe.each(Object.keys(conventions))("as %s writes them", (name) => {
  const [id, ref] = conventions[name];
  const doubling = (n) =>
    `<node ${id("n0")}><name>x</name></node>` +
    Array.from(
      { length: n },
      (_, i) =>
        `<node ${id(`n${i + 1}`)}><left ${ref(`n${i}`)}/><right ${ref(`n${i}`)}/></node>`,
    ).join("") +
    `<other ${ref(`n${n}`)}/>`;
  let body;
  beforeAll(async () => void (body = await kit()));

  test("references lead backwards, forwards and in cycles", () => {
    const { node } = body.read(
      `<node ${id("a")}><left ${ref("a")}/><right ${ref("b")}/></node>
       <node ${id("b")}><name>b</name><left ${ref("a")}/></node><node ${ref("b")}/>`,
      { validate: true },
    );
    expect(node[0].left).toBe(node[0]);
    expect(node[0].right).toBe(node[1]);
    expect(node[1].left).toBe(node[0]);
    expect(node[2]).toBe(node[1]);
    expect(Object.keys(node[1])).toEqual(["name", "left"]);
  });

  test("validate asks no required content of a reference", async () => {
    const strict = await rootKit(
      complexType("Pair", sequence([element("a"), element("b")])) +
        rootOf(sequence([element("pair", "t:Pair", MANY)])),
    );
    const read = (content) =>
      strict.read(`<pair ${ref("p")}/><pair ${id("p")}>${content}</pair>`, {
        validate: true,
      });
    const { pair } = read("<a>1</a><b>2</b>");
    expect(pair[0]).toEqual({ a: "1", b: "2" });
    expect(pair[1]).toBe(pair[0]);
    expect(() => read("<b>2</b><a>1</a>")).toThrow("out of order");
  });

  test("an object gets the $type that a wider place needs", () => {
    const { leaf, other, any } = body.read(
      `<leaf ${id("a")}><size>1</size></leaf><other ${ref("a")}/><any ${ref("a")}/>`,
    );
    expect(leaf).toEqual({ $type: "Leaf", size: 1 });
    expect(other).toBe(leaf);
    expect(any).toBe(leaf);
  });

  test("a target inside an unknown element is found", () => {
    expect(
      body.readAll(
        `<added><x ${id("a")}><name>a</name></x></added><other ${ref("a")}/>`,
      ),
    ).toEqual({
      value: { other: { name: "a" } },
      warnings: ["UNKNOWN_ELEMENT root.added"],
    });
  });

  test("a dangling reference is absent, with a warning", () => {
    const xml = `<other ${ref("a")}/>`;
    expect(body.readAll(xml)).toEqual({
      value: {},
      warnings: ["MISSING_VALUE root.other"],
    });
    expect(() => body.read(xml, server)).toThrow(
      'root.other: refers to "a", but no element has that id',
    );
  });

  test("an ambiguous or mistyped reference is reported", () => {
    const node = `<node ${id("a")}><name>a</name></node>`;
    expect(() => body.read(`${node}${node}<node ${ref("a")}/>`)).toThrow(
      'root.node[2]: two elements have the id "a"',
    );
    expect(() => body.read(`${node}<text ${ref("a")}/>`)).toThrow(
      'root.text[0]: refers to "a", whose type is Node and not xs:string',
    );
    const { value, warnings } = body.readAll(`${node}<label ${ref("a")}/>`);
    expect(value.label).toEqual({ name: "a" });
    expect(warnings).toEqual(["UNKNOWN_TYPE root.label"]);
  });

  test("a value that doubles at each level is read, but not spelled out", () => {
    const value = body.read(doubling(60), { validate: true });
    expect(value.node[60].left).toBe(value.node[59]);
    expect(() => body.write(value)).toThrow(/limits\.maxExpansion/);
    expect(body.write(body.read(doubling(1)))).toContain(
      "<left><name>x</name></left><right><name>x</name></right>",
    );
  });

  test("long texts and long chains are bounded", () => {
    const text = `<text ${id("a")}>${"x".repeat(1e5)}</text>`;
    expect(() => body.read(text + `<text ${ref("a")}/>`.repeat(1000))).toThrow(
      /limits\.maxExpansion/,
    );
    const chain = Array.from(
      { length: 5000 },
      (_, i) => `<node ${id(i)}><left ${ref(i + 1)}/></node>`,
    );
    expect(() => body.read(chain.join(""))).toThrow(/limits\.maxDepth/);
  });

  test("an endpoint takes shared objects, but no cycle and no flood", () => {
    const { node } = body.read(doubling(2), server);
    expect(node[2].left).toBe(node[1]);
    expect(() => body.read(doubling(60), server)).toThrow(
      /limits\.maxExpansion/,
    );
    expect(() =>
      body.read(`<node ${id("a")}><left ${ref("a")}/></node>`, server),
    ).toThrow("root.node[0].left: refers to an object that contains it");
  });
});

describe("a schema's own attributes", () => {
  const xml = '<node id="a"><name>a</name></node><node href="#a"/>';

  test("a declared href is data", async () => {
    const body = await kit(attribute("id") + attribute("href"));
    expect(body.read(xml).node).toEqual([
      { id: "a", name: "a" },
      { href: "#a" },
    ]);
  });

  test("so is one that a wildcard takes", async () => {
    const { node } = (await kit("<xs:anyAttribute/>")).read(xml);
    expect(node[1].$attributes).toMatchObject([{ value: "#a" }]);
  });

  test("PHP refers to a declared id with an href of its own", async () => {
    const { node } = (await kit(attribute("id"))).read(xml);
    expect(node[0]).toEqual({ id: "a", name: "a" });
    expect(node[1]).toBe(node[0]);
  });

  test("an id that nothing refers to, and an href beside content, are unknown", async () => {
    const { value, warnings } = (await kit()).readAll(
      '<node id="1"><name>a</name></node><node id="1" href="#2"><name>b</name></node>',
    );
    expect(value.node).toEqual([{ name: "a" }, { name: "b" }]);
    expect(warnings).toHaveLength(3);
  });
});

describe("a type that declares z:Id and z:Ref", () => {
  let body;
  beforeAll(async () => void (body = await kit(IS_REFERENCE)));
  const written = (value) => body.write(value).replace(/ \w+:(Id|Ref)/g, " $1");

  test("only a repeated object gets an id", () => {
    const a = { name: "a" };
    expect(written({ node: [a, { name: "b" }, a] })).toBe(
      '<node Id="ref1"><name>a</name></node><node><name>b</name></node><node Ref="ref1"/>',
    );
  });

  test("a cycle goes out, and an endpoint reads it", () => {
    const a = { $type: "Leaf", size: 1 };
    a.left = a;
    const { other } = body.read(body.whole({ other: a }), server);
    expect(other).toMatchObject({ $type: "Leaf", size: 1 });
    expect(other.left).toBe(other);
  });

  test("given ids and references are kept, but never twice", () => {
    const node = [{ Id: "i1" }, { Ref: "i1" }, { Id: "i1" }];
    expect(written({ node })).toBe(
      '<node Id="i1"/><node Ref="i1"/><node Id="ref1"/>',
    );
  });

  test("each parameter has its own objects and numbers", () => {
    const a = { name: "a" };
    expect(written({ node: [a], other: a })).not.toContain("Ref");
    const loop = (tag) => `<${tag} ${Z} z:Id="i1"><left z:Ref="i1"/></${tag}>`;
    const { node, other } = body.read(loop("node") + loop("other"));
    expect(node[0].left).toBe(node[0]);
    expect(other.left).toBe(other);
  });
});
