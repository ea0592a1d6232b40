import { definitions, ENC, like, localNames, parse } from "../support/parse.js";
import { parseSchema, schema, withSchema } from "../support/parse.js";
import { temporaryFolder } from "../support/workspace.js";

test.each(["schemalocation", "SchemaLocation", "schema-location", "location"])(
  "%s is followed, with a warning at the attribute",
  async (name) => {
    const cwd = temporaryFolder({
      "s.wsdl": withSchema(`<xs:include ${name}="sub/a.xsd"/>`),
      "sub/a.xsd": schema('<xs:element name="found"/>'),
    });
    const { model, warnings } = await parse("s.wsdl", { cwd });
    expect(localNames(model.schemas.elements)).toEqual(["found"]);
    expect(warnings).toEqual([
      like(`${name}, so it is read as schemaLocation`),
    ]);
  },
);

test("other misspelt attributes are reported", async () => {
  const { diagnostics } = await parseSchema(
    '<xs:complexType name="T"><xs:sequence><xs:element name="a" id="a" maxoccurs="2" minOccur="0" nilable="true"/></xs:sequence></xs:complexType>',
    'targetNamespace="urn:t" elementformdefault="qualified"',
  );
  expect(diagnostics.map(({ hint }) => hint)).toEqual(
    ["elementFormDefault", "maxOccurs", "minOccurs", "nillable"].map(
      (it) => `Write ${it}.`,
    ),
  );
});

test.each([
  ["Array", "Array"],
  ["array", "Array"],
  ["struct", "Struct"],
])("xs:%s is SOAP encoding's", async (written, meant) => {
  const { element, type, warnings } = await parseSchema(
    `<xs:element name="e" type="xs:${written}"/>`,
  );
  expect(element("e").type).toBe(type(meant, ENC));
  expect(warnings).toEqual([like(`${meant} is used`)]);
});

test("an undeclared prefix is named, and costs no more than its attribute", async () => {
  const { warnings, model } = await parse({
    text: definitions(
      '<message name="m" acme:note="x"/><portType name="P"><operation name="o"><input message="t:m" wsaw:Action="urn:a"/></operation></portType>',
    ),
  });
  expect(warnings).toEqual([
    like("acme:note is not declared, so attributes with it are ignored"),
    like(
      "wsaw:Action is not declared, so it is read as http://www.w3.org/2006/05/addressing/wsdl",
    ),
  ]);
  expect(model.portTypes[0].operations).toHaveLength(1);
  await expect(parse({ text: definitions("<acme:types/>") })).rejects.toThrow(
    'Add xmlns:acme="',
  );
});
