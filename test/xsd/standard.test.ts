import { schemaText, standardSchemas } from "../../src/xsd/standard/index.js";
import { bodyOf, schemaOf, wsdlOf } from "../support/contract.js";
import {
  definitions,
  ENC,
  like,
  localNames,
  parse,
  parseSchema,
  schema,
  shape,
  withSchema,
  XS,
} from "../support/parse.js";
import { temporaryFolder } from "../support/workspace.js";

const WSA = "http://www.w3.org/2005/08/addressing";

test.each(standardSchemas.map((it) => [it.namespace, it]))(
  "%s is whole",
  async (namespace, standard) => {
    const text = schemaText(standard);
    const { type, element, warnings, diagnostics } = await parse({
      text: definitions(),
    });
    const globals = [
      ...text.matchAll(/^<(element|\w+Type)[^>]*? name="(\w+)"/gm),
    ];
    for (const [, kind, name] of globals) {
      expect(
        (kind === "element" ? element : type)(name, namespace).name,
      ).toEqual({ namespace, localName: name });
    }
    expect([warnings, diagnostics]).toEqual([[], []]);
    // Read as a contract's own, under another name, it has no defect either.
    if (/XMLSchema$|XML\/1998/.test(namespace)) return;
    const renamed = text.replaceAll(`"${namespace}"`, '"urn:copy"');
    expect(
      (await parse({ text: definitions(`<types>${renamed}</types>`) }))
        .warnings,
    ).toEqual([]);
  },
);

test("standard schemas need no location, no import and no network", async () => {
  const { type, model, warnings } = await parseSchema(
    `<xs:import namespace="http://www.w3.org/XML/1998/namespace" schemaLocation="http://www.w3.org/2001/xml.xsd"/>
    <xs:import namespace="${WSA}" schemaLocation="not-shipped/ws-addr.xsd"/>
    <xs:import namespace="http://www.w3.org/2005/05/xmlmime"/>
    <xs:complexType name="T"><xs:sequence>
      <xs:element ref="wsa:ReplyTo"/><xs:element ref="xs:schema"/>
      <xs:element name="m" type="a:Map" xmlns:a="http://xml.apache.org/xml-soap"/>
      <xs:element name="p" type="t:Png"/><xs:element name="b" type="m:base64Binary" m:expectedContentTypes="text/*"/>
    </xs:sequence><xs:attribute ref="xml:lang"/></xs:complexType>
    <xs:simpleType name="Png" m:expectedContentTypes="image/png"><xs:restriction base="xs:base64Binary"/></xs:simpleType>`,
    `targetNamespace="urn:t" xmlns:wsa="${WSA}" xmlns:m="http://www.w3.org/2005/05/xmlmime"`,
  );
  expect(warnings).toEqual([]);
  const { particle, attributes } = type("T");
  expect(shape(particle)).toBe(
    "(ReplyTo:EndpointReferenceType, schema:anyType, m:Map, p:Png, b:base64Binary)",
  );
  expect(
    particle.term.particles
      .slice(3)
      .map(({ term }) => term.expectedContentTypes),
  ).toEqual(["image/png", "text/*"]);
  expect(localNames(attributes)).toEqual(["lang"]);
  expect(localNames(model.schemas.types)).toEqual(["T", "Png"]);
  expect(model.documents[0].imports[0].url).toBeUndefined();
});

test("a contract's own copy wins, except for SOAP encoding", async () => {
  const own = (name, ns) =>
    schema(
      `<xs:complexType name="${name}"><xs:attribute name="own"/></xs:complexType>`,
      `targetNamespace="${ns}"`,
    );
  const cwd = temporaryFolder({
    "s.wsdl": withSchema(
      `<xs:import namespace="${WSA}" schemaLocation="a.xsd"/><xs:import namespace="${ENC}" schemaLocation="e.xsd"/>`,
    ),
    "a.xsd": own("EndpointReferenceType", WSA),
    "e.xsd": own("string", ENC),
  });
  const { type } = await parse("s.wsdl", { cwd });
  expect(localNames(type("EndpointReferenceType", WSA).attributes)).toEqual([
    "own",
  ]);
  expect(type("string", ENC).derivation.base).toBe(type("string", XS));
});

describe("SOAP-encoded arrays", () => {
  const hint = (value, name = "wsdl:arrayType") =>
    `<xs:attribute ref="enc:arrayType" ${name}="${value}"/>`;
  const items =
    '<xs:sequence><xs:element name="row" type="xs:long" maxOccurs="unbounded"/></xs:sequence>';
  const arrayOf = (content) =>
    parseSchema(`<xs:complexType name="A"><xs:complexContent><xs:restriction base="enc:Array">${content}</xs:restriction></xs:complexContent></xs:complexType>
      <xs:complexType name="B"><xs:complexContent><xs:extension base="t:A"/></xs:complexContent></xs:complexType>`);
  const summary = ({ item, itemName, dimensions, rectangular }) =>
    [item.name?.localName, dimensions, rectangular, itemName?.localName]
      .join(" ")
      .trim();

  test.each([
    [hint("xs:int[]"), "int 1 false"],
    [hint("enc:string[5]", "arrayType"), "string 1 false"],
    [hint("xs:int"), "int 1 false"],
    [hint("t:A[][]"), "A 2 false"],
    [hint("xs:int[,]"), "int 2 true"],
    [items, "long 1 false row"],
    [items + hint("xs:int[]"), "int 1 false row"],
    ['<xs:attributeGroup ref="enc:commonAttributes"/>', "anyType 1 false"],
    [
      hint("xs:int", "wsdl:itemType") +
        '<xs:attribute name="s" wsdl:arraySize="* 3"/>',
      "int 2 true",
    ],
  ])("%s", async (content, expected) => {
    const { type, warnings } = await arrayOf(content);
    expect([summary(type("A").array), summary(type("B").array)]).toEqual([
      expected,
      expected,
    ]);
    expect([type("A").attributes, warnings]).toEqual([[], []]);
  });

  test("an array of rectangles nests", async () => {
    const { array } = (await arrayOf(hint("xs:int[,][]"))).type("A");
    expect([summary(array), summary(array.item.array)]).toEqual([
      "1 false",
      "int 2 true",
    ]);
  });

  test("an undeclared SOAP-ENC prefix is understood", async () => {
    const { type, warnings } = await parseSchema(
      '<xs:complexType name="A"><xs:complexContent><xs:restriction base="SOAP-ENC:Array"/></xs:complexContent></xs:complexType>',
    );
    expect([summary(type("A").array), warnings]).toEqual([
      "anyType 1 false",
      [like("not declared")],
    ]);
  });
});

test("text in ds:KeyInfo is kept, and its elements stay in $items", async () => {
  const ds = 'xmlns:ds="http://www.w3.org/2000/09/xmldsig#"';
  const { readAll, write } = await bodyOf(
    wsdlOf(schemaOf('<xs:element name="root" type="ds:KeyInfoType"/>', ds)),
  );
  const value = { $text: "a & b", $items: [{ KeyName: "k" }] };
  const xml = `<t:root ${ds}>a &amp; <ds:KeyName>k</ds:KeyName>b</t:root>`;
  for (const message of [xml, write(value)])
    expect(readAll(message, { validate: true })).toMatchObject({
      value,
      warnings: [],
    });
});
