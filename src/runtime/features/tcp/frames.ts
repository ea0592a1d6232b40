import { concatBytes, isBytes } from "../../spi.js";
import type { ByteSource } from "../../spi.js";
import { FramingError, NibbleReader, NibbleWriter } from "./nibbles.js";

/** The URL scheme, and the first bytes of a connection. */
export const SCHEME = "vnd.sun.ws.tcp";
/** Framing 1.0 and connection management 1.0. */
const VERSIONS = [1, 0, 1, 0];

export const WHOLE = 0;
export const FIRST = 1;
export const MIDDLE = 2;
export const LAST = 3;
export const ERROR = 4;
export const NULL = 5;

export const MAX_HEAD_BYTES = 16_384;
const MAX_PARAMETERS = 32;
/** The most bytes in a frame that is sent, which is Metro's bound too. */
const FRAME_BYTES = 65_536;

/** A content type, as indexes into the lists that its channel has agreed. */
export interface Description {
  readonly contentId: number;
  readonly parameters: readonly (readonly [id: number, value: string])[];
}

export interface FrameHead {
  readonly channel: number;
  readonly type: number;
  /** The content type, which only the first frame of a message has. */
  readonly description?: Description | undefined;
  /** The length of the frame's payload. */
  readonly length: number;
}

export type Frame = readonly [head: Uint8Array, payload: Uint8Array];

/** What each side says in the handshake. */
export function versions(): Uint8Array {
  return new NibbleWriter().int4(...VERSIONS).toBytes();
}

/**
 * Reads the peer's protocol versions, and tells whether they are the same as
 * ours.
 */
export function readVersions(reader: NibbleReader): boolean {
  return VERSIONS.map(() => reader.int4()).join() === VERSIONS.join();
}

export function frame(
  channel: number,
  type: number,
  payload: Uint8Array = new Uint8Array(),
  description?: Description,
): Frame {
  const head = new NibbleWriter().int4(channel, type);
  if (description && type <= FIRST) {
    head.int4(description.contentId, description.parameters.length);
    for (const [id, value] of description.parameters)
      head.int4(id).string(value);
  }
  return [head.int8(payload.length).toBytes(), payload];
}

export function readHead(reader: NibbleReader): FrameHead {
  const [channel, type] = [reader.int4(), reader.int4()];
  if (type > NULL) throw new FramingError(`${type} is no frame type`, 1);
  if (type > FIRST) return { channel, type, length: reader.int8() };
  const [contentId, count] = [reader.int4(), reader.int4()];
  if (count > MAX_PARAMETERS)
    throw new FramingError(`a frame has over ${MAX_PARAMETERS} parameters`);
  const parameters = Array.from({ length: count }, (): [number, string] => {
    const [id, length] = [reader.int4(), reader.int4()];
    if (reader.length + length > MAX_HEAD_BYTES)
      throw new FramingError(`a frame's head has over ${MAX_HEAD_BYTES} bytes`);
    return [id, new TextDecoder().decode(reader.bytes(length))];
  });
  const description = { contentId, parameters };
  return { channel, type, description, length: reader.int8() };
}

/**
 * Cuts a message into frames. One byte is held back each time, so that the last
 * frame is not empty.
 */
export async function* messageFrames(
  channel: number,
  description: Description,
  body: ByteSource,
): AsyncGenerator<Frame> {
  let begun = false;
  let rest: Uint8Array = isBytes(body) ? body : new Uint8Array();
  function* flush(keep: number): Generator<Frame> {
    while (rest.length > keep) {
      const count = Math.min(FRAME_BYTES, rest.length - 1);
      const payload = rest.subarray(0, count);
      rest = rest.subarray(count);
      yield frame(channel, begun ? MIDDLE : FIRST, payload, description);
      begun = true;
    }
  }
  yield* flush(FRAME_BYTES);
  for await (const chunk of isBytes(body) ? [] : body) {
    rest = concatBytes([rest, chunk]);
    yield* flush(1);
  }
  yield frame(channel, begun ? LAST : WHOLE, rest, description);
}

/** Makes an error frame. Code 0 ends the connection, and 1 does not. */
export function errorFrame(
  channel: number,
  code: number,
  subcode: number,
  text: string,
): Frame {
  const payload = new NibbleWriter().int4(code, subcode).string(text);
  return frame(channel, ERROR, payload.toBytes());
}

/**
 * Describes an error frame in words. Metro miscounts the text's length, so all
 * the remaining bytes are taken.
 */
export function errorText(payload: Uint8Array): string {
  const reader = new NibbleReader(payload);
  const [code, subcode] = [reader.int4(), reader.int4(), reader.int4()];
  const text = new TextDecoder().decode(reader.bytes(500));
  return `error ${code}/${subcode}: ${text.replace(/\p{Cc}+/gu, " ")}`;
}

/** Whether an error frame says that the request's channel leads to no endpoint. */
export function isUnknownChannel(payload: Uint8Array): boolean {
  const reader = new NibbleReader(payload);
  return reader.int4() === 1 && reader.int4() === 1;
}
