// The layout of a DIME record: 12 fixed bytes, then options, id, type and data,
// each padded to a multiple of 4.

export const HEADER_BYTES = 12;
export const VERSION = 1;

/** Flags of the first byte. */
export const MESSAGE_BEGIN = 4;
export const MESSAGE_END = 2;
export const CHUNK_FOLLOWS = 1;

/** What the type field holds. */
export const TYPE_UNCHANGED = 0;
export const TYPE_MEDIA = 1;
export const TYPE_URI = 2;
export const TYPE_NONE = 4;

export interface RecordHead {
  readonly flags: number;
  readonly typeFormat: number;
  readonly id: string;
  readonly type: string;
  /** The length of the data, without its padding. */
  readonly length: number;
}

export function paddingOf(length: number): number {
  return -length & 3;
}

export function encodeHead(head: RecordHead): Uint8Array {
  const id = new TextEncoder().encode(head.id);
  const type = new TextEncoder().encode(head.type);
  const typeAt = HEADER_BYTES + id.length + paddingOf(id.length);
  const bytes = new Uint8Array(typeAt + type.length + paddingOf(type.length));
  const view = new DataView(bytes.buffer);
  view.setUint8(0, (VERSION << 3) | head.flags);
  view.setUint8(1, head.typeFormat << 4);
  view.setUint16(4, id.length);
  view.setUint16(6, type.length);
  view.setUint32(8, head.length);
  bytes.set(id, HEADER_BYTES);
  bytes.set(type, typeAt);
  return bytes;
}
