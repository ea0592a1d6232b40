// Reads a reply whose Content-Type a gateway has changed: a multipart under another label or boundary, or the reverse.
import { concatBytes, isBytes } from "../../../core/bytes.js";
import type { ByteSource } from "../../../core/bytes.js";
import { decodeText } from "../../../core/charset.js";
import {
  formatContentType,
  parseContentType,
} from "../../../core/content-type.js";
import { WebServiceError } from "../../../core/errors.js";
import type { Limits } from "../../../core/limits.js";
import type { Codec, Content } from "../../../pipeline/codec.js";
import { readPayload } from "../../../pipeline/message/message.js";
import type { Message } from "../../../pipeline/message/message.js";
import type { Packet, PacketKey } from "../../../pipeline/packet.js";
import type { ReceivedXml } from "../text-codec.js";
import {
  isExpected,
  isSigned,
  mayRepair,
  warnOfRepair,
} from "./expectation.js";

const RELATED = "multipart/related";
/** A delimiter and a part's first header, with no markup before them. */
const FIRST_PART =
  /^(?:[^<]{0,1000}?\n)?--([!-~][ -~]{0,199}?)[ \t]*\r?\n[\w-]{1,100}:/;
const ENVELOPE =
  /^(?:\xef\xbb\xbf)?\s*(?:<\?xml[^<]*)?<(?:[\w.-]+:)?Envelope\s/;
/** This much of a body shows what it is. */
const START_BYTES = 2048;

/** The error that stands if the reply turns out to be signed. It is set while a reply is read under a corrected label. */
const refusalKey: PacketKey<Error> = {
  name: "wsimport.relabelRefusal",
  scope: "handler",
};

/** The multiparts that failed to be read as XML, by the error that they gave. */
const unread = new WeakMap<object, Uint8Array>();

const latin1 = (bytes: Uint8Array): string =>
  decodeText(bytes, "latin1", "MALFORMED_XML");

function boundaryIn(bytes: Uint8Array): string | undefined {
  return FIRST_PART.exec(latin1(bytes.subarray(0, START_BYTES)))?.[1];
}

/** Whether what failed to be read as XML is a multipart. `relabellingCodec` then reads it again. */
export function noteIfMultipart({ xml }: ReceivedXml, error: Error): boolean {
  if (typeof xml === "string" || boundaryIn(xml) === undefined) return false;
  unread.set(error, xml);
  return true;
}

/** Refuses a signed envelope that was reached by correcting a label. */
export function checkRelabelledRoot({ xml, packet }: ReceivedXml): void {
  const refusal = packet.get(refusalKey);
  if (!refusal) return;
  // Dropping zeros makes the test work for UTF-16 too.
  const text = typeof xml === "string" ? xml : latin1(xml).replaceAll("\0", "");
  if (isSigned(text)) throw refusal;
}

/** Reads a body until `delimiter` shows or cannot come. It gives that start, and the whole body again. */
async function peek(
  body: ByteSource,
  delimiter: string | undefined,
  maxBytes: number,
): Promise<{ start: Uint8Array; found: boolean; body: ByteSource }> {
  if (isBytes(body)) {
    const found =
      !!delimiter && latin1(body.subarray(0, maxBytes)).includes(delimiter);
    return { start: body, found, body };
  }
  const source = body[Symbol.asyncIterator]();
  const chunks: Uint8Array[] = [];
  let found = false;
  for (let length = 0, tail = ""; !found && length < maxBytes;) {
    const next = await source.next();
    if (next.done) break;
    chunks.push(next.value);
    if (delimiter) {
      // A delimiter is nearly always at the start, so a large chunk is searched in slices.
      const end = Math.min(next.value.length, maxBytes - length);
      for (let at = 0; !found && at < end; at += 256) {
        tail =
          tail.slice(-delimiter.length) +
          latin1(next.value.subarray(at, at + 256));
        found = tail.includes(delimiter);
      }
    }
    length += next.value.length;
  }
  const start = concatBytes(chunks);
  let pending: Uint8Array | undefined = start;
  // A generator would hold back `return` while it waits for the network.
  const again: AsyncIterator<Uint8Array> = {
    next() {
      const value = pending;
      pending = undefined;
      return value ? Promise.resolve({ value }) : source.next();
    },
    return: async () =>
      (await source.return?.()) ?? { done: true, value: undefined },
  };
  return { start, found, body: { [Symbol.asyncIterator]: () => again } };
}

/** The label that a body's start calls for, if it is a multipart or an envelope. */
function labelFor(start: Uint8Array, contentType: string): string | undefined {
  const { parameters } = parseContentType(contentType);
  const boundary = boundaryIn(start);
  if (boundary !== undefined)
    return formatContentType(RELATED, {
      start: parameters.get("start"),
      boundary,
    });
  return ENVELOPE.test(latin1(start.subarray(0, START_BYTES)))
    ? formatContentType("text/xml", { charset: parameters.get("charset") })
    : undefined;
}

/** Adds to a client's codec the reading of replies whose label does not fit their body. */
export function relabellingCodec(codec: Codec, limits: Limits): Codec {
  async function decodeAs(content: Content, packet: Packet): Promise<Message> {
    const isMultipart = content.contentType.startsWith(RELATED);
    const flaw = `a Content-Type that does not fit its body, which is ${isMultipart ? "a MIME multipart" : "plain XML"}`;
    const refusal = new WebServiceError(
      "INVALID_MESSAGE",
      `The reply has ${flaw}. It is signed or is not the expected reply, so it was not repaired.`,
    );
    packet.set(refusalKey, refusal);
    const message = await codec
      .decode(content, packet)
      .finally(() => packet.set(refusalKey, undefined));
    try {
      if (!isExpected(message, packet, false)) throw refusal;
      // Reading a copy to its end shows that the envelope is whole.
      readPayload(message.copy(), () => undefined);
      warnOfRepair(packet, flaw);
      return message;
    } catch (error) {
      message.attachments.close();
      throw error;
    }
  }

  /** A stream cannot be read again, so its start has to show whether the label would fail. */
  async function decodeMultipart(
    content: Content,
    packet: Packet,
  ): Promise<Message> {
    const { mediaType, parameters } = parseContentType(content.contentType);
    const boundary = parameters.get("boundary");
    const delimiter =
      mediaType === RELATED && boundary ? `--${boundary}` : undefined;
    const maxBytes = START_BYTES + (delimiter ? limits.maxPartHeaderBytes : 0);
    const { start, found, body } = await peek(
      content.body,
      delimiter,
      maxBytes,
    );
    const contentType = found
      ? undefined
      : labelFor(start, content.contentType);
    return contentType
      ? decodeAs({ contentType, body }, packet)
      : codec.decode({ ...content, body }, packet);
  }

  return {
    ...codec,
    decode(content, packet) {
      const { mediaType } = parseContentType(content.contentType);
      if (mediaType.startsWith("multipart/") && mayRepair(packet)) {
        // A feature's codec may read another kind of multipart.
        if (mediaType === RELATED || !codec.mediaTypes.includes(mediaType))
          return decodeMultipart(content, packet);
      }
      return codec.decode(content, packet).catch((error: unknown) => {
        const body = unread.get(error as object);
        if (!body) throw error;
        return decodeAs({ contentType: labelFor(body, "")!, body }, packet);
      });
    },
  };
}
