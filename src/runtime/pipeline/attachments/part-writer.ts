import type { AttachmentSet } from "../../core/attachment.js";
import type { DataHandler } from "../../core/data-handler.js";
import type { XmlWriter } from "../../xml/writer.js";
import { HrefWriter } from "./href-writer.js";
import { IncludingWriter } from "./including-writer.js";
import { XopWriter } from "./xop-writer.js";

/**
 * Wraps an envelope's writer for a container. An `xop:Include` in a tree is written
 * as the attachment that it stands for, and `onInclude` is told of that one.
 *
 * With `extract`, binary content leaves the XML: `toPart` gives the content id of
 * the part that it makes, or nothing to keep the content inline. The XML refers
 * to the part by an `xop:Include`, or by an `href` on the element.
 */
export function partWriter(
  out: XmlWriter,
  attachments: AttachmentSet,
  onInclude: (data: DataHandler) => void,
  extract?: {
    readonly by: "xop" | "href";
    readonly toPart: (data: DataHandler) => string | undefined;
  },
): XmlWriter {
  if (!extract) return new IncludingWriter(out, attachments, onInclude);
  const Writer = extract.by === "xop" ? XopWriter : HrefWriter;
  return new Writer(out, attachments, onInclude, extract.toPart);
}
