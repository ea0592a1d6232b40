import { abortedError, onAbort } from "../../core/abort.js";
import type { Attachment } from "../../core/attachment.js";
import { isBytes } from "../../core/bytes.js";
import { idKey, missingPart } from "../../core/content-ids.js";
import type { DataHandler } from "../../core/data-handler.js";
import { Deadline } from "../../core/deadline.js";
import { toWebServiceError, WebServiceError } from "../../core/errors.js";
import { limitExceeded } from "../../core/limits.js";
import type { Limits } from "../../core/limits.js";
import type { FeatureContext } from "../feature.js";
import { Attachments } from "../message/attachments.js";
import type { Packet, PacketKey } from "../packet.js";
import { meterKey } from "./body-meter.js";
import { Part, UNTYPED } from "./part.js";
import { MEMORY_BYTES, spillKey, Spool } from "./spool.js";

/**
 * One part of a container, whose headers have been read and whose body has not.
 */
export interface ArrivingPart {
  /** The part's Content-ID without angle brackets, or `""` if it has none. */
  readonly contentId: string;
  /** The media type, if the part declares one. */
  readonly contentType: string | undefined;
  /** The file name, if the part has one. */
  readonly name?: string | undefined;
  /** Whether this part holds the envelope. */
  readonly root?: boolean | undefined;
  /**
   * The part's bytes, which must be read to their end before the next part is
   * asked for. Reading throws if they were cut.
   */
  readonly body: AsyncIterable<Uint8Array>;
}

/** The parts of a container, in the order of the wire. */
export interface PartSource {
  /**
   * Gives the next part, or nothing once the input has been read to its end.
   */
  next(): Promise<ArrivingPart | undefined>;
  /** Gives up the input, even while a read is waiting. */
  close(): void;
}

/** The store of the message that a call received last. */
export const partStoreKey: PacketKey<PartStore> = {
  name: "wsimport.partStore",
  scope: "handler",
};

/**
 * Attachments that are still arriving. It reads a little ahead, and further only
 * for a reader: what lies before that reader's part then goes to the spool.
 */
export class PartStore extends Attachments {
  override complete = false;
  keptBytes = 0;
  /** Why the parts that are not wholly in memory can no longer be read. */
  failure: WebServiceError | undefined;
  /** Whether the store keeps reading although nobody takes the bytes. */
  greedy = false;
  /** The attachments that were added locally, and not received. */
  readonly added: Attachment[] = [];
  /** The errors that the store has thrown for flaws of the message. */
  readonly flaws: WeakSet<object> = new WeakSet();
  readonly #source: PartSource;
  readonly #packet: Packet;
  readonly #limits: Limits;
  readonly #serving: boolean;
  readonly #spool: Spool;
  readonly #parts = new Map<string, Part>();
  #current: [Part, AsyncIterator<Uint8Array>] | undefined;
  #stepping: Promise<void> | undefined;
  #pumping: Promise<void> | undefined;
  /** Whether the source has ended, failed or been closed. */
  #over = false;
  #count = 0;
  #length = 0;
  #unused: Deadline | undefined;
  #stopWatching: (() => void) | undefined;

  constructor(source: PartSource, packet: Packet, context: FeatureContext) {
    super();
    this.#source = source;
    this.#packet = packet;
    this.#limits = context.limits;
    this.#serving = context.side === "server";
    this.#spool = new Spool(packet.get(spillKey), context.limits);
    packet.set(partStoreKey, this);
  }

  override add(attachment: Attachment): void {
    super.add(attachment);
    this.added.push(attachment);
  }

  override async get(contentId: string): Promise<DataHandler | undefined> {
    await this.#until(() => this.find(contentId));
    return this.find(contentId);
  }

  override reference(
    contentId: string,
    contentType?: string,
  ): DataHandler | undefined {
    const data = this.find(contentId);
    if (!data && !this.complete)
      return this.#part(contentId).expect(contentType);
    if (contentType && data?.contentType === UNTYPED)
      Object.assign(data, { contentType });
    return data;
  }

  override async *[Symbol.asyncIterator](): AsyncIterator<Attachment> {
    for (let index = 0; ; index++) {
      await this.#until(() => this.known[index]);
      if (!this.known[index]) return;
      yield this.known[index]!;
    }
  }

  /**
   * Discards the unread parts. A server still reads and drops the rest, since
   * its caller may not listen until it has sent everything.
   */
  override close(
    why: WebServiceError = new WebServiceError(
      "ABORTED",
      "The attachments were closed before this one was read. A server closes them when it has answered.",
    ),
  ): void {
    this.failure ??= why;
    this.#spool.close();
    this.keep();
    if (this.#serving) void this.pump();
    else this.#end();
  }

  /**
   * Closes the store on `signal`, or when nobody has used it for `timeoutMs`.
   */
  expire(timeoutMs: number, signal?: AbortSignal): void {
    if (this.failure || this.isIdle()) return;
    const abort = (): void => this.close(abortedError(signal!));
    if (signal?.aborted) return abort();
    const unsubscribe = onAbort(signal, abort);
    this.#unused = new Deadline(timeoutMs, () => {
      // While bytes are awaited, the transport keeps the time.
      if (this.#stepping) return;
      const message = `The attachments lay unread for ${timeoutMs} ms, and were dropped. Read them sooner, or raise timeoutMs.`;
      this.close(new WebServiceError("TIMEOUT", message));
    }).holdProcess(false);
    this.#stopWatching = () => {
      this.#unused?.clear();
      this.#unused = undefined;
      unsubscribe();
    };
  }

  /** Charges a part that is about to be read whole to the endpoint's budget. */
  metered(body: AsyncIterable<Uint8Array>): AsyncIterable<Uint8Array> {
    return this.#packet.get(meterKey)?.part(body) ?? body;
  }

  /** Undoes `expire`. */
  keep(): void {
    this.#stopWatching?.();
  }

  /** Stores a part that comes before the envelope. */
  async store(part: ArrivingPart): Promise<void> {
    this.#begin(part);
    await this.#until(() => !this.#current);
  }

  /** Reads ahead. It resolves when there is no more room or input, and never rejects. */
  pump(): Promise<void> {
    return (this.#pumping ??= (async () => {
      await this.#stepping;
      while (
        !this.#over &&
        (this.greedy ||
          this.failure ||
          !this.#current ||
          this.#spool.inMemory < MEMORY_BYTES)
      )
        await this.#step();
      this.#pumping = undefined;
    })());
  }

  async take(part: Part): Promise<Uint8Array | undefined> {
    const { queue } = part;
    if (!queue[0]) {
      part.awaited = true;
      await this.#until(() => queue[0] ?? part.ended);
      part.awaited = false;
    }
    if (this.failure && !(part.ended && queue.every(isBytes)))
      throw this.failure;
    if (!part.arrived)
      throw this.#flaw(
        new WebServiceError("INVALID_MESSAGE", missingPart(part.contentId)),
      );
    if (!queue[0]) {
      // Whoever reads in the order of the wire then finds the next part's name and type.
      await this.#until(
        () => this.#current ?? this.known.at(-1)!.data !== part.data,
      ).catch(() => {});
      return undefined;
    }
    const chunk = await this.#spool.take(queue).catch((error: unknown) => {
      throw this.failure ?? toWebServiceError(error);
    });
    this.#used();
    if (!this.#over) void this.pump();
    return chunk;
  }

  #part(contentId: string): Part {
    const key = idKey(contentId);
    let part = this.#parts.get(key);
    if (!part) {
      // References count against the limit too, since each allocates a part
      // before that part arrives.
      if (this.#parts.size >= this.#limits.maxAttachments)
        throw this.#tooMany();
      this.#parts.set(key, (part = new Part(contentId, this)));
    }
    return part;
  }

  #tooMany(): Error {
    const what = "The number of attachments";
    return this.#flaw(limitExceeded(what, this.#limits, "maxAttachments"));
  }

  #flaw(error: WebServiceError): WebServiceError {
    this.flaws.add(error);
    return error;
  }

  async #until(isReady: () => unknown): Promise<void> {
    while (!isReady() && !this.complete) {
      if (this.failure) throw this.failure;
      await this.#step();
    }
  }

  #step(): Promise<void> {
    const done = (): void => {
      this.#stepping = undefined;
      this.#used();
    };
    return (this.#stepping ??= this.#advance().then(done, (error: unknown) => {
      this.#end();
      this.close(this.#flaw(toWebServiceError(error)));
      done();
    }));
  }

  async #advance(): Promise<void> {
    if (!this.#current) {
      const next = await this.#source.next();
      if (next) return this.#begin(next);
      this.#over = true;
      this.complete = !this.failure;
      return;
    }
    const [part, chunks] = this.#current;
    const { done, value } = await chunks.next();
    if (done) {
      this.#current = undefined;
      part.ended = !this.failure;
      Object.assign(part.data, { size: part.size });
      return;
    }
    part.size += value.length;
    if ((this.#length += value.length) > this.#limits.maxAttachmentBytes)
      throw limitExceeded(
        "The size of the attachments",
        this.#limits,
        "maxAttachmentBytes",
      );
    if (value.length > 0 && !this.failure)
      await this.#spool.put(part.queue, value, part.awaited && !part.queue[0]);
  }

  #begin({ contentId, contentType, name, body }: ArrivingPart): void {
    if (++this.#count > this.#limits.maxAttachments) throw this.#tooMany();
    let part = this.#part(contentId);
    if (part.arrived) part = new Part(contentId, this);
    const { data } = part;
    const misread = part.arrive(contentType, name);
    this.push({ contentId, data });
    this.#current = [part, body[Symbol.asyncIterator]()];
    if (misread)
      this.#packet.warn({
        code: "ATTACHMENT_RELABELLED",
        path: "attachments",
        message: `a part's ${misread} was read before the part arrived, and has changed. Read it after the first chunk, or iterate over the attachments`,
      });
  }

  /** Whether the store holds neither a connection nor a file. */
  isIdle(): boolean {
    return this.#over && this.#spool.onDisk === 0;
  }

  #used(): void {
    this.#unused?.restart();
    if (this.isIdle()) this.keep();
  }

  #end(): void {
    if (!this.#over) this.#source.close();
    this.#over = true;
  }
}
