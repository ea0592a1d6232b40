import { brand } from "./brand.js";
import { collectBytes, isBytes } from "./bytes.js";
import { decodeText, markedEncoding } from "./charset.js";
import { WebServiceError } from "./errors.js";

/**
 * A stream of bytes, in Node's form or the web's.
 *
 * @inline
 */
type Chunks = AsyncIterable<Uint8Array> | ReadableStream<Uint8Array>;

/**
 * The content of a `DataHandler`. A stream can be read only once, so give a
 * function that opens it to allow more reads.
 */
export type DataSource = Uint8Array | string | Blob | Chunks | (() => Chunks);

/** Describes the content of a new `DataHandler`. */
export interface DataHandlerOptions {
  /**
   * The media type. By default a Blob's type, `text/plain` for a string, else
   * `application/octet-stream`.
   */
  readonly contentType?: string | undefined;
  /** A file name. By default that of a `File`. */
  readonly name?: string | undefined;
  /** A stream's length in bytes, which lets a request carry Content-Length. */
  readonly size?: number | undefined;
}

/**
 * The content of a DataHandler. A string here is packed bytes, one in each
 * character.
 */
type Content = Uint8Array | string | (() => Chunks);

/** A Uint8Array takes 200 bytes of heap, so content up to this size is smaller as a string. */
const MAX_PACKED_BYTES = 128;

// Private members would make the classes of two runtime copies distinct types,
// and a WeakMap with a million entries slows the garbage collector down.
const CONTENT = Symbol("content");

/**
 * Binary content with a media type, which need not fit in memory.
 *
 * @example
 * const note = DataHandler.from("Hello", { name: "note.txt" });
 * console.log(note.contentType, await note.text());
 */
export class DataHandler {
  /** The media type, with any parameters. */
  readonly contentType: string;
  /** The file name, if the content has one. */
  readonly name: string | undefined;
  /** The length in bytes, where it is known. */
  readonly size: number | undefined;

  private constructor(
    content: Uint8Array | (() => Chunks),
    { contentType, name, size }: DataHandlerOptions,
  ) {
    if (size !== undefined && !(Number.isSafeInteger(size) && size >= 0))
      throw invalid("The size of a DataHandler must be a number of bytes.");
    this.contentType = contentType || "application/octet-stream";
    this.name = name;
    this.size = isBytes(content) ? content.length : size;
    Object.defineProperty(this, CONTENT, { value: content, writable: true });
  }

  /** Wraps bytes, text, a Blob or a stream. */
  static from(
    source: DataSource,
    options: DataHandlerOptions = {},
  ): DataHandler {
    if (isBytes(source) || typeof source === "function")
      return new DataHandler(source, options);
    if (typeof source === "string") {
      const contentType = options.contentType ?? "text/plain; charset=utf-8";
      const bytes = encodeAs(source, contentType);
      return new DataHandler(bytes, { ...options, contentType });
    }
    if (isChunks(source)) return new DataHandler(once(source), options);
    if (typeof source?.stream === "function") {
      return new DataHandler(() => source.stream() as Chunks, {
        contentType: options.contentType ?? source.type,
        name: options.name ?? (source as { name?: string }).name,
        size: source.size,
      });
    }
    throw invalid(
      "DataHandler.from takes a Uint8Array, a string, a Blob, an async iterable of Uint8Array, or a function that returns such an iterable.",
    );
  }

  /** The content, taken from its source only as fast as it is read. */
  stream(): ReadableStream<Uint8Array> & AsyncIterable<Uint8Array> {
    const chunks = checkedChunks(contentOf(this), this.size);
    let pulled = false;
    const stream = new ReadableStream<Uint8Array>(
      {
        async pull(controller) {
          pulled = true;
          const { done, value } = await chunks.next();
          if (done) controller.close();
          else controller.enqueue(value);
        },
        cancel: async () => void (await chunks.return()),
      },
      { highWaterMark: 0 },
    ) as ReadableStream<Uint8Array> & AsyncIterable<Uint8Array>;
    // Some browsers' streams cannot be iterated, and Node's cost much for each chunk.
    const iterable = stream as AsyncIterable<Uint8Array>;
    const own = iterable[Symbol.asyncIterator]?.bind(stream);
    iterable[Symbol.asyncIterator] = () =>
      pulled || stream.locked ? (own?.() ?? readerOf(stream)) : chunks;
    return stream;
  }

  /** Reads the whole content into memory. */
  async bytes(): Promise<Uint8Array> {
    const content = contentOf(this);
    if (!isBytes(content)) return collectBytes(this.stream());
    // Every caller gets the same array, even of packed content.
    Reflect.set(this, CONTENT, content);
    return content;
  }

  /**
   * Reads the whole content as text, in the encoding that its byte-order mark
   * or `charset` names, or else UTF-8.
   */
  async text(): Promise<string> {
    const bytes = await this.bytes();
    const encoding = markedEncoding(bytes) ?? charsetOf(this.contentType);
    return decodeText(bytes, encoding, "INVALID_VALUE");
  }
}
brand(DataHandler, "DataHandler");

/**
 * Makes a compact DataHandler of bytes that nobody else holds, since a message
 * may have a million.
 */
export function compactData(
  bytes: Uint8Array,
  contentType: string,
): DataHandler {
  const data = DataHandler.from(bytes, { contentType });
  if (bytes.length <= MAX_PACKED_BYTES)
    Reflect.set(data, CONTENT, Reflect.apply(String.fromCharCode, null, bytes));
  return data;
}

function contentOf(data: DataHandler): Exclude<Content, string> {
  const content = Reflect.get(data, CONTENT) as Content;
  if (typeof content !== "string") return content;
  const bytes = new Uint8Array(content.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = content.charCodeAt(i);
  return bytes;
}

/** The content, if it can be had without waiting. */
export function bytesInMemory(data: DataHandler): Uint8Array | undefined {
  const content = contentOf(data);
  return isBytes(content) ? content : undefined;
}

/** Makes what was read of a stream the content, so that later readers share it. */
export function rememberBytes(data: DataHandler, read: Uint8Array): Uint8Array {
  // A view's buffer would show other parts of the message.
  const bytes =
    read.length === read.buffer.byteLength ? read : new Uint8Array(read);
  Reflect.set(Object.assign(data, { size: bytes.length }), CONTENT, bytes);
  return bytes;
}

/**
 * Streams the content, and fails if a chunk is not bytes or the total differs
 * from `size`.
 */
function checkedChunks(
  content: Uint8Array | (() => Chunks),
  size: number | undefined,
): Required<Omit<AsyncIterableIterator<Uint8Array, undefined>, "throw">> {
  const chunks = iterate(isBytes(content) ? only(content) : content());
  let length = 0;
  return {
    async next() {
      const step = await chunks.next();
      const { done, value } = step;
      const fits = done
        ? length === (size ?? length)
        : isBytes(value) && (length += value.length) <= (size ?? length);
      if (fits) return step as IteratorResult<Uint8Array, undefined>;
      await chunks.return?.();
      throw invalid(
        done || isBytes(value)
          ? `The source of a DataHandler gave ${done ? length : "more"} bytes, but its size is ${size}.`
          : `The source of a DataHandler must give Uint8Array chunks, not ${typeof value}.`,
      );
    },
    async return() {
      await chunks.return?.();
      return { done: true, value: undefined };
    },
    [Symbol.asyncIterator]() {
      return this;
    },
  };
}

function invalid(message: string): WebServiceError {
  return new WebServiceError("INVALID_VALUE", message);
}

function charsetOf(contentType: string): string {
  return /;\s*charset\s*=\s*"?([^\s";]+)/i.exec(contentType)?.[1] ?? "utf-8";
}

/**
 * Encodes text as UTF-8, and refuses text that the content type's charset would
 * then misdescribe.
 */
function encodeAs(text: string, contentType: string): Uint8Array {
  if (/\p{Cs}/u.test(text))
    throw invalid("The text of a DataHandler has half of a surrogate pair.");
  const bytes = new TextEncoder().encode(text);
  const charset = charsetOf(contentType);
  const isAscii = bytes.length === text.length;
  if (/^utf-?8$/i.test(charset) || (isAscii && !/^u(tf|cs)/i.test(charset)))
    return bytes;
  throw invalid(
    `A string is encoded as UTF-8, but the content type says ${charset}. Give the DataHandler bytes in that encoding.`,
  );
}

function isChunks(value: unknown): value is Chunks {
  const object = Object(value) as object;
  return Symbol.asyncIterator in object || "getReader" in object;
}

function once(chunks: Chunks): () => Chunks {
  let unread: Chunks | undefined = chunks;
  return () => {
    const taken = unread;
    unread = undefined;
    if (taken) return taken;
    throw new WebServiceError(
      "MESSAGE_CONSUMED",
      "This DataHandler's stream was already read. To read it again, keep its bytes, or give DataHandler.from a function that opens the stream.",
    );
  };
}

async function* only(bytes: Uint8Array): AsyncGenerator<Uint8Array> {
  yield bytes;
}

function iterate(chunks: Chunks): AsyncIterator<unknown, unknown> {
  if (!isChunks(chunks))
    throw invalid(
      "The function of a DataHandler must return an async iterable.",
    );
  return "getReader" in chunks
    ? readerOf(chunks)
    : chunks[Symbol.asyncIterator]();
}

function readerOf(
  stream: ReadableStream<Uint8Array>,
): AsyncIterator<Uint8Array> {
  const reader = stream.getReader();
  return {
    next: () => reader.read() as Promise<IteratorResult<Uint8Array>>,
    async return() {
      await reader.cancel();
      return { done: true, value: undefined };
    },
  };
}
