import type { AttachmentMarshaller } from "../../binding/attachments.js";
import type { BodyBinding } from "../../binding/bindings.js";
import type { WriteOptions } from "../../binding/context.js";
import type { AttachmentSet } from "../../core/attachment.js";
import type { DataHandler } from "../../core/data-handler.js";
import { randomToken } from "../../core/random-token.js";
import { attachmentSet } from "../message/attachments.js";
import { valueBody } from "../message/body.js";
import type { ValueOptions } from "../message/body.js";
import { LazyMessage } from "../message/message.js";
import type { Message } from "../message/message.js";
import type { SoapVersion } from "../message/soap-version.js";

/** Adds to the attachments of one message as its values are written. */
class Marshaller implements AttachmentMarshaller {
  readonly #set: AttachmentSet;

  constructor(set: AttachmentSet) {
    this.#set = set;
  }

  add(data: DataHandler, prefix = "", inline = false): string {
    const added = this.#set.known.find(
      (it) =>
        it.data === data &&
        !it.inline === !inline &&
        it.contentId.startsWith(prefix),
    );
    const contentId = added?.contentId ?? `${prefix}${randomToken()}@wsimport`;
    if (!added) this.#set.add({ contentId, data, inline });
    return contentId;
  }

  standIn(data: DataHandler): string {
    return this.add(data, "", true);
  }
}

/** The options for writing the values of the message that has these attachments. */
export function withMarshaller<T extends WriteOptions>(
  options: T,
  set: AttachmentSet,
): T {
  // Adding to a spread copy is many times slower in V8.
  return Object.assign({}, options, { marshaller: new Marshaller(set) });
}

/** A message whose body is a typed value, which may bring attachments of its own. */
export function valueMessage(
  version: SoapVersion,
  binding: Pick<BodyBinding, "name" | "write">,
  value: unknown,
  options: ValueOptions,
  attachments: AttachmentSet = attachmentSet(),
): Message {
  const body = valueBody(binding, value, withMarshaller(options, attachments));
  const message = new LazyMessage(version, body);
  message.attachments = attachments;
  return message;
}
