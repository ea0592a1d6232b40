import { DataHandler } from "../../core/data-handler.js";
import { WebServiceError } from "../../core/errors.js";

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

export function percentDecode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** The id in a `cid:` URL. */
export function contentIdOf(href: string): string {
  return percentDecode(href.trim().replace(/^cid:/i, "")).replace(/^<|>$/g, "");
}

/** The `cid:` URL of an id. Some receivers do not decode an `@` or a `=`. */
export function hrefOf(contentId: string): string {
  return `cid:${encodeURI(contentId).replace(/[#?]/g, encodeURIComponent)}`;
}

/** Senders disagree on whether a Content-ID is percent-encoded, as its URL is. */
export function idKey(contentId: string): string {
  return percentDecode(contentId.replace(/^cid:|^<|>$/gi, ""));
}

/** 128 random bits. Browsers have `randomUUID` only on secure pages. */
export function randomToken(): string {
  return Array.from(crypto.getRandomValues(new Uint32Array(4)), (word) =>
    word.toString(16).padStart(8, "0"),
  ).join("");
}

export function missingPart(contentId: string): string {
  return `The message has no attachment with the content id ${JSON.stringify(contentId)}.`;
}

/** The attachments of a message that is made here. */
export class Attachments implements AttachmentSet {
  readonly known: Attachment[] = [];
  complete = true;
  #byId: Map<string, DataHandler> | undefined;

  add(attachment: Attachment): void {
    const { contentId, data } = Object(attachment) as Attachment;
    const problem =
      typeof contentId !== "string" || !(data instanceof DataHandler)
        ? "must be a contentId with a DataHandler as its data"
        : !/^[ -;=?-~]+$/.test(contentId)
          ? "needs a content id of printable ASCII, without angle brackets"
          : this.#byId?.has(idKey(contentId)) && "is given twice";
    if (problem)
      throw new WebServiceError(
        "INVALID_VALUE",
        `The attachment ${JSON.stringify(contentId)} ${problem}.`,
      );
    this.push(attachment);
  }

  async get(contentId: string): Promise<DataHandler | undefined> {
    return this.find(contentId);
  }

  reference(contentId: string): DataHandler | undefined {
    return this.find(contentId);
  }

  close(): void {}

  async *[Symbol.asyncIterator](): AsyncIterator<Attachment> {
    yield* this.known;
  }

  protected find(contentId: string): DataHandler | undefined {
    return this.#byId?.get(idKey(contentId));
  }

  /** Of two with one id, references mean the first. */
  protected push(attachment: Attachment): void {
    this.known.push(attachment);
    if (!this.find(attachment.contentId))
      (this.#byId ??= new Map()).set(
        idKey(attachment.contentId),
        attachment.data,
      );
  }
}

/** A list, or an object whose keys are content ids. */
export type AttachmentsInit =
  readonly Attachment[] | Readonly<Record<string, DataHandler>>;

export function attachmentSet(given?: AttachmentsInit): AttachmentSet {
  const set = new Attachments();
  if (Array.isArray(given)) given.forEach((it: Attachment) => set.add(it));
  else if (given)
    for (const [contentId, data] of Object.entries(given))
      set.add({ contentId, data: data as DataHandler });
  return set;
}

export function hasAttachments(set: AttachmentSet): boolean {
  return set.known.length > 0 || !set.complete;
}
