import { isBytes } from "../../core/bytes.js";
import { limitExceeded } from "../../core/limits.js";
import type { Limits } from "../../core/limits.js";
import type { PacketKey } from "../packet.js";

/** A private temporary file, in which attachments wait until they are read. */
export interface SpillFile {
  /** Writes bytes at a position in the file. */
  write(bytes: Uint8Array, position: number): Promise<void>;
  /** Reads `length` bytes from a position in the file. */
  read(position: number, length: number): Promise<Uint8Array>;
  /** Closes the file and discards its content. */
  close(): void;
}

/** The property by which a transport that has a disk offers temporary files. */
export const spillKey: PacketKey<() => SpillFile> = {
  name: "wsimport.spill",
  scope: "handler",
};

/** How much of a message's unread parts is held in memory. */
export const MEMORY_BYTES: number = 2 ** 20;
const READ_BYTES = 256 * 1024;

/** Unread bytes in their order: chunks, and stretches of the file. */
export type Queue = (Uint8Array | { start: number; end: number })[];

/**
 * The memory that a chunk counts for. The minimum covers the object that even a
 * one-byte chunk costs.
 */
export const costOf = (chunk: Uint8Array): number =>
  Math.max(chunk.length, 128);

/** Holds the unread bytes of one message: in memory, then in one file. */
export class Spool {
  inMemory = 0;
  onDisk = 0;
  readonly #open: (() => SpillFile) | undefined;
  readonly #limits: Limits;
  #file: SpillFile | undefined;
  #end = 0;

  constructor(open: (() => SpillFile) | undefined, limits: Limits) {
    this.#open = open;
    this.#limits = limits;
  }

  /**
   * Appends a chunk to a queue. Calls must not overlap. `awaited` says that a
   * reader will take the chunk at once.
   */
  async put(queue: Queue, chunk: Uint8Array, awaited: boolean): Promise<void> {
    if (awaited || this.inMemory < MEMORY_BYTES || !this.#open) {
      queue.push(chunk);
      this.inMemory += costOf(chunk);
      if (this.#open || this.inMemory <= this.#limits.maxBufferedBytes) return;
      throw limitExceeded(
        "The size of the unread attachments in memory",
        this.#limits,
        "maxBufferedBytes",
      );
    }
    const start = this.#end;
    const end = (this.#end += chunk.length);
    this.onDisk += chunk.length;
    await (this.#file ??= this.#open()).write(chunk, start);
    const last = queue.at(-1);
    if (last && !isBytes(last) && last.end === start) last.end = end;
    else queue.push({ start, end });
  }

  /** Takes the next bytes from a queue, which must not be empty. */
  async take(queue: Queue): Promise<Uint8Array> {
    const first = queue[0]!;
    if (isBytes(first)) {
      queue.shift();
      this.inMemory -= costOf(first);
      return first;
    }
    const { start } = first;
    const length = Math.min(first.end - start, READ_BYTES);
    if ((first.start += length) === first.end) queue.shift();
    const bytes = await this.#file!.read(start, length);
    if ((this.onDisk -= length) === 0) this.close();
    return bytes;
  }

  close(): void {
    this.#file?.close();
    this.#file = undefined;
    this.#end = 0;
  }
}
