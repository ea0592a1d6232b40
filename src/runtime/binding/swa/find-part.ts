// Which attachment is which part of the WSDL message.
import type { Attachment } from "../../core/attachment.js";
import { idKey } from "../../core/content-ids.js";
import { DataHandler } from "../../core/data-handler.js";
import { WebServiceError } from "../../core/errors.js";
import type { AttachmentUnmarshaller } from "../attachments.js";
import type { MimePartDescriptor } from "../descriptors.js";

/** Ids may be long, and are looked through again as each part arrives. */
const partNames = /* @__PURE__ */ new WeakMap<Attachment, string>();

/** The Attachments Profile has `name=unique@host`. Other senders use the name alone. */
function isNamed(attachment: Attachment, part: string): boolean {
  if (!partNames.has(attachment))
    partNames.set(attachment, idKey(attachment.contentId).split(/[=@]/, 1)[0]!);
  return partNames.get(attachment) === part;
}

/** `undefined` while it may still come, and if it never did. */
function lookUp(
  part: string,
  all: readonly string[],
  { attachments, referenced }: AttachmentUnmarshaller,
): DataHandler | undefined {
  const { known, complete } = attachments;
  const named = (name: string): Attachment | undefined =>
    known.find((it) => isNamed(it, name));
  const found = named(part);
  if (found || !complete) return found?.data;
  // With ids that tell nothing, those that nothing else claims go by name or order.
  const missing = all.filter((name) => !named(name));
  const free = known.filter(
    (it) => !referenced.has(it.data) && !all.some((name) => isNamed(it, name)),
  );
  const labelled = free.filter(({ data }) => missing.includes(data.name!));
  if (labelled.length > 0)
    return labelled.find(({ data }) => data.name === part)?.data;
  return free.length === missing.length
    ? free[missing.indexOf(part)]!.data
    : undefined;
}

/** Does not wait: if the part then fails to come, reading it fails. */
export function findPart(
  { part, contentType }: MimePartDescriptor,
  all: readonly string[],
  unmarshaller: AttachmentUnmarshaller,
): DataHandler | undefined {
  const { attachments } = unmarshaller;
  const find = (): DataHandler | undefined => lookUp(part, all, unmarshaller);
  const found = find();
  if (found || attachments.complete) return found;

  async function arrival(): Promise<DataHandler> {
    const parts = attachments[Symbol.asyncIterator]();
    while (!find() && !(await parts.next()).done);
    const data = find();
    if (data) return data;
    throw new WebServiceError(
      "INVALID_MESSAGE",
      `The message has no attachment for its part ${part}.`,
    );
  }
  const awaited = DataHandler.from(async function* () {
    yield* (await arrival()).stream();
  });
  const declared = contentType ?? awaited.contentType;
  return Object.defineProperties(awaited, {
    contentType: { get: () => find()?.contentType ?? declared },
    name: { get: () => find()?.name },
    bytes: { value: async () => (await arrival()).bytes() },
  });
}
