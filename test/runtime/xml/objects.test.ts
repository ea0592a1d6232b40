import { join } from "node:path";
import { generate } from "../../../src/generate.js";
import { loadContract } from "../../../src/contract/load.js";
import {
  childElements,
  fromObject,
  inMemory,
  createProviderEndpoint,
  parseXml,
  serializeXml,
  toObject,
  xmlElement,
} from "../../../src/runtime/index.js";
import { contractClient } from "../../../src/toolbox/run.js";
import { XSI } from "../../support/contract.js";
import { corpus, describeCorpus } from "../../support/corpus.js";
import {
  linkPackage,
  root,
  succeed,
  temporaryFolder,
} from "../../support/workspace.js";

const content = (xml) => childElements(parseXml(`<r ${XSI}>${xml}</r>`));
const written = (object, namespace?) =>
  serializeXml(xmlElement("r", {}, fromObject(object, namespace)));

test("text, nil, nesting, repeated names and attributes go there and back", () => {
  const object = toObject(
    content(`<a xml:space="preserve"> x </a><e/><n xsi:nil="1"/><k>1</k>
      <o xsi:type="T"> <p>2</p> <p xsi:nil="true"/> </o><k>3</k>
      <m unit="kg" xml:lang="en">5</m><x>a<b>c</b></x>`),
  );
  expect(object).toEqual({
    a: " x ",
    e: "",
    n: null,
    k: ["1", "3"],
    o: { p: ["2", null] },
    m: {
      $attributes: {
        unit: "kg",
        "{http://www.w3.org/XML/1998/namespace}lang": "en",
      },
      $value: "5",
    },
    x: { b: "c", $value: "a" },
  });
  expect(toObject(parseXml(written(object, "urn:t")).children)).toEqual(object);
  expect([toObject(undefined), toObject(parseXml("<a>1</a>"))]).toEqual([
    {},
    { a: "1" },
  ]);
  expect([content("<a>1</a>"), []].map(toObject)).toEqual([{ a: "1" }, {}]);
  expect(() => toObject({ $any: [] })).toThrow("such as the $any");
});

test("the names of Object.prototype are data", () => {
  const object = toObject(
    content(
      '<__proto__><admin>1</admin></__proto__><constructor>c</constructor><toString __proto__="p"/>',
    ),
  );
  const json =
    '{"__proto__":{"admin":"1"},"constructor":"c","toString":{"$attributes":{"__proto__":"p"}}}';
  expect(JSON.stringify(object)).toBe(json);
  expect([object.admin, {}.admin]).toEqual([undefined, undefined]);
  expect(JSON.stringify(toObject(fromObject(JSON.parse(json))))).toBe(json);
  expect(toObject([], { constructor: String }).constructor).toBeUndefined();
});

test("fromObject spells values as XML does, and names what it cannot write", () => {
  expect(
    written({
      s: "<&",
      n: [1.5, 2n ** 64n, false],
      gone: undefined,
      d: new Date(0),
      b: Buffer.from("hi"),
      "{urn:o}o": { i: 1 },
    }).replace(/\bns\d+:| xmlns(:\w+)?/g, ""),
  ).toBe(
    '<r><s>&lt;&amp;</s><n>1.5</n><n>18446744073709551616</n><n>false</n><d>1970-01-01T00:00:00.000Z</d><b>aGk=</b><o="urn:o"><i>1</i></o></r>',
  );
  const loop = { a: {} };
  loop.a.b = loop;
  for (const [object, path] of [
    [loop, "a.b"],
    [{ "a><b": 1 }, "a><b"],
    [{ a: [[1]] }, "a[0]"],
    [{ a: [1, undefined] }, "a[1]"],
    [{ a: { b: NaN } }, "a.b"],
    [{ a: new Map() }, "a"],
    [{ a: new Date(NaN) }, "a"],
  ])
    expect(() => fromObject(object)).toThrow(
      expect.objectContaining({ code: "INVALID_VALUE", path }),
    );
});

test("a shape gives a DataSet's rows as an array of any length", () => {
  const shape = {
    diffgram: { Set: { Row: [{ Id: Number, On: Boolean, Note: String }] } },
  };
  const rows = (xml) =>
    toObject(
      content(
        `<schema/><d:diffgram xmlns:d="urn:schemas-microsoft-com:xml-diffgram-v1"><Set>${xml}</Set></d:diffgram>`,
      ),
      shape,
    ).diffgram.Set.Row;
  const row = '<Row d:id="Row1"><Id>7</Id><On>false</On></Row>';
  const value = { Id: 7, On: false, Note: undefined };
  expect([rows(""), rows(row), rows(row + row)]).toEqual([
    [],
    [value],
    [value, value],
  ]);
});

test.each([
  ["<a>1</a><a>2</a>", String, "a occurs 2 times"],
  ["<a><b/></a>", String, "a holds elements"],
  ["<a>x</a>", { b: String }, "a holds text"],
  ["<a>1</a><a/>", [Number], 'a[1] is "", which is not a number'],
  ["<a>9007199254740993</a>", Number, "not exact as a number"],
  ["<a>0x1</a>", BigInt, "not an integer"],
  ["<a>no</a>", Boolean, "not a boolean"],
])("%s does not fit its shape", (xml, a, message) => {
  expect(() => toObject(content(xml), { a })).toThrow(message);
});

describeCorpus("Salesforce's partner WSDL", () => {
  const SOBJECT = "urn:sobject.partner.soap.sforce.com";
  const wsdl = () =>
    join(
      corpus.find(({ wsdl }) => /salesforce/.test(wsdl)).wsdl,
      "../partner.wsdl",
    );

  test("a query's fields are read, and a create's are sent", async () => {
    const seen = [];
    const reply = (xml) =>
      parseXml(
        xml.replace(
          ">",
          ` xmlns="urn:partner.soap.sforce.com" xmlns:sf="${SOBJECT}" ${XSI}>`,
        ),
      );
    const endpoint = createProviderEndpoint({
      invoke(payload) {
        seen.push(payload);
        return payload.localName === "create"
          ? reply("<createResponse></createResponse>")
          : reply(`<queryResponse><result><done>true</done><queryLocator xsi:nil="true"/>
              <records xsi:type="sf:sObject"><sf:type>Contact</sf:type><sf:Id xsi:nil="true"/><sf:Phone xsi:nil="true"/>
                <sf:Account xsi:type="sf:sObject"><sf:type>Account</sf:type><sf:Id>001</sf:Id><sf:Id>001</sf:Id><sf:Name>Acme</sf:Name></sf:Account>
              </records><size>1</size></result></queryResponse>`);
      },
    });
    const { contract } = await loadContract(wsdl());
    const client = contractClient(contract, undefined, {
      endpoint: "http://127.0.0.1/soap",
      features: [inMemory(endpoint)],
    });
    const [{ $any }] = (await client.query({ queryString: "q" })).result
      .records;
    expect(toObject($any).Account.Name).toBe("Acme");
    expect(toObject($any, { Phone: String, Account: { Id: String } })).toEqual({
      Phone: null,
      Account: { Id: "001" },
    });
    await client.create({
      sObjects: [
        {
          type: "Contact",
          Id: null,
          $any: fromObject({ LastName: "Ng" }, SOBJECT),
        },
      ],
    });
    expect(childElements(seen[1].children[0]).at(-1)).toMatchObject({
      namespace: SOBJECT,
      localName: "LastName",
      children: ["Ng"],
    });
  });

  test("both compile with no cast", async () => {
    const cwd = temporaryFolder({
      "package.json": { type: "module" },
      "tsconfig.json": {
        compilerOptions: {
          strict: true,
          module: "nodenext",
          noEmit: true,
          skipLibCheck: true,
        },
      },
      "use.ts": `import { createSoapClient } from "./sf/index.js";
        import { fromObject, toObject } from "./sf/runtime/index.js";
        const sf = createSoapClient();
        const { result } = await sf.query({ queryString: "q" });
        for (const record of result.records ?? []) {
          const contact = toObject(record?.$any, { Account: { Name: String }, Cases: { records: [{ Age: Number }] } });
          const name: string | null | undefined = contact.Account?.Name;
          const ages: (number | null | undefined)[] | undefined = contact.Cases?.records.map((it) => it.Age);
          // @ts-expect-error The shape has no such element.
          contact.Acount;
          // @ts-expect-error With no shape, it may be text or an array.
          toObject(record?.$any).Account?.Name;
        }
        interface Contact { LastName: string }
        const contact: Contact = { LastName: "Ng" };
        await sf.create({ sObjects: [{ type: "Contact", Id: null, $any: fromObject(contact, "${SOBJECT}") }] });`,
    });
    linkPackage(cwd, "@types/node");
    await generate({
      wsdl: wsdl(),
      cwd,
      outDir: "sf",
      operations: ["query", "create"],
    });
    const tsc = join(root, "node_modules/typescript-latest/bin/tsc");
    expect(await succeed(process.execPath, [tsc, "-p", "."], cwd)).toBe("");
  }, 120_000);
});

test("toObject does not take the text of a document for content", () => {
  expect(() => toObject("<a/>")).toThrow("parseXml(text)");
});
