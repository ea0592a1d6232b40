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

const shapes =
  complexType("Shape", sequence([element("name")]), 'abstract="true"') +
  complexType(
    "Circle",
    extension(
      "t:Shape",
      sequence([element("r", "xs:int")]) + attribute("unit"),
    ),
  ) +
  complexType(
    "Ring",
    extension("t:Circle", sequence([element("hole", "xs:int")])),
  ) +
  complexType("Other", sequence([])) +
  rootOf(
    sequence([
      element("shape", "t:Shape", OPTIONAL),
      element("circle", "t:Circle", OPTIONAL),
    ]),
  );

test("a subtype in an abstract slot is sent with xsi:type and its attributes", async () => {
  (await rootKit(shapes)).both(
    '<shape xsi:type="t:Ring" unit="mm"><name>o</name><r>2</r><hole>1</hole></shape>',
    {
      shape: { $type: "Ring", unit: "mm", name: "o", r: 2, hole: 1 },
    },
  );
});

test("a nil element keeps its type where the generated type has $nil", async () => {
  const derived = (name, content) =>
    complexType(name, extension("t:Base", content));
  const { both, read } = await rootKit(
    complexType("Base", "", 'abstract="true"') +
      derived("Marked", attribute("a")) +
      derived("Open", "<xs:anyAttribute/>") +
      derived("Keyed", attribute("a", "xs:string", 'use="required"')) +
      derived("Plain", "") +
      rootOf(sequence([element("e", "t:Base", 'nillable="true"')])),
  );
  const nil = (type) => `<e xsi:type="t:${type}" xsi:nil="true"/>`;
  for (const $type of ["Marked", "Open"])
    both(nil($type), { e: { $type, $nil: true } });
  for (const type of ["Base", "Keyed", "Plain"])
    expect(read(nil(type))).toEqual({ e: null });
});

test("a value of the slot's own type is read with no $type, and sends one that it is given", async () => {
  const { read, write } = await rootKit(shapes);
  const content = "<name>o</name><r>2</r>";
  expect(read(`<circle xsi:type="t:Circle">${content}</circle>`)).toStrictEqual(
    { circle: { name: "o", r: 2 } },
  );
  expect(write({ circle: { $type: "Circle", name: "o", r: 2 } })).toBe(
    `<circle xsi:type="t:Circle">${content}</circle>`,
  );
});

test("a missing or wrong $type says what would do", async () => {
  const { write } = await rootKit(shapes);
  expect(() => write({ shape: { name: "o" } })).toThrow(
    "root.shape.$type: expected one of Circle, Ring, got undefined",
  );
  expect(() => write({ circle: { $type: "Other" } })).toThrow(
    "root.circle.$type: expected one of Circle, Ring",
  );
  expect(() => write({ circle: { $type: "__proto__" } })).toThrow(
    "expected one of",
  );
  expect(() => write({ circle: { name: "o", r: 2, hole: 1 } })).toThrow(
    "a $type that has it: Ring",
  );
});

test("an unknown subtype is read as the declared type, with warnings", async () => {
  expect(
    (await rootKit(shapes)).readAll(
      '<circle xsi:type="t:New"><name>o</name><r>2</r><z/></circle>',
    ),
  ).toEqual({
    value: { circle: { name: "o", r: 2 } },
    warnings: ["UNKNOWN_TYPE root.circle", "UNKNOWN_ELEMENT root.circle.z"],
  });
});

test("inherited elements come first, each in its own schema's namespace", async () => {
  const base = `<xs:schema xmlns:b="urn:b" targetNamespace="urn:b" elementFormDefault="qualified">
    ${complexType("Base", sequence([element("one"), element("two", "xs:string", 'form="unqualified"')]))}</xs:schema>`;
  const { write, roundTrip } = await rootKit(
    '<xs:import namespace="urn:b"/>' +
      rootOf(
        extension(
          "b:Base",
          sequence([
            element("three"),
            element("four", "xs:string", 'form="qualified"'),
          ]),
        ),
        'xmlns:b="urn:b"',
      ),
    {},
    base,
  );
  const value = { four: "4", three: "3", two: "2", one: "1" };
  expect(write(value)).toBe(
    "<b:one>1</b:one><two>2</two><three>3</three><t:four>4</t:four>",
  );
  roundTrip(value);
});

test("a restriction has its own content, and stands in for its base", async () => {
  const { both, write } = await rootKit(
    complexType(
      "Wide",
      sequence([
        element("a", "xs:string", MANY),
        element("b", "xs:string", OPTIONAL),
      ]) +
        attribute("x") +
        attribute("y"),
    ) +
      complexType(
        "Narrow",
        `<xs:complexContent><xs:restriction base="t:Wide">${sequence([element("a")])}<xs:attribute name="y" use="prohibited"/></xs:restriction></xs:complexContent>`,
      ) +
      rootOf(sequence([element("v", "t:Wide")])),
  );
  both('<v xsi:type="t:Narrow" x="1"><a>2</a></v>', {
    v: { $type: "Narrow", x: "1", a: "2" },
  });
  expect(() => write({ v: { $type: "Narrow", a: "2", y: "1" } })).toThrow(
    "root.v.y: is not a property",
  );
});

test("an inherited attribute gives way to a new element of its name", async () => {
  const { both } = await rootKit(
    complexType("Base", attribute("id")) +
      complexType("Sub", extension("t:Base", sequence([element("id")]))) +
      rootOf(sequence([element("v", "t:Base", MANY)])),
  );
  both('<v id="1"/><v xsi:type="t:Sub" id="2"><id>3</id></v>', {
    v: [{ id: "1" }, { $type: "Sub", "@id": "2", id: "3" }],
  });
});
