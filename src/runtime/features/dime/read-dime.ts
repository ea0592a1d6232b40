import { contentIdOf, limitExceeded, WebServiceError } from "../../spi.js";
import type {
  ArrivingPart,
  ByteSource,
  Limits,
  PartSource,
} from "../../spi.js";
import { ByteReader } from "./byte-reader.js";
import {
  CHUNK_FOLLOWS,
  HEADER_BYTES,
  MESSAGE_BEGIN,
  MESSAGE_END,
  paddingOf,
  TYPE_NONE,
  TYPE_UNCHANGED,
  VERSION,
} from "./record.js";
import type { RecordHead } from "./record.js";

/** The payloads of a DIME message, of which the first is the envelope. */
export class DimeReader implements PartSource {
  readonly #input: ByteReader;
  readonly #limits: Limits;
  #records = 0;
  /** Where the current record starts. */
  #start = 0;
  #ended = false;
  /** Bytes since the last part began that no limit on content counts. */
  #overhead = 0;

  constructor(body: ByteSource, limits: Limits) {
    this.#input = new ByteReader(body);
    this.#limits = limits;
  }

  async next(): Promise<ArrivingPart | undefined> {
    this.#overhead = 0;
    while (!this.#ended) {
      const head = await this.#readHead();
      const root = this.#records === 1;
      if (root !== !!(head.flags & MESSAGE_BEGIN))
        throw this.#corrupt(
          root ? "does not begin a message" : "begins a second message",
        );
      if (head.typeFormat === TYPE_UNCHANGED && !head.type)
        throw this.#corrupt("is a further chunk, but no payload is open");
      const empty = head.length === 0 && !(head.flags & CHUNK_FOLLOWS);
      // A sender that learns late that it is done ends with an empty record of
      // no type.
      if (head.typeFormat === TYPE_NONE && empty && !head.id && !root) continue;
      return {
        contentId: /^cid:/i.test(head.id) ? contentIdOf(head.id) : head.id,
        contentType: head.type || undefined,
        root,
        body: this.#readPayload(head),
      };
    }
    await this.#readRest();
    return undefined;
  }

  close(): void {
    this.#input.close();
  }

  async *#readPayload(first: RecordHead): AsyncGenerator<Uint8Array> {
    for (let head = first; ;) {
      for (let left = head.length; left > 0;) {
        const chunk = await this.#input.some(left);
        if (!chunk) throw this.#cut();
        left -= chunk.length;
        yield chunk;
      }
      await this.#take(paddingOf(head.length));
      if (!(head.flags & CHUNK_FOLLOWS)) return;
      head = await this.#readHead();
      // Later chunks should have no id or type, but some senders repeat the
      // first chunk's.
      if (
        (head.id && head.id !== first.id) ||
        (head.type && head.type !== first.type)
      )
        throw this.#corrupt("starts a payload before the last one has ended");
    }
  }

  async #readHead(): Promise<RecordHead> {
    this.#records++;
    this.#start = this.#input.offset;
    const fixed = await this.#take(HEADER_BYTES);
    const view = new DataView(fixed.buffer, fixed.byteOffset, HEADER_BYTES);
    const version = fixed[0]! >> 3;
    if (version !== VERSION)
      throw this.#corrupt(`has the version ${version}, not ${VERSION}`);
    if (fixed[1]! & 15) throw this.#corrupt("has reserved bits set");
    const length = view.getUint32(8);
    const sizes = [2, 4, 6].map((at) => view.getUint16(at));
    this.#spend(sizes.reduce((a, b) => a + b, length ? 0 : HEADER_BYTES));
    const fields: string[] = [];
    for (const size of sizes) {
      const padded = size && (await this.#take(size + paddingOf(size)));
      fields.push(
        padded ? new TextDecoder().decode(padded.subarray(0, size)) : "",
      );
    }
    const [, id = "", type = ""] = fields;
    const flags = fixed[0]! & 7;
    if (flags & MESSAGE_END) this.#ended = true;
    return { flags, typeFormat: fixed[1]! >> 4, id, type, length };
  }

  /** A connection is used again only if its message was read to the end. */
  async #readRest(): Promise<void> {
    for (let rest; (rest = await this.#input.some(Infinity));) {
      if (rest.some((byte) => byte !== 0 && byte !== 10 && byte !== 13))
        throw this.#corrupt("ends the message, but more follows it");
      this.#spend(rest.length);
    }
  }

  async #take(count: number): Promise<Uint8Array> {
    const bytes = await this.#input.exactly(count);
    if (!bytes) throw this.#cut();
    return bytes;
  }

  #spend(bytes: number): void {
    if ((this.#overhead += bytes) > this.#limits.maxPartHeaderBytes)
      throw limitExceeded(
        "The size of a DIME payload's headers",
        this.#limits,
        "maxPartHeaderBytes",
      );
  }

  #cut(): WebServiceError {
    const { offset } = this.#input;
    return this.#corrupt(
      offset === this.#start
        ? "is missing: the message is cut short before its last record"
        : `is cut short: the message ends after ${offset} bytes`,
    );
  }

  #corrupt(problem: string): WebServiceError {
    return new WebServiceError(
      "INVALID_MESSAGE",
      `DIME record ${this.#records}, at byte ${this.#start}, ${problem}.`,
    );
  }
}
