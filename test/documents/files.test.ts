import { join } from "node:path";
import { pathToFileURL } from "node:url";
import {
  formatDiagnostic,
  WsimportError,
} from "../../src/documents/diagnostics.js";
import {
  definitions,
  like,
  localNames,
  parse,
  schema,
  shape,
  withSchema,
} from "../support/parse.js";
import { temporaryFolder } from "../support/workspace.js";

const include = (location) => `<xs:include schemaLocation="${location}"/>`;
const found = schema('<xs:element name="found"/>');

test.each([
  ["a b/é.xsd", "a b/é.xsd"],
  ["a b/é.xsd", "a%20b/%C3%A9.xsd"],
  ["a/b.xsd", ".\\a\\b.xsd"],
  ["100%.xsd", "100%.xsd"],
  ["a%20b.xsd", "a%20b.xsd"],
  ["C#/a.xsd", "C#/a.xsd"],
  ["a.xsd", "a.xsd#types"],
  ["s.svc?xsd=xsd0", "s.svc?xsd=xsd0"],
  ["Types/Common.XSD", "types/common.xsd"],
  ["e\u0301.xsd", "\u00e9.xsd"],
])("the file %s is found as %s", async (name, location) => {
  const cwd = temporaryFolder({
    "50% #1/s.wsdl": withSchema(include(location)),
    [`50% #1/${name}`]: found,
  });
  const { model, warnings } = await parse("50% #1/s.wsdl", { cwd });
  expect([localNames(model.schemas.elements), warnings]).toEqual([
    ["found"],
    [],
  ]);
});

test("every kind of source resolves imports", async () => {
  const text = withSchema(include("a.xsd"));
  const cwd = temporaryFolder({ "s.wsdl": text, "a.xsd": found });
  const url = pathToFileURL(join(cwd, "s.wsdl"));
  const results = await Promise.all([
    parse(url),
    parse(url.href),
    parse({ text }, { cwd }),
    parse({ bytes: Buffer.from(text), location: join(cwd, "unsaved.wsdl") }),
  ]);
  for (const { element } of results) expect(element("found")).toBeDefined();
});

const fault = `<e:Envelope xmlns:e="http://schemas.xmlsoap.org/soap/envelope/"><e:Body><e:Fault><faultstring>No action</faultstring></e:Fault></e:Body></e:Envelope>`;

test.each([
  [
    "nope.wsdl",
    undefined,
    /^nope.wsdl: error: .*no such file.*\n.*Check the path/,
  ],
  ["host:80/s?wsdl", undefined, /start it with http/],
  [
    "http://ann:s3/cret@host/",
    undefined,
    /^error: The address is not a valid URL/,
  ],
  [".", undefined, /it is a directory/],
  ["s", "", /it is empty/],
  ["s", "<HTML><p>Log in", /an HTML page/],
  ["s", '{"error": "<none>"}', /not XML: it starts with/],
  [
    "s",
    '<description xmlns="http://www.w3.org/ns/wsdl"/>',
    /WSDL 2.0.*\n.*WSDL 1.1 form/,
  ],
  ["s", fault, /a SOAP fault \("No action"\)/],
  ["s", "<definitions/>", /in no namespace.*\n.*last slash/],
  [
    "s",
    definitions("<types>\n  </type>"),
    /^s:3:3: .*<\/type> does not close <types>/,
  ],
  [
    "s",
    definitions("<types>").slice(0, -14),
    /^s:2:8: .*ends before <types> is closed/,
  ],
  [
    "s",
    definitions("  <x:types/>"),
    /^s:2:3: .*prefix x of x:types is not declared/,
  ],
  ["s", definitions("<message name=a/>"), /^s:2:1: .*not well-formed/],
  ["s", definitions() + definitions(), /not well-formed/],
])("%s holding %p gives one error", async (name, text, message) => {
  const cwd = temporaryFolder(text === undefined ? {} : { s: text });
  const error = await parse(name, { cwd }).catch((e) => e);
  expect(error).toBeInstanceOf(WsimportError);
  expect(error.diagnostics).toEqual([
    expect.objectContaining({ hint: expect.any(String) }),
  ]);
  expect(error.message).toMatch(message);
});

test("an import that cannot be loaded costs only what depends on it", async () => {
  const cwd = temporaryFolder({
    "s.wsdl": withSchema(`
      <xs:import namespace="urn:gone" schemaLocation="gone.xsd"/>${include("bad.xsd")}
      <xs:complexType name="T" xmlns:g="urn:gone"><xs:sequence>
        <xs:element name="a" type="g:A"/><xs:element name="b" type="g:B"/><xs:element name="c" type="xs:int"/>
      </xs:sequence></xs:complexType>`),
    "bad.xsd": schema("\n<xs:element>"),
  });
  const { model, type, diagnostics } = await parse("s.wsdl", { cwd });
  expect(shape(type("T").particle)).toBe("(a:anyType, b:anyType, c:int)");
  expect(diagnostics.map(formatDiagnostic)).toEqual([
    like("s.wsdl:3:54: warning: Cannot load gone.xsd: there is no such file."),
    expect.stringMatching(/^bad.xsd:2:13: .*import of bad.xsd is skipped/),
    like("{urn:gone}A is in a schema that could not be loaded"),
  ]);
  expect(model.documents[0].imports[0]).toMatchObject({
    url: pathToFileURL(join(cwd, "gone.xsd")).href,
    loaded: false,
  });
  await expect(parse("s.wsdl", { cwd, strict: true })).rejects.toThrow(
    "error: Cannot load gone.xsd",
  );
});

test("each limit ends the run, even in an import, and names its option", async () => {
  const cwd = temporaryFolder({
    "s.wsdl": withSchema(include("a.xsd")),
    "a.xsd": `<!DOCTYPE s [<!ENTITY e "text">]>${schema(
      `<xs:annotation><a><b><c>&e;${" ".repeat(2000)}</c></b></a></xs:annotation>`,
    )}`,
  });
  const tight = {
    maxDocuments: 1,
    maxDocumentBytes: 1000,
    maxDepth: 4,
    maxEntityCharacters: 3,
  };
  for (const [option, max] of Object.entries(tight)) {
    const limits = { [option]: max };
    await expect(parse("s.wsdl", { cwd, limits })).rejects.toThrow(
      `limits.${option}`,
    );
  }
  const limits = { maxDocuments: 2, maxDepth: 5 };
  expect((await parse("s.wsdl", { cwd, limits })).warnings).toEqual([]);
});
