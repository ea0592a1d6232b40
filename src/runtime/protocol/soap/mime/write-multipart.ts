import type { Attachment } from "../../../core/attachment.js";
import { concatBytes, isBytes } from "../../../core/bytes.js";
import {
  formatContentType,
  quoteParameter,
} from "../../../core/content-type.js";
import { bytesInMemory } from "../../../core/data-handler.js";
import { WebServiceError } from "../../../core/errors.js";
import { randomToken } from "../../../core/random-token.js";
import { awaitsHeaders } from "../../../pipeline/attachments/part.js";
import type { Content } from "../../../pipeline/codec.js";

const ROOT_ID = "<root@wsimport>";
/** Up to this size, a message that is in memory is sent in one piece. */
const JOIN_BYTES = 256 * 1024;

const encode = (text: string): Uint8Array => new TextEncoder().encode(text);

function head(id: string, type: string, name?: string): Uint8Array {
  if (/[^\t\P{Cc}]/u.test(id + type))
    throw new WebServiceError(
      "INVALID_VALUE",
      `The attachment ${JSON.stringify(id)} cannot have the content type ${JSON.stringify(type)}: a header cannot hold a control character.`,
    );
  let text = `Content-Type: ${type}\r\nContent-Transfer-Encoding: binary\r\n`;
  if (id !== "<>") text += `Content-ID: ${id}\r\n`;
  if (name) {
    text += `Content-Disposition: attachment; filename=${quoteParameter(name)}`;
    if (/[^ -~]/.test(name)) {
      const hex = (byte: number): string => (256 + byte).toString(16).slice(1);
      text += `; filename*=UTF-8''%${Array.from(encode(name), hex).join("%")}`;
    }
    text += "\r\n";
  }
  return encode(`${text}\r\n`);
}

const headOf = ({ contentId, data }: Attachment): Uint8Array =>
  head(`<${contentId}>`, data.contentType, data.name);

/**
 * A multipart/related. It can be read as often as its parts can, and a part
 * that fails leaves it unfinished. `later` gives parts that are still arriving.
 */
export function writeMultipart(
  root: Content,
  parameters: Readonly<Record<string, string | undefined>>,
  parts: readonly Attachment[],
  later?: () => AsyncIterable<Attachment>,
): Content {
  const boundary = `uuid-${randomToken()}`;
  const delimiter = encode(`\r\n--${boundary}\r\n`);
  const final = encode(`\r\n--${boundary}--\r\n`);
  const opening = concatBytes([
    delimiter.subarray(2),
    head(ROOT_ID, root.contentType),
  ]);
  const heads = parts.map((it) =>
    awaitsHeaders(it.data) ? undefined : headOf(it),
  );
  const pieces = [
    opening,
    isBytes(root.body) ? root.body : root.length,
    ...parts.flatMap(({ data }, index) => [
      delimiter,
      heads[index],
      bytesInMemory(data) ?? data.size,
    ]),
    later ? undefined : final,
  ];
  let length = 0;
  for (const it of pieces) length += isBytes(it) ? it.length : (it ?? NaN);
  const sized = !Number.isNaN(length);

  async function* all(): AsyncGenerator<Attachment> {
    yield* parts;
    if (later) yield* later();
  }
  async function* chunks(): AsyncGenerator<Uint8Array> {
    yield opening;
    yield* isBytes(root.body) ? [root.body] : root.body;
    let index = 0;
    for await (const part of all()) {
      yield delimiter;
      // A source may learn its type as it opens, so the head waits for the first bytes.
      const head = (): Uint8Array => (sized ? heads[index++]! : headOf(part));
      let begun = false;
      for await (const chunk of part.data.stream()) {
        if (!begun) yield head();
        begun = true;
        yield chunk;
      }
      if (!begun) yield head();
    }
    yield final;
  }
  return {
    contentType: formatContentType("multipart/related", {
      ...parameters,
      boundary,
      start: ROOT_ID,
    }),
    body:
      length <= JOIN_BYTES && pieces.every(isBytes)
        ? concatBytes(pieces)
        : { [Symbol.asyncIterator]: chunks },
    length: sized ? length : undefined,
    soapAction: root.soapAction,
  };
}
