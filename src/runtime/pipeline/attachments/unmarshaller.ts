import type { AttachmentUnmarshaller } from "../../binding/attachments.js";
import type { ReadOptions } from "../../binding/context.js";
import type { AttachmentSet } from "../../core/attachment.js";
import { encodeBase64 } from "../../core/base64.js";
import { collectBytes } from "../../core/bytes.js";
import { contentIdOf, missingPart } from "../../core/content-ids.js";
import { bytesInMemory, rememberBytes } from "../../core/data-handler.js";
import type { DataHandler } from "../../core/data-handler.js";
import { WebServiceError } from "../../core/errors.js";
import type { Warning } from "../../core/errors.js";
import { limitExceeded } from "../../core/limits.js";
import type { Limits } from "../../core/limits.js";
import { attributeOf } from "../../xml/api.js";
import { isBlank } from "../../xml/characters.js";
import type { XmlElement } from "../../xml/element.js";
import { isInclude } from "../../xml/xop-include.js";
import { hasAttachments } from "../message/attachments.js";
import type { Message } from "../message/message.js";
import type { PartStore } from "./part-store.js";

/** Notes the parts that a read needs whole, and then waits for them. */
export class Unmarshaller implements AttachmentUnmarshaller {
  /**
   * Whether a value was read without a part's bytes, so that the read must be
   * repeated.
   */
  incomplete = false;
  readonly attachments: AttachmentSet;
  readonly referenced: Set<DataHandler> = new Set();
  readonly #limits: Limits;
  readonly #wanted = new Set<DataHandler>();
  readonly #bytes = new Map<DataHandler, Uint8Array>();
  /** Elements whose content is a part. */
  readonly #parents: [XmlElement, DataHandler][] = [];
  #room: number;

  constructor(set: AttachmentSet, limits: Limits) {
    this.attachments = set;
    this.#limits = limits;
    this.#room = limits.maxBufferedBytes;
  }

  data(contentId: string, contentType?: string): DataHandler | undefined {
    const data = this.attachments.reference(contentId, contentType);
    if (data) this.referenced.add(data);
    return data;
  }

  bytes(contentId: string): Uint8Array | null | undefined {
    const data = this.data(contentId);
    const bytes = data && this.#bytes.get(data);
    if (!data || bytes) return bytes;
    this.#wanted.add(data);
    this.incomplete = true;
    return null;
  }

  inline(element: XmlElement): void {
    const open = [element];
    for (let parent; (parent = open.pop());) {
      const content = parent.children.filter(
        (it) => typeof it !== "string" || !isBlank(it),
      );
      for (const child of content) {
        if (typeof child === "string") continue;
        if (content.length > 1 || !isInclude(child)) {
          open.push(child);
          continue;
        }
        const id = contentIdOf(attributeOf(child, "href") ?? "");
        const data = this.data(id);
        if (!data)
          throw new WebServiceError("INVALID_MESSAGE", missingPart(id));
        this.#wanted.add(data);
        this.#parents.push([parent, data]);
      }
    }
  }

  /** Waits for what was asked for, and fills in the raw XML. */
  async settle(): Promise<void> {
    const tooLarge = (): Error =>
      limitExceeded(
        "The size of the attachments that are read as bytes or as XML",
        this.#limits,
        "maxBufferedBytes",
      );
    for (const data of this.#wanted) {
      if (this.#bytes.has(data)) continue;
      const store = this.attachments as Partial<PartStore>;
      const source =
        bytesInMemory(data) ?? store.metered?.(data.stream()) ?? data.stream();
      const bytes = await collectBytes(source, this.#room, tooLarge);
      this.#room -= bytes.length;
      this.#bytes.set(data, rememberBytes(data, bytes));
    }
    const parents = this.#parents.splice(0);
    // An incomplete read is repeated, so its trees need not be filled in.
    if (this.incomplete) return;
    const texts = new Map<DataHandler, string>();
    for (const [{ children }, data] of parents) {
      const bytes = this.#bytes.get(data)!;
      // References share one text, but each would cost its size to send on.
      if (!texts.has(data)) texts.set(data, encodeBase64(bytes));
      else if ((this.#room -= bytes.length) < 0) throw tooLarge();
      children.splice(0, Infinity, texts.get(data)!);
    }
  }
}

/** Replaces each `xop:Include` in these trees by its part's base64 text. */
export async function inlineIncludes(
  elements: readonly XmlElement[],
  attachments: AttachmentSet,
  limits: Limits,
): Promise<void> {
  const unmarshaller = new Unmarshaller(attachments, limits);
  for (const element of elements) unmarshaller.inline(element);
  await unmarshaller.settle();
}

/**
 * Replaces each `xop:Include` in a message's headers by its part's base64 text.
 */
export function inlineHeaderParts(
  { headers, attachments }: Message,
  limits: Limits,
): Promise<void> {
  const trees = headers.items.map((it) => it.toElement());
  return inlineIncludes(trees, attachments, limits);
}

type Read<T> = (message: Message, options: ReadOptions) => T;

/** Runs `read`, and again if it needed the bytes of a part. It waits only if there are parts. */
export function readWithAttachments<T>(
  message: Message,
  options: ReadOptions,
  read: Read<T>,
): T | Promise<T> {
  return hasAttachments(message.attachments)
    ? readTwice(message, options, read)
    : read(message, options);
}

async function readTwice<T>(
  message: Message,
  given: ReadOptions,
  read: Read<T>,
): Promise<T> {
  const unmarshaller = new Unmarshaller(message.attachments, given.limits);
  const options = { ...given, unmarshaller };
  const spare = message.copy();
  const warnings: Warning[] = [];
  let onWarning = (warning: Warning): void => void warnings.push(warning);
  let value = read(message, { ...options, onWarning: (it) => onWarning(it) });
  onWarning = given.onWarning;
  await unmarshaller.settle();
  if (unmarshaller.incomplete) {
    unmarshaller.incomplete = false;
    value = read(spare, options);
    await unmarshaller.settle();
  } else warnings.forEach((it) => onWarning(it));
  return value;
}
