import { gunzipSync, inflateSync } from "node:zlib";
import { loadContract } from "../../../src/contract/load.js";
import {
  DataHandler,
  inMemory,
  logging,
  mtom,
  parseXml,
} from "../../../src/runtime/index.js";
import { contractClient, contractEndpoint } from "../../../src/toolbox/run.js";
import {
  attribute,
  choice,
  complexType,
  element,
  MANY,
  OPTIONAL,
  rootOf,
  schemaOf,
  sequence,
  wsdlOf,
} from "../../support/contract.js";

const { contract } = await loadContract({
  text: wsdlOf(
    schemaOf(
      `<xs:simpleType name="Kind"><xs:restriction base="xs:string"><xs:enumeration value="a"/></xs:restriction></xs:simpleType>
      <xs:simpleType name="Either"><xs:union memberTypes="t:Kind xs:int"/></xs:simpleType>
      <xs:simpleType name="Kinds"><xs:list itemType="t:Kind"/></xs:simpleType>
      <xs:simpleType name="Short"><xs:restriction base="xs:string"><xs:maxLength value="1"/></xs:restriction></xs:simpleType>` +
        complexType(
          "Pick",
          choice([element("x"), element("y")]) +
            attribute("at", "xs:string", 'use="required"'),
        ) +
        rootOf(
          sequence([
            element("id"),
            ...Object.entries({
              kind: "t:Kind",
              either: "t:Either",
              kinds: "t:Kinds",
              short: "t:Short",
              count: "xs:int",
              when: "xs:dateTime",
              pick: "t:Pick",
              data: "xs:base64Binary",
            }).map(([name, type]) => element(name, type, OPTIONAL)),
            element("version", "xs:string", `${OPTIONAL} fixed="1"`),
            `<xs:any namespace="##other" processContents="lax" ${MANY}/>`,
          ]),
        ),
    ),
  ),
});
const REPLY = `<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/"><s:Body><t:root xmlns:t="urn:t"><id/></t:root></s:Body></s:Envelope>`;

/** What a client with these options sends for a value. */
async function sent(value, options = {}, callOptions = {}) {
  let seen;
  const fetch = async (url, init) => {
    const bytes = Buffer.from(await new Response(init.body).arrayBuffer());
    seen = {
      bytes,
      text: bytes.toString(),
      sized: ArrayBuffer.isView(init.body),
    };
    return new Response(REPLY, { headers: { "Content-Type": "text/xml" } });
  };
  await contractClient(contract, undefined, {
    endpoint: "http://127.0.0.1/",
    fetch,
    ...options,
  }).echo(value, callOptions);
  return seen;
}

/** What our own endpoint reads of it, and sends back. */
const echoed = (value, options, serving = {}, echo = (it) => it) =>
  contractClient(contract, undefined, {
    endpoint: "http://127.0.0.1/",
    ...options,
    features: [
      ...(options.features ?? []),
      inMemory(contractEndpoint(contract, undefined, { echo }, serving)),
    ],
  }).echo(value);

const handlers = [
  { kind: "soap", handleMessage: (context) => void context.message.payload() },
];
const ways = [
  ["directly", {}],
  ["through a handler's tree", { handlers }],
  ["with MTOM", { features: [mtom()] }],
];
const id = "1";

describe("unchecked", () => {
  test.each([
    ["required", {}, /root[^>]*\/>/],
    ["required", { id: null }, /<id [^>]*nil="true"/],
    ["required", { id, pick: { x: "1" } }, /<pick><x>/],
    ["required", { id, pick: { at: "" } }, /<pick at=""\/>/],
    ["required", { id, pick: { at: "", y: "2", x: "1" } }, /<x>1<\/x><y>2</],
    ["enumerations", { id, kind: "<b>é" }, /<kind>&lt;b&gt;é</],
    ["enumerations", { id, either: "b" }, /<either>b</],
    ["enumerations", { id, kinds: ["a", "b"] }, /<kinds>a b</],
    ["enumerations", { id, version: "2" }, /<version>2</],
    ["spelling", { id, count: "1,5<" }, /<count>1,5&lt;</],
    ["spelling", { id, when: "2020-01-02 03:04:05" }, /<when>2020-01-02 03/],
    [
      "unknown",
      { id, extra: true, count: 1 },
      /<\/id><extra>true<\/extra><count>/,
    ],
    [
      "unknown",
      { count: 1, id, extra: [{ a: 1n }, "b"] },
      /<\/count><extra><a>1<\/a><\/extra><extra>b</,
    ],
  ])(
    "%s, case %#: is named by the refusal, and alone lifts it",
    async (check, value, xml) => {
      const others = ["required", "enumerations", "spelling", "unknown"].filter(
        (it) => it !== check,
      );
      await expect(sent(value, { unchecked: others })).rejects.toThrow(
        `unchecked: ["${check}"]`,
      );
      expect((await sent(value, { unchecked: [check] })).text).toMatch(xml);
      expect(
        (await sent(value, { handlers }, { unchecked: true })).text,
      ).toMatch(xml);
      const validating = { validate: true, unchecked: [check] };
      expect((await sent(value, validating)).text).toMatch(xml);
      await expect(
        sent(value, { unchecked: true }, { unchecked: false }),
      ).rejects.toThrow(check);
    },
  );

  test("a control character that was read goes back as a reference", async () => {
    const value = { id: "a\x01<\x1f", pick: { at: "\x02", x: "" } };
    await expect(sent(value)).rejects.toThrow(
      /root\.id.*U\+0001.*unchecked: \["spelling"\]/,
    );
    const unchecked = ["spelling"];
    for (const way of [{}, { xml: { cdata: true } }, { features: [mtom()] }])
      expect((await sent(value, { ...way, unchecked })).text).toMatch(
        /<id>a&#1;&lt;&#31;<\/id><pick at="&#2;">/,
      );
    await expect(sent({ id: "\x01\0" }, { unchecked })).rejects.toThrow(
      /U\+0000 at index 1.*carry\.$/,
    );
  });

  test("still refuses what has no XML, and facets under validate", async () => {
    const loop = {};
    loop.next = loop;
    const unchecked = true;
    for (const [value, message] of [
      [{ id, "a b": 1 }, "is not a property"],
      [{ id, extra: { "<": 1 } }, "extra.<"],
      [{ id, extra: new Map() }, "no form in XML"],
      [{ id, loop }, "maxDepth"],
      [{ id, count: 1.5 }, "root.count"],
    ])
      await expect(sent(value, { unchecked })).rejects.toThrow(message);
    await expect(
      sent({ id, short: "ab" }, { unchecked, validate: true }),
    ).rejects.toThrow("root.short");
    await expect(sent({ id }, { unchecked: ["all"] })).rejects.toThrow(
      "unchecked must be",
    );
  });
});

describe.each(ways)("sent %s", (_, way) => {
  test("xml leaves out the declaration, and names types", async () => {
    const xml = { declaration: false, xsiType: "always" };
    const { text } = await sent({ id, count: 2, kind: "a" }, { ...way, xml });
    expect(text).not.toContain("<?xml");
    expect(text.match(/(?<=type="\w+:)\w+(?=">)/g)).toEqual([
      "string",
      "Kind",
      "int",
    ]);
  });

  test("xml.cdata chooses text by content or by path, and loses none", async () => {
    const value = { id: "<a>]]>\r\né", kind: "a" };
    const all = { ...way, xml: { cdata: true } };
    expect((await sent(value, all)).text).toMatch(
      /<id><!\[CDATA\[<a>.*<kind>a</s,
    );
    expect(await echoed(value, all)).toEqual(value);
    const { text } = await sent(value, {
      ...way,
      xml: { cdata: ["root.kind", "d"] },
    });
    expect(text).toMatch(/<id>&lt;.*<kind><!\[CDATA\[a\]\]></s);
  });

  test("a $type that names the declared type is sent, once", async () => {
    const value = { id, pick: { $type: "PickType", at: "", x: "" } };
    for (const xml of [undefined, { xsiType: "always" }])
      expect((await sent(value, { ...way, xml })).text).toMatch(
        /<pick [^>]*type="\w+:Pick"/,
      );
  });

  test("an embedded document keeps redundant declarations", async () => {
    const xml =
      '<a xmlns="urn:a" xmlns:p="urn:p"><b xmlns="urn:a" xmlns:p="urn:p"/></a>';
    expect((await sent({ id, $any: [parseXml(xml)] }, way)).text).toContain(
      xml,
    );
  });

  test("onRawRequest replaces the XML alone, at once or later", async () => {
    const change = (bytes) =>
      Buffer.from(bytes).toString().replace(">1<", ">longer<");
    const data = Uint8Array.of(0xff, 0);
    for (const onRawRequest of [change, async (it) => change(it)]) {
      const reply = await echoed({ id, data }, { ...way, onRawRequest });
      expect([reply.id, [...reply.data]]).toEqual(["longer", [0xff, 0]]);
    }
  });

  test.each([
    ["gzip", gunzipSync],
    ["deflate", inflateSync],
  ])(
    "Content-Encoding: %s compresses, and is logged plain",
    async (coding, undo) => {
      const log = [];
      const { bytes, sized } = await sent(
        { id },
        {
          ...way,
          features: [
            ...(way.features ?? []),
            logging({ log: (it) => log.push(it) }),
          ],
          httpHeaders: { "Content-Encoding": coding },
        },
      );
      expect(undo(bytes).toString()).toContain("<id>1</id>");
      expect(sized).toBe(true);
      expect(log[0]).toContain("<id>1</id>");
    },
  );
});

const typed = (charset) => ({
  httpHeaders: { "Content-Type": `text/xml; charset=${charset}` },
});

test("an async onRawRequest keeps Content-Length, and its failure is the call's", async () => {
  const seen = await sent({ id }, { onRawRequest: async () => "<a/>" });
  expect(seen).toMatchObject({ text: "<a/>", sized: true });
  const onRawRequest = () => Promise.reject(new Error("no way"));
  await expect(sent({ id }, { onRawRequest })).rejects.toThrow("no way");
});

test.each([
  ["ISO-8859-1", "\xc5&#8364;&#128512;"],
  ["windows-1252", "\xc5\x80&#128512;"],
  ["ISO-8859-15", "\xc5\xa4&#128512;"],
  ["us-ascii", "&#197;&#8364;&#128512;"],
  ["Shift_JIS", "&#197;&#8364;&#128512;"],
])("a request is written in %s", async (charset, bytes) => {
  const text = (await sent({ id: "Å€😀" }, typed(charset))).bytes.toString(
    "latin1",
  );
  expect(text).toContain(`encoding="${charset}"`);
  expect(text).toContain(`<id>${bytes}</id>`);
});

test.each(["ISO-8859-1", "utf-16", "utf-16be", "koi8-r"])(
  "CDATA and attributes in %s arrive whole",
  async (charset) => {
    const value = { id: "<Å€]]>Ж😀", pick: { at: "'Å€>", x: "" } };
    expect(
      await echoed(value, { ...typed(charset), xml: { cdata: true } }),
    ).toEqual(value);
  },
);

test("a header that cannot be made true is refused", async () => {
  const $any = [parseXml('<Ж xmlns="urn:a"/>')];
  const attachments = [{ contentId: "a", data: DataHandler.from("a") }];
  await expect(sent({ id }, typed("IBM037"))).rejects.toThrow(
    "cannot be written",
  );
  await expect(sent({ id, $any }, typed("latin1"))).rejects.toThrow(
    "U+0416 in a name",
  );
  await expect(sent({ id }, typed("utf-8"), { attachments })).rejects.toThrow(
    "multipart/related",
  );
  await expect(
    sent({ id }, { httpHeaders: { "Content-Encoding": "br" } }),
  ).rejects.toThrow("only gzip and deflate");
});

test("a streamed request is compressed as it goes, and fails with its source", async () => {
  const httpHeaders = { "Content-Encoding": "gzip" };
  const attached = (source) => ({
    attachments: [{ contentId: "a", data: DataHandler.from(source) }],
  });
  const { bytes } = await sent(
    { id },
    { httpHeaders },
    attached(async function* () {
      for (let i = 0; i < 50; i++) yield Buffer.alloc(10_000, "z");
    }),
  );
  expect(gunzipSync(bytes).toString()).toContain("z".repeat(500_000));
  await expect(
    sent(
      { id },
      { httpHeaders },
      attached(async function* () {
        yield Buffer.from("z");
        throw new Error("disk gone");
      }),
    ),
  ).rejects.toThrow("disk gone");
});

test("an endpoint takes all of xml, and writes a reply as its headers say", async () => {
  const tube = {
    async process(request, next) {
      const response = await next(request);
      response.transportHeaders.set("Content-Type", "text/xml; charset=latin1");
      response.transportHeaders.set("Content-Encoding", "gzip");
      return response;
    },
  };
  const xml = {
    envelopePrefix: "E",
    prefixes: { "urn:t": "p" },
    declaration: false,
    cdata: true,
    xsiType: "always",
  };
  for (const more of [{}, { handlers }]) {
    const endpoint = contractEndpoint(
      contract,
      undefined,
      { echo: () => ({ id: "<Å" }) },
      { xml, tubes: [tube], ...more },
    );
    const response = await endpoint.fetch(
      new Request("http://127.0.0.1/", {
        method: "POST",
        headers: { "Content-Type": "text/xml" },
        body: REPLY,
      }),
    );
    expect(gunzipSync(await response.arrayBuffer()).toString("latin1")).toMatch(
      /^<E:Envelope .*<p:root.*:string"><!\[CDATA\[<Å\]\]>/,
    );
  }
});
