import fc from "fast-check";
import { collectBytes } from "../../../src/runtime/core/bytes.js";
import { clientLimits } from "../../../src/runtime/core/limits.js";
import { openBinaryXml } from "../../../src/runtime/features/binary-xml/reader.js";
import { RecordWriter } from "../../../src/runtime/features/binary-xml/writer.js";
import { xmlName } from "../../../src/runtime/xml/names.js";
import { XmlTextWriter } from "../../../src/runtime/xml/text-writer.js";
import { eventsOfXml } from "../fast-infoset/documents.js";

export { events } from "../fast-infoset/documents.js";

export const open = (bytes, limits = {}) =>
  openBinaryXml(bytes, { ...clientLimits, ...limits });

/** Bytes from hex, in which 'quoted' text stands for a byte of length and its UTF-8. */
export function bytesOf(text) {
  const hex = text.replace(/'([^']*)'/g, (_, it) =>
    Buffer.from([Buffer.byteLength(it), ...Buffer.from(it)]).toString("hex"),
  );
  return new Uint8Array(Buffer.from(hex.replace(/\s/g, ""), "hex"));
}

/** A text record of each type, without its end, and how .NET spells it. */
export const TEXTS = [
  ["80", "0"],
  ["82", "1"],
  ["84", "false"],
  ["86", "true"],
  ["88 80", "-128"],
  ["8a 0080", "-32768"],
  ["8c ffffff7f", "2147483647"],
  ["8e 0000000000000080", "-9223372036854775808"],
  ["b2 ffffffffffffffff", "18446744073709551615"],
  ["90 cdcc8c3f", "1.1"],
  ["90 00000080", "-0"],
  ["90 0000807f", "INF"],
  ["90 0000c07f", "NaN"],
  ["90 ffff7f7f", "3.4028235E+38"],
  ["92 182d4454fb210940", "3.141592653589793"],
  ["92 000000000000f0ff", "-INF"],
  ["92 f168e388b5f8e43e", "1E-05"],
  ["94 0000 02 80 00000000 9600000000000000", "-1.50"],
  ["94 0000 02 80 00000000 0000000000000000", "0.00"],
  ["94 0000 1c 00 ffffffff ffffffffffffffff", "7.9228162514264337593543950335"],
  ["96 0000000000000000", "0001-01-01T00:00:00"],
  ["96 ff3f37f47528ca6b", "9999-12-31T23:59:59.9999999Z"],
  ["98 'é😀'", "é😀"],
  ["9a 0200 6162", "ab"],
  ["9c 02000000 0d0a", "\r\n"],
  ["9e 01 ff", "/w=="],
  ["a0 0300 010203", "AQID"],
  ["a2 02000000 0102", "AQI="],
  ["a4 88 7b 98 'x' 86 aa 02 a6", "123 x true Envelope"],
  ["a8", ""],
  ["aa cc07", "detail"],
  [
    "ac 33221100554477668899aabbccddeeff",
    "urn:uuid:00112233-4455-6677-8899-aabbccddeeff",
  ],
  [
    "b0 33221100554477668899aabbccddeeff",
    "00112233-4455-6677-8899-aabbccddeeff",
  ],
  ["ae 0000000000000000", "PT0S"],
  ["ae 0000000000000080", "-P10675199DT2H48M5.4775808S"],
  ["b4 00", "false"],
  ["b4 01", "true"],
  ["b6 06 e900 3dd800de", "é😀"],
  ["b8 0200 4100", "A"],
  ["ba 02000000 4100", "A"],
  ["bc 12 0e", "s:Body"],
];

/** Documents with every other type of record, and their `events`. */
export const DOCUMENTS = [
  ["40 'a' 01", "<a></>"],
  ["41 'pre' 'é' 09 'pre' 'u' 01", '<pre:é{u} xmlns:pre="u"></>'],
  ["42 02 08 'u' 01", '<Envelope{u} xmlns="u"></>'],
  ["43 'pre' 0e 0b 'pre' 0a 01", '<pre:Body{Action} xmlns:pre="Action"></>'],
  [
    "44 0e 09 'a' 'u' 5d 0e 09 'z' 'v' 01 01",
    '<a:Body{u} xmlns:a="u"><z:Body{v} xmlns:z="v"></></>',
  ],
  [
    "5e 'x' 09 'a' 'u' 77 'y' 09 'z' 'v' 01 01",
    '<a:x{u} xmlns:a="u"><z:y{v} xmlns:z="v"></></>',
  ],
  [
    "40 'a' 0a 0a 04 'b' 80 06 0e 82 01",
    '<a{Action} xmlns="Action" b="0" Body="1"></>',
  ],
  [
    "40 'a' 05 'pre' 'b' 80 07 'pre' 0e 82 09 'pre' 'u' 01",
    '<a xmlns:pre="u" pre:b{u}="0" pre:Body{u}="1"></>',
  ],
  [
    "40 'x' 09 'a' 'u' 09 'z' 'v' 0c 0e 80 25 0e 80 26 'b' 80 3f 'b' 80 01",
    '<x xmlns:a="u" xmlns:z="v" a:Body{u}="0" z:Body{v}="0" a:b{u}="0" z:b{v}="0"></>',
  ],
  [
    "02 'first' 40 'a' 98 'x' 02 'inside' 88 05 40 'b' 01 99 'y' 02 'last'",
    "<a>x5<b></>y</>",
  ],
  [
    "40 'a' 98 'x' 03 5e 'i' 09 'a' 'u' 04 'k' 86 01 8b 02 0100 feff 03 40 'j' 01 b5 01 01 99 'y'",
    '<a>x<a:i{u} xmlns:a="u" k="true">1</><a:i{u} xmlns:a="u" k="true">-2</><j>true</>y</>',
  ],
];

const name = fc.constantFrom(
  ...["", "urn:a", "http://www.w3.org/2005/08/addressing"].flatMap(
    (namespace) =>
      ["Body", "é", "n".repeat(200)].flatMap((localName) => [
        xmlName(namespace, localName),
        ...(namespace ? ["", "a", "Z", "long"] : []).map((prefix) => ({
          namespace,
          localName,
          prefix,
        })),
      ]),
  ),
);
const text = fc.oneof(
  fc.constantFrom(
    "",
    "true",
    "false",
    "-0",
    "007",
    "+1",
    "1.0",
    "\r\n é😀",
    "http://www.w3.org/2005/08/addressing",
  ),
  fc
    .oneof(
      fc.integer({ min: -200, max: 200 }),
      fc.integer({ min: -40_000, max: 40_000 }),
      fc.integer(),
    )
    .map(String),
  fc.string({ maxLength: 300, size: "max" }),
);

/** Random elements, as the calls that `play` makes of a writer. */
export const { element: elements } = fc.letrec((tie) => ({
  element: fc.record({
    name,
    hoist: fc.boolean(),
    attributes: fc.uniqueArray(fc.tuple(name, fc.oneof(text, name)), {
      maxLength: 3,
      selector: ([it]) => it.namespace + it.localName,
    }),
    children: fc.array(
      fc.oneof(
        { maxDepth: 3 },
        fc.tuple(name, text),
        text,
        fc.uint8Array({ minLength: 3, maxLength: 3 }),
        tie("element"),
      ),
      { maxLength: 5 },
    ),
  }),
}));

function play(writer, { name, hoist, attributes, children }) {
  writer.startElement(name);
  if (hoist) writer.hoistNamespaces();
  for (const [key, value] of attributes)
    writer.attribute(
      key,
      typeof value === "string" ? value : writer.qualify(value),
    );
  for (const child of children) {
    if (typeof child === "string") writer.text(child);
    else if (Array.isArray(child)) writer.leaf(...child);
    else if (child.children) play(writer, child);
    else writer.binary(child);
  }
  writer.endElement();
  return writer;
}

/** An element as binary XML, and the `events` of the same element as XML text. */
export async function written(element) {
  const bytesFrom = (writer) =>
    collectBytes(play(writer, element).toBytes().body);
  return {
    bytes: await bytesFrom(new RecordWriter()),
    expected: eventsOfXml(await bytesFrom(new XmlTextWriter())),
  };
}
