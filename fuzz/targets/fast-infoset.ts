import { collectBytes } from "../../src/runtime/core/bytes.js";
import { fastInfoset } from "../../src/runtime/fast-infoset.js";
import { ReadVocabulary } from "../../src/runtime/features/fast-infoset/read-vocabulary.js";
import { openFastInfoset } from "../../src/runtime/features/fast-infoset/reader.js";
import { FastInfosetWriter } from "../../src/runtime/features/fast-infoset/writer.js";
import { clientLimits } from "../../src/runtime/core/limits.js";
import { END_DOCUMENT } from "../../src/runtime/xml/reader.js";
import { readElement, writeElement } from "../../src/runtime/xml/tree.js";
import type { Target } from "../target.js";
import { exchanges } from "./exchange.js";
import { trees } from "./xml.js";

const MAGIC = 0xe0;

/** Reads it twice with the same tables, as a stateful channel would. */
function readDocument(input: Buffer): void {
  const vocabulary = new ReadVocabulary();
  for (let round = 0; round < 2; round++) {
    const bytes = new Uint8Array(input);
    const reader = openFastInfoset(bytes, clientLimits, vocabulary);
    reader.next();
    readElement(reader);
    while (reader.next() !== END_DOCUMENT);
  }
}

/** An input is a bare document, or else a message for a client or an endpoint. */
export async function infoset(): Promise<Target> {
  const features = [fastInfoset({ negotiation: "optimistic" })];
  const messages = await exchanges(
    ["samples/oddities.wsdl", "vault/vault.wsdl"].map((wsdl) => ({
      wsdl,
      features,
    })),
    ["xml", "xmlns", "\0\0", "\x01", "<?xml encoding='finf'?>"],
  );
  const documents: Buffer[] = [];
  for (const tree of trees()) {
    const writer = new FastInfosetWriter();
    writeElement(writer, tree);
    const { body } = writer.toBytes();
    const bytes = await collectBytes(body);
    documents.push(Buffer.from(bytes));
  }
  const bodies = messages.seeds
    .map((it) => it.subarray(it.indexOf("\n", 2) + 1))
    .filter((it) => it[0] === MAGIC);
  return {
    seeds: [...documents, ...bodies, ...messages.seeds],
    words: messages.words,
    run: (input) =>
      input[0] === MAGIC ? readDocument(input) : messages.run(input),
  };
}
