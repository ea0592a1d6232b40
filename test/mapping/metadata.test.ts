import fs from "node:fs";
import { join } from "node:path";
import { DOMParser } from "@xmldom/xmldom";
import { SaxesParser } from "saxes";
import {
  mapDocuments,
  portMetadata,
} from "../../src/mapping/metadata/metadata.js";
import { answerMetadata } from "../../src/runtime/server/metadata/metadata.js";
import { loadContract } from "../../src/contract/load.js";
import { root, temporaryFolder } from "../support/workspace.js";

const URL = "https://ours.example/soap";
const WSDL = "http://schemas.xmlsoap.org/wsdl/";
const XS = 'xmlns:xs="http://www.w3.org/2001/XMLSchema"';
const ENC = "http://schemas.xmlsoap.org/soap/encoding/";

const binding = (name, soap = "soap") => `
  <binding name="${name}" type="t:T"><${soap}:binding transport="http://schemas.xmlsoap.org/soap/http"/>
    <operation name="ping"><input><${soap}:body use="literal"/></input></operation></binding>`;
const port = (name, address, more = "") =>
  `\n <port name="${name}" binding="t:B"><soap:address location="${address}"/>${more}</port>`;
const wsdl = (first = "", last = "") => `
  <definitions xmlns="${WSDL}" xmlns:soap="${WSDL}soap/" xmlns:soap12="${WSDL}soap12/" ${XS} xmlns:t="urn:t" targetNamespace="urn:t">
    ${first}<message name="m"/><portType name="T"><operation name="ping"><input message="t:m"/></operation></portType>
    ${binding("B")}${last}
  </definitions>`;
const types = (content) =>
  `<types><xs:schema targetNamespace="urn:t">${content}</xs:schema></types>`;
const schema = (namespace, content = "") =>
  `<xs:schema ${XS} targetNamespace="${namespace}">${content}</xs:schema>`;

/** What the endpoint of a port answers to a query. */
async function serve(source, options = {}) {
  const { contract, model } = await loadContract(source, {
    offline: true,
    ...options,
  });
  const documents = mapDocuments(model, contract);
  const answer = (query, name = contract.ports[0].name, publicUrl = URL) => {
    const port = contract.ports.find((port) => port.typeName === name);
    return answerMetadata(portMetadata(contract, port, documents), {
      query,
      publicUrl,
      operations: ["ping"],
    });
  };
  const text = (...args) => {
    const { body } = answer(...args);
    new SaxesParser({ xmlns: true }).write(body).close();
    return body;
  };
  return {
    answer,
    text,
    documents,
    queries: documents.map(({ query }) => query),
  };
}

const elements = (text, name) => [
  ...new DOMParser()
    .parseFromString(text, "text/xml")
    .getElementsByTagNameNS("*", name),
];
const values = (text, name, attribute) =>
  elements(text, name).map((element) => element.getAttribute(attribute));
const addresses = (text) =>
  elements(text, "address").map(
    (element) =>
      `${element.parentNode.getAttribute("name")} ${element.getAttribute("location")}`,
  );

describe("addresses", () => {
  const services = `
    <service name="S">${port("A", "http://vendor.example/a")}${port("B", "http://vendor.example/b")}</service>
    <service name="R">${port("C", "http://vendor.example/c")}${port("A", "http://vendor.example/r")}</service>`;

  test("only the endpoint's own port gets its address, and comes first", async () => {
    const { text } = await serve({ text: wsdl("", services) });
    const [a, b, c, r] = ["A a", "B b", "C c", "A r"].map((pair) =>
      pair.replace(" ", " http://vendor.example/"),
    );
    expect(addresses(text("wsdl", "SA"))).toEqual([`A ${URL}`, b, c, r]);
    expect(addresses(text("wsdl", "B"))).toEqual([`B ${URL}`, a, c, r]);
    expect(addresses(text("wsdl", "RA"))).toEqual([`A ${URL}`, c, a, b]);
    expect(values(text("wsdl", "RA"), "service", "name")).toEqual(["R", "S"]);
  });

  test("a binding with no port gets a service, on its own endpoint alone", async () => {
    const last = `${binding("Lone", "soap12")}<service name="LoneService">${port("A", "urn:a")}</service>`;
    const { text } = await serve({ text: wsdl("", last) });
    expect(addresses(text("wsdl", "A"))).toEqual([`A ${URL}`]);
    expect(elements(text("wsdl", "Lone"), "address")[0].namespaceURI).toBe(
      `${WSDL}soap12/`,
    );
    const { contract } = await loadContract(
      { text: text("wsdl", "Lone") },
      { strict: true },
    );
    expect(contract.ports[0]).toMatchObject({
      address: URL,
      service: { localName: "Lone2Service" },
      binding: { name: { namespace: "urn:t", localName: "Lone" } },
    });
  });

  test("a port with no address gets one, and WCF's second address follows", async () => {
    const reference =
      '<a:EndpointReference xmlns:a="http://www.w3.org/2005/08/addressing"><a:Address>urn:old</a:Address></a:EndpointReference>';
    const last = `<service name="S">${port("A", "urn:old", reference)}<port name="B" binding="t:B"/></service>`;
    const { text } = await serve({ text: wsdl("", last) });
    expect(addresses(text("wsdl", "A"))).toEqual([`A ${URL}`]);
    expect(elements(text("wsdl", "A"), "Address")[0].textContent).toBe(URL);
    expect(addresses(text("wsdl", "B"))).toEqual([`B ${URL}`, "A urn:old"]);
  });

  test("the URL stays text, and keeps its own query", async () => {
    const { text } = await serve(join(root, "fixtures/depot/depot.wsdl"));
    const odd = `http://h/"'<$&>?tenant=a&b`;
    expect(addresses(text("wsdl", "Bare11", odd))[0]).toBe(`Bare11 ${odd}`);
    expect(values(text("wsdl", "Bare11", odd), "import", "location")).toEqual([
      `${odd}&wsdl=1`,
    ]);
  });
});

describe("imports", () => {
  test("the served documents are the same contract", async () => {
    const path = join(root, "fixtures/depot/depot.wsdl");
    const { text, queries } = await serve(path);
    const asked = [];
    const fetcher = {
      async fetch(url) {
        asked.push(url.href);
        return { url, body: Buffer.from(text(url.search)) };
      },
    };
    const { contract } = await loadContract(`${URL}?wsdl`, {
      fetcher,
      strict: true,
    });
    const original = (await loadContract(path)).contract;
    expect(asked.sort()).toEqual(
      queries.map((query) => `${URL}?${query}`).sort(),
    );
    expect(contract.bindings).toEqual(original.bindings);
    expect(contract.schema.types).toEqual(original.schema.types);
  });

  test("a catalog's documents are served, and a cycle leads back to ?wsdl", async () => {
    const cwd = temporaryFolder({
      "a.wsdl": wsdl(
        '<import namespace="urn:b" location="b.wsdl"/>' +
          types(
            '<xs:import namespace="urn:x" schemaLocation="http://vendor.example/x.xsd"/><xs:import namespace="urn:y"/>',
          ),
      ),
      "b.wsdl": `<definitions xmlns="${WSDL}" targetNamespace="urn:b"><import namespace="urn:t" location="a.wsdl"/></definitions>`,
      "x.xsd": schema("urn:x"),
      "y.xsd": schema("urn:y"),
      "catalog.xml": `<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">
        <system systemId="http://vendor.example/x.xsd" uri="x.xsd"/><uri name="urn:y" uri="y.xsd"/></catalog>`,
    });
    const { text } = await serve("a.wsdl", { cwd, catalogs: ["catalog.xml"] });
    expect(values(text("wsdl"), "import", "schemaLocation")).toEqual([
      null,
      `${URL}?xsd=1`,
      `${URL}?xsd=2`,
    ]);
    expect(values(text("xsd=2"), "schema", "targetNamespace")).toEqual([
      "urn:y",
    ]);
    expect(values(text("wsdl=1"), "import", "location")).toEqual([
      `${URL}?wsdl`,
    ]);
  });

  test("standard schemas are served with what they use, imported or not", async () => {
    const wsse =
      "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-wssecurity-secext-1.0.xsd";
    const { text, queries } = await serve({
      text: wsdl(
        types(`<xs:import namespace="${wsse}" schemaLocation="${wsse}"/>
          <xs:import namespace="${WSDL}" schemaLocation="${WSDL}"/>
          <xs:element name="e" xmlns:enc="${ENC}" type="enc:Array"/>`),
      ),
    });
    const namespaces = queries
      .slice(1)
      .flatMap((query) => values(text(query), "schema", "targetNamespace"));
    expect(namespaces).toEqual([wsse, ENC, wsse.replace("secext", "utility")]);
    expect(values(text("wsdl"), "import", "schemaLocation")).toEqual([
      `${URL}?xsd=2`,
      `${URL}?xsd=1`,
      null,
    ]);
    expect(values(text("xsd=1"), "import", "schemaLocation")).toEqual([
      `${URL}?xsd=3`,
    ]);
  });

  test("a contract's own copy of a standard schema is the only one", async () => {
    const apache = "http://xml.apache.org/xml-soap";
    const importer = schema("urn:t", `<xs:import namespace="${apache}"/>`);
    const { text, queries } = await serve({
      text: wsdl(`<types>${importer}${schema(apache)}</types>`),
    });
    expect(queries).toEqual(["wsdl"]);
    expect(values(text("wsdl"), "import", "schemaLocation")).toEqual([null]);
  });
});

test("no local path or credential is embedded", async () => {
  const cwd = temporaryFolder({ "here.xsd": schema("urn:here") }, "secret-");
  const first = `<!-- secret --><?editor secret?><import namespace="urn:w" location="../secret/w.wsdl"/>
    <documentation xsi:schemaLocation="urn:t C:/secret/t.xsd" xml:base="file:///secret/"/>
    ${types(`<xs:import namespace="urn:here" schemaLocation="${cwd}/here.xsd"/>
      <xs:import namespace="urn:lost" schemaLocation="C:\\secret\\lost.xsd"/>
      <xs:import namespace="urn:far" schemaLocation="https://me:secret@vendor.example/far.xsd"/>
      <xs:include schemaLocation="file:///secret/gone.xsd"/>`)}`;
  const last = `<service name="S">${port("A", "http://me:secret@vendor.example/a")}${port("B", "file:///secret")}</service>`;
  const { text, documents } = await serve({ text: wsdl(first, last) }, { cwd });
  expect(JSON.stringify(documents)).not.toContain("secret");
  expect(values(text("wsdl"), "import", "schemaLocation")).toEqual([
    `${URL}?xsd=1`,
    null,
    "https://vendor.example/far.xsd",
  ]);
  expect(addresses(text("wsdl", "B"))[1]).toBe("A http://vendor.example/a");
});

test.each([
  ["ISO-8859-1", (text) => Buffer.from(text, "latin1")],
  ["UTF-16", (text) => Buffer.from(`\ufeff${text}`, "utf16le")],
])(
  "a %s document with a DOCTYPE is served as plain UTF-8",
  async (encoding, encode) => {
    const prolog = `<?xml version="1.0" encoding="${encoding}"?><!DOCTYPE definitions [<!ENTITY who "Jürgen">]>`;
    const path = join(temporaryFolder(), "a.wsdl");
    fs.writeFileSync(
      path,
      encode(
        prolog +
          wsdl(
            "<documentation>&who; & Söhne&#13;<![CDATA[<b>]]></documentation>",
          ),
      ),
    );
    const { text, answer } = await serve(path);
    expect(answer("wsdl").contentType).toBe("text/xml; charset=utf-8");
    expect(text("wsdl")).toMatch(
      /^<\?xml version="1.0" encoding="UTF-8"\?>\n<definitions /,
    );
    expect(elements(text("wsdl"), "documentation")[0].textContent).toBe(
      "Jürgen & Söhne\r<b>",
    );
  },
);

describe("a GET", () => {
  test("finds the WSDL in any case, and nothing else by name", async () => {
    const { answer } = await serve({ text: wsdl() });
    for (const query of ["?WSDL", "Wsdl=", "key=1&wsdl"])
      expect(answer(query)).toEqual(answer("wsdl"));
    for (const query of [
      "xsd",
      "xsd=1",
      "wsdl=0",
      "xsd=../a",
      "wsdl=__proto__",
    ])
      expect(answer(query).status).toBe(404);
    expect(
      answerMetadata(undefined, {
        query: "wsdl",
        publicUrl: URL,
        operations: [],
      }).status,
    ).toBe(404);
  });

  test("with no such query gives a page, whose text is escaped", () => {
    const { status, contentType, body } = answerMetadata(
      { name: "<i>", port: 0, documents: [] },
      { query: "", publicUrl: 'http://h/"><i>', operations: ["ping", "<i>&"] },
    );
    expect([status, contentType]).toEqual([200, "text/html; charset=utf-8"]);
    const page = new DOMParser().parseFromString(body, "text/html");
    const all = (name) => [...page.getElementsByTagName(name)];
    expect(all("i")).toEqual([]);
    expect(all("li").map((item) => item.textContent)).toEqual(["ping", "<i>&"]);
    expect(all("a")[0].getAttribute("href")).toBe('http://h/"><i>?wsdl');
  });
});
