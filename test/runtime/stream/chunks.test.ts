// However a document is cut into chunks, a stream gives what reading it whole gives.
import { pick, seeded } from "../../../fuzz/random.js";
import { XSI } from "../../support/contract.js";
import { valuesOf } from "../../values/kit.js";
import { drain, envelope, fed, SCHEMA } from "./kit.js";

const TEXTS = [
  "plain",
  "Zürich &amp; é&#x1F381;",
  "<![CDATA[</row><row>]]]]><![CDATA[>]]>",
  "<![CDATA[]]>",
  "a<!-- </row> -->b<!-->- ->c-->",
  "x<?pi </row> > ?>y",
  'it\'s "quoted" > 1\r\n',
];
const WIDE = ["東京 🎁", "Αθήνα"];
const GAPS = [
  "",
  "",
  "",
  "\n  ",
  "<!-- <row> -->",
  " <?p <row/>?> ",
  "<!---->",
];
const FLAWS = ["<unknown><row/></unknown>", "stray", "<![CDATA[x]]>"];

/** Each list's path, with a maker of its XML. */
function lists(random, isUnicode) {
  const text = () => pick(random, isUnicode ? [...TEXTS, ...WIDE] : TEXTS);
  const many = (make) =>
    Array.from({ length: 1 + random(6) }, (_, i) => {
      const flaw = i > 0 && random(12) === 0 ? pick(random, FLAWS) : "";
      return flaw + pick(random, GAPS) + make();
    }).join("") + pick(random, GAPS);
  const row = (name = "row", depth = 0) =>
    pick(random, [
      () => `<${name}/>`,
      () => `<${name} note='a/>"' ></${name}\n>`,
      () => `<${name} note="it's >"><text>${text()}</text></${name}>`,
      () => `<${name}><name>t:a</name><file>AQID</file></${name}>`,
      () =>
        `<${name} xmlns:t="urn:t" xmlns:u="urn:u"><name>u:a</name></${name}>`,
      () => `<${name} xsi:type="t:Wide"><more>${text()}</more></${name}>`,
      () => `<${name}><n>1.0</n><odd/></${name}>`,
      () => `<${name}>${depth < 3 ? row("row", depth + 1) : ""}</${name}>`,
    ])();
  const n = (name = "n") => `<${name}>${pick(random, [1, 22, ""])}</${name}>`;
  const nilOrRow = () => (random(5) ? row() : '<row xsi:nil="true"/>');
  return [
    [
      "data.row",
      () =>
        `<data><before>${text()}</before>${many(nilOrRow)}<after>1</after></data><total>2</total>`,
    ],
    [
      "data.page",
      () => `<data xsi:type="t:Paged">${row()}${many(() => n("page"))}</data>`,
    ],
    [
      "shapes.$items",
      () =>
        `<shapes>${many(() => (random(2) ? row("t:shape") : "<t:square><more/></t:square>"))}</shapes>`,
    ],
    ["pairs.$items", () => `<pairs>${many(() => "<k/><v>1</v>")}</pairs>`],
    [
      "open.n",
      () =>
        `<open>${many(() => (random(3) ? n() : '<n xmlns="urn:x">x</n>'))}</open>`,
    ],
    [
      "raw.$any",
      () => `<raw>${many(() => row(pick(random, ["a", "t:b"])))}</raw>`,
    ],
    ["either.n", () => `<either>${many(() => "<n>1</n>")}</either>`],
    ["keyed", () => many(() => `<keyed id="k${random(99)}"><n>1</n></keyed>`)],
    ["a.b", () => many(() => n("a.b"))],
    ["words", () => "<words>a b c</words>"],
  ];
}

const declared = (name, xml) =>
  `<?xml version="1.0" encoding="${name}"?>${xml}`;
const ENCODINGS = [
  [true, "", (xml) => Buffer.from(xml)],
  [true, "utf-8", (xml) => Buffer.from(`\ufeff${declared("UTF-8", xml)}`)],
  [true, "", (xml) => Buffer.from(`\ufeff${xml}`, "utf16le")],
  [true, "utf-16", (xml) => Buffer.from(xml, "utf16le").swap16()],
  [false, "", (xml) => Buffer.from(declared("ISO-8859-1", xml), "latin1")],
  [
    false,
    "windows-1252",
    (xml) => Buffer.from(xml.replace("é", "\x80"), "latin1"),
  ],
  [
    false,
    "shift_jis",
    (xml) => Buffer.from(xml.replace(/[üé]/g, "\x83\x5d"), "latin1"),
  ],
] as const;

function cutUp(random, bytes) {
  const most = pick(random, [1, 3, 17, 200, 1e6]);
  const chunks = [];
  for (let at = 0; at < bytes.length;)
    chunks.push(bytes.subarray(at, (at += random(most + 1))));
  return chunks;
}

/** Splits a whole value into the items at a path and the rest. */
function split(value, path) {
  const keys = path === "a.b" ? [path] : path.split(".");
  const last = keys.pop();
  const owner = keys.reduce((it, key) => it[key], value);
  const items = owner[last] ?? [];
  if (last in owner) owner[last] = [];
  return items;
}

/** Stray texts that only items stood between are one text in the rest. */
const said = (warnings) =>
  warnings
    .filter((it) => it.code !== "NOT_STREAMED")
    .map((it) => `${it.code} ${it.path}`)
    .filter((it, i, all) => !it.includes("_TEXT") || all.indexOf(it) === i)
    .sort();

function example(seed) {
  const random = seeded(seed);
  const [isUnicode, charset, encode] = pick(random, ENCODINGS);
  const [path, make] = pick(random, lists(random, isUnicode));
  return { random, charset, encode, path, content: make() };
}

test("a reply's items, rest and warnings do not depend on its chunks", async () => {
  let early = 0;
  for (let seed = 1; seed <= 400; seed++) {
    const { random, charset, encode, path, content } = example(seed);
    const bytes = encode(envelope(content, "<h>1</h>"));
    const type = `text/xml${charset && `; charset=${charset}`}`;
    const whole = await fed([bytes], { type }).echo.withResponse({});
    const wanted = split(whole.value, path);

    const { echo, wire } = fed(cutUp(random, bytes), { type });
    const stream = echo.stream({}, path);
    const items = [];
    let isLate = false;
    for await (const item of stream) {
      if (items.push(item) === 1 && !wire.closed) early++;
      isLate ||= wire.closed > 0;
    }
    const { value, warnings } = await stream.response;
    if (items.length > 0) {
      const isTold = warnings.some((it) => it.code === "NOT_STREAMED");
      expect({ seed, isTold }).toEqual({ seed, isTold: isLate });
    }
    expect({ seed, items, value, said: said(warnings) }).toEqual({
      seed,
      items: wanted,
      value: whole.value,
      said: said(whole.warnings),
    });
  }
  // Two of the ten kinds of list can only be read whole.
  expect(early).toBeGreaterThan(260);
});

test("nor do a document's", async () => {
  const { root } = (await valuesOf(SCHEMA)).elements;
  for (let seed = 1001; seed <= 1200; seed++) {
    const { random, charset, encode, path, content } = example(seed);
    const bytes = encode(`<t:root xmlns:t="urn:t" ${XSI}>${content}</t:root>`);
    const heard = [[], []];
    const options = (i) => ({
      charset: charset || undefined,
      onWarning: (it) => heard[i].push(it),
    });
    const whole = root.parse(bytes, options(0));
    const wanted = split(whole, path);
    const source = ReadableStream.from(cutUp(random, bytes));
    const stream = root.stream(source, path, options(1));
    expect({ seed, ...(await drain(stream)) }).toEqual({ seed, items: wanted });
    expect(await stream.rest).toEqual(whole);
    expect(said(heard[1])).toEqual(said(heard[0]));
  }
});
