import type { Attachment, AttachmentSet } from "../../core/attachment.js";
import { idKey } from "../../core/content-ids.js";
import { DataHandler } from "../../core/data-handler.js";
import { WebServiceError } from "../../core/errors.js";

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

  /**
   * Records an attachment. If two have the same id, references resolve to the
   * first.
   */
  protected push(attachment: Attachment): void {
    this.known.push(attachment);
    if (!this.find(attachment.contentId))
      (this.#byId ??= new Map()).set(
        idKey(attachment.contentId),
        attachment.data,
      );
  }
}

/** Attachments to send: a list, or an object whose keys are content ids. */
export type AttachmentsInit =
  readonly Attachment[] | Readonly<Record<string, DataHandler>>;

/** Makes the attachment set of a message to send. */
export function attachmentSet(given?: AttachmentsInit): AttachmentSet {
  const set = new Attachments();
  if (Array.isArray(given)) given.forEach((it: Attachment) => set.add(it));
  else if (given)
    for (const [contentId, data] of Object.entries(given))
      set.add({ contentId, data: data as DataHandler });
  return set;
}

/** Whether a set has any attachment, or may still receive one. */
export function hasAttachments(set: AttachmentSet): boolean {
  return set.known.length > 0 || !set.complete;
}
