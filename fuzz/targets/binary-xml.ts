import { binaryXml } from "../../src/runtime/binary-xml.js";
import { collectBytes } from "../../src/runtime/core/bytes.js";
import { clientLimits } from "../../src/runtime/core/limits.js";
import { openBinaryXml } from "../../src/runtime/features/binary-xml/reader.js";
import { RecordWriter } from "../../src/runtime/features/binary-xml/writer.js";
import { END_DOCUMENT } from "../../src/runtime/xml/reader.js";
import { readElement, writeElement } from "../../src/runtime/xml/tree.js";
import type { Target } from "../target.js";
import { exchanges } from "./exchange.js";
import { trees } from "./xml.js";

/** The first byte of a bare document, which has no signature of its own. */
const BARE = 0xff;

/** Content that our writer never makes: typed values, a list, UTF-16, split bytes, a comment and arrays. */
const RECORDS = [
  "8e 0100000000000080",
  "90 cdcc8c3f",
  "92 182d4454fb210940",
  "94 00000280 00000000 9600000000000000",
  "96 00a01ce81d39dc88",
  "ae 00c06ecb45000000",
  "ac 33221100554477668899aabbccddeeff",
  "a4 887b 86 aa02 bc120e a6",
  "b6 04 3dd800de",
  "9e 01 01 a0 0100 02 a2 01000000 03",
  "02 01 78",
  "03 40 0169 04 016b 86 01 8b 02 0100 feff",
  "03 42 0e 08 0175 01 97 01 00a01ce81d39dc48",
].map((it) => Buffer.from(it.replaceAll(" ", ""), "hex"));

function readDocument(bytes: Uint8Array): void {
  const reader = openBinaryXml(bytes, clientLimits);
  reader.next();
  readElement(reader);
  while (reader.next() !== END_DOCUMENT);
}

/** An input is a bare document, or else a message for a client or an endpoint. */
export async function records(): Promise<Target> {
  const messages = await exchanges(
    [
      { wsdl: "samples/oddities.wsdl", features: [binaryXml()] },
      { wsdl: "vault/vault.wsdl", features: [binaryXml()] },
    ],
    ["xml", "xmlns", "+gzip", "+deflate", "\x01", "\x03", "\xa4", "\xa6"],
  );
  const documents = RECORDS.map((it) =>
    Buffer.from([BARE, 0x40, 1, 0x61, ...it, 1]),
  );
  for (const tree of trees()) {
    const writer = new RecordWriter();
    writeElement(writer, tree);
    const bytes = await collectBytes(writer.toBytes().body);
    documents.push(Buffer.concat([Buffer.of(BARE), bytes]));
  }
  return {
    seeds: [...documents, ...messages.seeds],
    words: [...messages.words, ...RECORDS.map((it) => it.toString("latin1"))],
    run: (input) =>
      input[0] === BARE
        ? readDocument(new Uint8Array(input.subarray(1)))
        : messages.run(input),
  };
}
