import {
  bytesInMemory,
  cidUrlOf,
  concatBytes,
  isBytes,
  WebServiceError,
} from "../../spi.js";
import type { Attachment, ByteSource, Content } from "../../spi.js";
import {
  CHUNK_FOLLOWS,
  encodeHead,
  MESSAGE_BEGIN,
  MESSAGE_END,
  paddingOf,
  TYPE_MEDIA,
  TYPE_NONE,
  TYPE_UNCHANGED,
  TYPE_URI,
} from "./record.js";

/**
 * The most bytes in a record. The format allows twice this, but Java and .NET
 * read the length as signed.
 */
const MAX_RECORD_BYTES = 2 ** 31 - 4;
/** Up to this size, a message that is in memory is sent in one piece. */
const JOIN_BYTES = 256 * 1024;
const MAX_FIELD_BYTES = 0xffff;

interface Payload {
  readonly id: string;
  /**
   * Gives the payload's type. It is called late, since a source may learn its
   * type as it opens.
   */
  type(): string;
  /** The payload's length, or nothing if it is sent as chunked records. */
  readonly size: number | undefined;
  readonly bytes: Uint8Array | undefined;
  open(): ByteSource;
}

const isUri = (text: string): boolean => /^[a-z][a-z\d+.-]*:/i.test(text);

function payloadOf({ contentId, data }: Attachment): Payload {
  const size = data.size! <= MAX_RECORD_BYTES ? data.size : undefined;
  return {
    // An id must equal the references to it, and those to a MIME id are `cid:` URLs.
    id:
      contentId.includes("@") && !isUri(contentId)
        ? cidUrlOf(contentId)
        : contentId,
    type: () => data.contentType,
    size,
    bytes: size === undefined ? undefined : bytesInMemory(data),
    open: () => data.stream(),
  };
}

function firstHead(payload: Payload, flags: number, length = 0): Uint8Array {
  const [id, type] = [payload.id, payload.type()];
  for (const text of [id, type])
    if (new TextEncoder().encode(text).length > MAX_FIELD_BYTES)
      throw new WebServiceError(
        "INVALID_VALUE",
        `DIME has no room for an id or a type of over ${MAX_FIELD_BYTES} bytes, as in ${JSON.stringify(text.slice(0, 40))}….`,
      );
  const typeFormat = isUri(type) ? TYPE_URI : TYPE_MEDIA;
  return encodeHead({ flags, typeFormat, id, type, length });
}

const bareHead = (flags: number, typeFormat: number, length = 0): Uint8Array =>
  encodeHead({ flags, typeFormat, id: "", type: "", length });

const padding = (length: number): Uint8Array =>
  new Uint8Array(paddingOf(length));

function chunksOf(payload: Payload): AsyncIterable<Uint8Array> | Uint8Array[] {
  const source = payload.bytes ?? payload.open();
  return isBytes(source) ? [source] : source;
}

/** A record for each chunk. One is held back, as some readers fail on an empty last record. */
async function* writeChunked(
  payload: Payload,
  flags: number,
): AsyncGenerator<Uint8Array> {
  let begun = false;
  const record = (data: Uint8Array, ending: number): Uint8Array[] => {
    const head = begun
      ? bareHead(ending, TYPE_UNCHANGED, data.length)
      : firstHead(payload, ending | (flags & MESSAGE_BEGIN), data.length);
    begun = true;
    return [head, data, padding(data.length)].filter((it) => it.length > 0);
  };
  let held: Uint8Array | undefined;
  for await (const chunk of chunksOf(payload)) {
    for (let at = 0; at < chunk.length; at += MAX_RECORD_BYTES) {
      if (held) yield* record(held, CHUNK_FOLLOWS);
      // A copy, since a source may reuse its buffer once it is asked for more.
      held = new Uint8Array(chunk.subarray(at, at + MAX_RECORD_BYTES));
    }
  }
  yield* record(held ?? new Uint8Array(), flags & MESSAGE_END);
}

/**
 * A DIME message. It can be read as often as its parts can, and a part that
 * fails leaves it unfinished. `later` gives parts that are still arriving.
 */
export function writeDime(
  envelope: Content,
  parts: readonly Attachment[],
  later?: () => AsyncIterable<Attachment>,
): Pick<Content, "body" | "length"> {
  const bytes = isBytes(envelope.body) ? envelope.body : undefined;
  const payloads: Payload[] = [
    {
      id: "",
      type: () => envelope.contentType,
      size: bytes?.length ?? envelope.length,
      bytes,
      open: () => envelope.body,
    },
    ...parts.map(payloadOf),
  ];
  const flagsAt = (index: number): number =>
    (index === 0 ? MESSAGE_BEGIN : 0) |
    (index === parts.length && !later ? MESSAGE_END : 0);
  const heads = payloads.map((it, at) => firstHead(it, flagsAt(at), it.size));
  let length = later ? NaN : 0;
  for (const [index, { size = NaN }] of payloads.entries())
    length += heads[index]!.length + size + paddingOf(size);

  if (length <= JOIN_BYTES && payloads.every((it) => it.bytes)) {
    const pieces = payloads.flatMap(({ bytes }, index) => [
      heads[index]!,
      bytes!,
      padding(bytes!.length),
    ]);
    return { body: concatBytes(pieces), length };
  }
  async function* records(): AsyncGenerator<Uint8Array> {
    for (const [index, payload] of payloads.entries()) {
      if (payload.size === undefined) {
        yield* writeChunked(payload, flagsAt(index));
        continue;
      }
      yield heads[index]!;
      // The last bytes are held back, so that a late failure of the source
      // leaves the message incomplete.
      let last: Uint8Array | undefined;
      let left = payload.size;
      for await (const chunk of chunksOf(payload)) {
        if ((left -= chunk.length) > 0) yield chunk;
        else if (chunk.length > 0) last = chunk;
      }
      if (last) yield last;
      if (paddingOf(payload.size)) yield padding(payload.size);
    }
    if (!later) return;
    for await (const part of later()) yield* writeChunked(payloadOf(part), 0);
    yield bareHead(MESSAGE_END, TYPE_NONE);
  }
  return {
    body: { [Symbol.asyncIterator]: records },
    length: Number.isNaN(length) ? undefined : length,
  };
}
