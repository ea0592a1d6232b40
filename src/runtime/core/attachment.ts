// The binding and the messages both work with attachments, so their types are below both.
import type { DataHandler } from "./data-handler.js";

/** A part that travels beside the SOAP envelope. */
export interface Attachment {
  /** The part's Content-ID, without angle brackets or `cid:`. */
  readonly contentId: string;
  /** The part's content and media type. */
  readonly data: DataHandler;
  /**
   * Marks the part as an element's content, which travels only if an
   * `xop:Include` refers to it.
   */
  readonly inline?: boolean | undefined;
}

/**
 * The attachments of a message. Iterating waits for parts that are still
 * arriving.
 *
 * @example
 * const { attachments } = await shop.getInvoice.withResponse({ id });
 * for await (const { data } of attachments) console.log(await data.text());
 */
export interface AttachmentSet extends AsyncIterable<Attachment> {
  /** The parts that have been added or received so far. */
  readonly known: readonly Attachment[];
  /** Whether all parts have arrived. */
  readonly complete: boolean;
  /** Adds a part to send with the message. */
  add(attachment: Attachment): void;
  /**
   * Gives a part's content once the part begins to arrive, or `undefined` if
   * the message ends without it.
   */
  get(contentId: string): Promise<DataHandler | undefined>;
  /**
   * Like `get`, without waiting: if the part then fails to come, reading it
   * fails. `contentType` serves until the part names a more exact one.
   */
  reference(contentId: string, contentType?: string): DataHandler | undefined;
  /**
   * Discards the unread parts, and frees their connection and temporary files.
   */
  close(): void;
}
