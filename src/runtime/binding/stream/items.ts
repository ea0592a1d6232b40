// Reads the items of one array while their document arrives, and then the rest of it.
import { concatBytes } from "../../core/bytes.js";
import type { ByteSource } from "../../core/bytes.js";
import { WebServiceError } from "../../core/errors.js";
import type { Warning } from "../../core/errors.js";
import { Cutter, endTags } from "../../xml/cutter.js";
import { formatName } from "../../xml/names.js";
import { START_ELEMENT } from "../../xml/reader.js";
import type { XmlReader } from "../../xml/reader.js";
import { utf8Chunks } from "../../xml/utf8-chunks.js";
import type { ReadOptions } from "../context.js";
import type { Member } from "../plan.js";
import { Reading } from "../read/reading.js";
import { readLiteral } from "../read/value.js";
import type { Root } from "../root.js";
import { mayBeShared } from "../shared/markup.js";
import { isShared, membersFor, PathGuide, SHARED } from "./guide.js";
import { takeItems } from "./path.js";
import { MustWait, UNCLEAR_ITEM } from "./waiting.js";
import type { Waiting } from "./waiting.js";

/** What differs between a message and a document. */
export interface ItemHost {
  /** The local names of the elements around the root. */
  readonly outer: readonly string[];
  /** Sees what precedes the first item. It gives the options to read items with, or nothing to have them wait for the whole. */
  begin(head: Uint8Array): Promise<ReadOptions | undefined>;
  /** Runs `read` on a reader of this XML, and may do so again after a repair. */
  parse(xml: Uint8Array, read: (reader: XmlReader) => unknown): void;
  give(items: readonly unknown[]): Promise<void>;
}

/** What one pass over a batch has read. */
interface Pass {
  readonly items: unknown[];
  readonly warnings: Warning[];
  /** The elements that were read to their end, some of which may have had no value. */
  elements: number;
  /** The element that gave the first item. */
  first: number;
  /** The warnings of those elements. */
  warned: number;
}

const newPass = (): Pass => ({
  items: [],
  warnings: [],
  elements: 0,
  first: 0,
  warned: 0,
});

/** The items at one path of one document. */
export class ItemReader {
  /** How many items were read ahead of the rest. */
  count = 0;
  /** Whether the input ended within an element. */
  isCutShort = false;
  readonly #root: Root;
  readonly #keys: readonly string[];
  readonly #waiting: Waiting;
  #pass = newPass();

  constructor(root: Root, keys: readonly string[], waiting: Waiting) {
    this.#root = root;
    this.#keys = keys;
    this.#waiting = waiting;
  }

  /** Gives the host each item that can be read on its own, and resolves to the rest as UTF-8. */
  async cut(
    source: ByteSource,
    charset: string | undefined,
    given: ReadOptions,
    host: ItemHost,
  ): Promise<Uint8Array> {
    const { limits } = given;
    const scout = this.#reading({ ...given, onWarning() {} });
    const guide = new PathGuide(this.#root, this.#keys, host.outer, scout);
    const cutter = new Cutter(guide, limits);
    // A reader counts nodes by the document, so under such a limit each item is one.
    const isCounted = Math.min(limits.maxNodes, limits.maxTreeNodes) < Infinity;
    let reading: Reading | undefined;
    let closing: Uint8Array[] = [];
    try {
      for await (const chunk of utf8Chunks(source, charset)) {
        cutter.push(chunk);
        for (let run; (run = cutter.next(isCounted ? 1 : Infinity));) {
          if (!reading) {
            const options = await host.begin(cutter.head());
            if (!options) {
              cutter.keepFrom(0);
              continue;
            }
            const onWarning = (it: Warning) => this.#pass.warnings.push(it);
            reading = this.#reading({ ...options, onWarning }, scout);
            closing = endTags(cutter.open);
          }
          const { length } = cutter.open;
          const xml = concatBytes([...cutter.open, run, ...closing]);
          const [pass, error] = this.#readBatch(host, xml, (reader) =>
            this.#readItems(reader, length, guide.member!, reading!),
          );
          for (const it of pass.warnings.slice(0, pass.warned))
            given.onWarning(it);
          if (this.count === 0 && pass.items.length > 0)
            cutter.keepCopy(pass.first);
          this.count += pass.items.length;
          await host.give(pass.items);
          if (error instanceof MustWait) {
            this.#waiting.because(error.reason);
            cutter.keepFrom(pass.elements);
          } else if (error) throw error;
        }
        this.#waiting.because(guide.obstacle);
      }
      this.isCutShort = cutter.isCutShort;
      return cutter.rest();
    } catch (error) {
      this.#waiting.because(guide.obstacle);
      throw guide.member && cutter.isInList ? this.atNextItem(error) : error;
    }
  }

  /** Puts the next item's path on an error that has no path. */
  atNextItem(error: unknown): unknown {
    if (!(error instanceof WebServiceError) || error.path !== undefined)
      return error;
    if (/ABORTED|CLIENT_CLOSED/.test(error.code)) return error;
    const path = `${this.#waiting.path}[${this.count}]`;
    const message = `${path}: ${withoutPlace(error.message)}`;
    return Object.assign(error, { path, message });
  }

  /**
   * Reads the rest, and gives the items that are still in it apart from its value. The
   * first item stands in the rest again, so that the contract finds the array in its place.
   */
  readRest(
    options: ReadOptions,
    read: (options: ReadOptions) => unknown,
  ): [items: unknown[], rest: unknown] {
    if (this.count === 0) return takeItems(read(options), this.#keys);
    const prefix = `${this.#waiting.path}[`;
    const renumber = (text: string): string =>
      text.startsWith(prefix)
        ? prefix +
          text
            .slice(prefix.length)
            .replace(/^\d+/, (index) => `${Number(index) + this.count - 1}`)
        : text;
    const onWarning = (warning: Warning): void => {
      const { path, message } = warning;
      if (/^refers to .* has that id$/.test(message))
        throw new WebServiceError(
          "INVALID_MESSAGE",
          `${path}: ${message} any more. It may be in an item that was already given, so read this XML whole, without stream().`,
          { path },
        );
      if (!path.startsWith(`${prefix}0]`))
        options.onWarning({ ...warning, path: renumber(path) });
    };
    try {
      const value = read({ ...options, onWarning });
      const [items, rest] = takeItems(value, this.#keys);
      return [items.slice(1), rest];
    } catch (error) {
      if (error instanceof WebServiceError) {
        error.message = renumber(withoutPlace(error.message));
        if (error.path) Object.assign(error, { path: renumber(error.path) });
      }
      throw error;
    }
  }

  /** One reading serves all items, which bounds their warnings. It has no `part`, and so remembers no item. */
  #reading(options: ReadOptions, scout?: Reading): Reading {
    const { types, support } = this.#root;
    return new Reading(options, types, {
      value(reader, slot, reading) {
        if (
          reader.attributeCount > 0 &&
          mayBeShared(reader, slot.type, false) &&
          isShared(reader, slot, scout!)
        )
          throw new MustWait(SHARED);
        return readLiteral(reader, slot, reading);
      },
      support,
      encodedArray: this.#root.encoding?.readArray,
      encoded: false,
    });
  }

  /** Gives what was read up to the first failure, and that failure. */
  #readBatch(
    host: ItemHost,
    xml: Uint8Array,
    read: (reader: XmlReader) => void,
  ): [Pass, unknown?] {
    let first: Pass | undefined;
    try {
      host.parse(xml, (reader) => {
        this.#pass = newPass();
        first ??= this.#pass;
        read(reader);
        return this.#pass.items;
      });
      return [this.#pass];
    } catch (error) {
      // What was read of a repair that then failed cannot be trusted.
      return [first ?? newPass(), error];
    }
  }

  #readItems(
    reader: XmlReader,
    ancestors: number,
    member: Member,
    reading: Reading,
  ): void {
    const pass = this.#pass;
    const { path } = reading;
    // A pass that failed has left its place behind.
    reading.items.length = reading.itemCount = 0;
    path.splice(0, Infinity, this.#root.label, ...this.#keys, 0);
    const last = path.length - 1;
    while (reader.depth <= ancestors) reader.nextTag();
    for (; reader.event === START_ELEMENT; reader.nextTag()) {
      path[last] = this.count + pass.items.length;
      reading.markupLength = 0;
      const item = readItem(reader, member, reading);
      if (item !== undefined && pass.items.push(item) === 1)
        pass.first = pass.elements;
      pass.elements++;
      pass.warned = pass.warnings.length;
    }
  }
}

function readItem(
  reader: XmlReader,
  member: Member,
  reading: Reading,
): unknown {
  if (member.kind === "any") return reading.raw(reader);
  if (member.kind === "items") {
    const [inner, other] = membersFor(member.shape, reader);
    if (!inner || other) throw new MustWait(UNCLEAR_ITEM);
    reading.path.push(inner.key);
    const value = readItem(reader, inner, reading);
    reading.path.pop();
    // The reader of the whole knows what a round with no usable value becomes.
    if (value === undefined) throw new MustWait(UNCLEAR_ITEM);
    return { [inner.key]: value };
  }
  const { name } = member.slot;
  if (reader.localName !== name.localName) throw new MustWait(UNCLEAR_ITEM);
  if (reader.namespace !== name.namespace)
    reading.warn(
      "WRONG_NAMESPACE",
      `expected ${formatName(name)}, but found ${formatName(reader)}`,
    );
  return reading.value(reader, member.slot, reading);
}

/** A line or an offset counts within the piece that was parsed, and so would mislead. */
function withoutPlace(message: string): string {
  return message.replace(/ at (line \d+, column|offset) \d+/, "");
}
