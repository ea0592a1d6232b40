// What the data binding asks of the codec about content that travels outside the XML.
import type { AttachmentSet } from "../core/attachment.js";
import type { DataHandler } from "../core/data-handler.js";
import type { XmlElement } from "../xml/element.js";

export interface AttachmentMarshaller {
  /**
   * Sends `data` as a part, and gives its content id: `prefix`, then something
   * unique. Writing a value twice adds it once.
   */
  add(data: DataHandler, prefix?: string): string;
  /** The id for an `xop:Include` that stands for `data` in a tree. */
  standIn(data: DataHandler): string;
}

/** Nothing here waits. `undefined` says that the message has no such part. */
export interface AttachmentUnmarshaller {
  readonly attachments: AttachmentSet;
  /** Those that were asked for by id. */
  readonly referenced: ReadonlySet<DataHandler>;
  data(contentId: string, contentType?: string): DataHandler | undefined;
  /** `null` while the part is awaited: the value is then read a second time. */
  bytes(contentId: string): Uint8Array | null | undefined;
  /** Has each `xop:Include` in raw XML replaced by base64 text before the value is given out. */
  inline(element: XmlElement): void;
}
