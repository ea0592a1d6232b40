// Size and speed of Fast Infoset beside XML, through the same data binding.
// Usage: npm run bench:fast-infoset -- [rounds]
import { deepStrictEqual } from "node:assert";
import { createHash } from "node:crypto";
import { gzipSync } from "node:zlib";
import { openFastInfoset } from "../src/runtime/features/fast-infoset/reader.js";
import { FastInfosetWriter } from "../src/runtime/features/fast-infoset/writer.js";
import { clientLimits as limits } from "../src/runtime/core/limits.js";
import { valueBody } from "../src/runtime/pipeline/message/body.js";
import { LazyMessage } from "../src/runtime/pipeline/message/message.js";
import { readMessage } from "../src/runtime/protocol/soap/read-message.js";
import { decodeXml } from "../src/runtime/xml/decode.js";
import { XmlTextReader } from "../src/runtime/xml/text-reader.js";
import { XmlTextWriter } from "../src/runtime/xml/text-writer.js";
import { loadContract } from "../src/contract/load.js";
import { contractSchema } from "../src/toolbox/run.js";
import {
  complexType,
  element,
  MANY,
  OPTIONAL,
  rootOf,
  schemaOf,
  sequence,
  wsdlOf,
} from "../test/support/contract.js";
import { median } from "./subjects/common.js";

const rounds = Number(process.argv[2] ?? 15);
const ROUND_MS = 40;

const record = sequence([
  element("id", "xs:int"),
  element("customer"),
  element("status"),
  element("amount", "xs:decimal"),
  element("placed", "xs:dateTime"),
  element("paid", "xs:boolean"),
]);
const root = sequence([
  element("order", "t:Order", MANY),
  element("scan", "xs:base64Binary", OPTIONAL),
]);
const { contract } = await loadContract({
  text: wsdlOf(schemaOf(complexType("Order", record) + rootOf(root))),
});
const binding = contractSchema(contract).body(
  contract.bindings[0].descriptor.operations.echo.input,
);
const options = { side: "client", validate: false, limits, onWarning() {} };

const noise = (length, seed) =>
  createHash("shake128", { outputLength: length }).update(seed).digest();
const orders = (count, customers) => ({
  order: Array.from({ length: count }, (_, n) => ({
    id: 100_000 + n,
    customer: `Customer ${noise(4, String(n % customers)).toString("hex")}`,
    status: ["open", "shipped", "cancelled"][n % 3],
    amount: ((n * 7919) % 100_000) + ".25",
    placed: new Date(1.7e12 + n * 987_000).toISOString().replace(".000", ""),
    paid: n % 2 === 0,
  })),
});
const cases = {
  "10 records": orders(10, 10),
  "20,000 records, 200 customers": orders(20_000, 200),
  "20,000 records, all different": orders(20_000, 20_000),
  "1 MiB of binary": { scan: new Uint8Array(noise(2 ** 20, "")) },
};

const formats = [
  [
    XmlTextWriter,
    (bytes) => new XmlTextReader(decodeXml(bytes, "utf-8"), { limits }),
  ],
  [FastInfosetWriter, (bytes) => openFastInfoset(bytes, limits)],
].map(([Writer, open]) => ({
  encode(value) {
    const writer = new Writer();
    new LazyMessage("1.1", valueBody(binding, value, options)).writeTo(writer);
    return writer.toBytes().body;
  },
  decode: (bytes) => readMessage(open(bytes)).readValue(binding, options),
}));

/** CPU time, which other processes disturb less than the clock. */
function cost(work) {
  const before = process.cpuUsage();
  const began = performance.now();
  let count = 0;
  for (; performance.now() - began < ROUND_MS; count++) work();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / count;
}

/** The median of XML's time over Fast Infoset's, after as many rounds to warm up. */
function speedUp(work) {
  const ratios = Array.from(
    { length: 2 * rounds },
    () => cost(() => work(0)) / cost(() => work(1)),
  );
  return `${median(ratios.slice(rounds)).toFixed(1)}×`;
}

const table = {};
for (const [name, value] of Object.entries(cases)) {
  const encoded = formats.map((it) => it.encode(value));
  formats.forEach((it, at) => deepStrictEqual(it.decode(encoded[at]), value));
  const share = ([xml, binary]) =>
    `${Math.round((100 * binary.length) / xml.length)}%`;
  table[name] = {
    "XML bytes": encoded[0].length,
    size: share(encoded),
    "size, both gzipped": share(encoded.map((it) => gzipSync(it))),
    encode: speedUp((at) => formats[at].encode(value)),
    decode: speedUp((at) => formats[at].decode(encoded[at])),
  };
}
console.table(table);
