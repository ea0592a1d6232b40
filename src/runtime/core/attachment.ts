// The binding and the messages both work with attachments, so their types are below both.
import type { DataHandler } from "./data-handler.js";

export interface Attachment {
  /** Without angle brackets or `cid:`. */
  readonly contentId: string;
  readonly data: DataHandler;
  /** It is an element's content, and travels only if an `xop:Include` refers to it. */
  readonly inline?: boolean | undefined;
}

/** What travels beside the envelope. Parts may still be on their way. */
export interface AttachmentSet extends AsyncIterable<Attachment> {
  /** Those added or received so far. */
  readonly known: readonly Attachment[];
  /** No more are on their way. */
  readonly complete: boolean;
  add(attachment: Attachment): void;
  /** Waits until that part begins, or the last has gone by. */
  get(contentId: string): Promise<DataHandler | undefined>;
  /**
   * Like `get`, without waiting: if the part then fails to come, reading it
   * fails. `contentType` serves until the part names a more exact one.
   */
  reference(contentId: string, contentType?: string): DataHandler | undefined;
  /** Gives up what has not been read, with its connection and its files. */
  close(): void;
}
