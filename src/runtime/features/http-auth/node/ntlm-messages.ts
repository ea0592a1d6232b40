// NTLMv2's three messages (MS-NLMP), with no signing or sealing: HTTP uses neither.
import { createHmac, randomBytes } from "node:crypto";
import type { Login } from "./attempt.js";
import { md4 } from "./md4.js";

const SIGNATURE = "NTLMSSP\0";
const UNICODE = 1;
/** Unicode, target, NTLM, always sign, extended security, version, 128 and 56 bits. */
const FLAGS = 0xa2088205;
/**
 * NTLM's version field, of which only the last byte, the protocol's revision,
 * means anything.
 */
const VERSION = [0, 0, 0, 0, 0, 0, 0, 15];
const [AV_FLAGS, AV_TIMESTAMP, AV_TARGET_NAME, AV_BINDINGS] = [6, 7, 9, 10];
const HAS_MIC = 2;
const MIC_AT = 72;
/**
 * The largest challenge that is accepted. A field's length has 16 bits, and the
 * answer adds to the server's fields.
 */
const MAX_CHALLENGE_BYTES = 32_768;

export interface NtlmChallenge {
  readonly bytes: Buffer;
  readonly flags: number;
  readonly nonce: Buffer;
  readonly targetInfo: ReadonlyMap<number, Buffer>;
}

export interface NtlmContext {
  readonly workstation: string;
  /** The service's principal name, such as `HTTP/example.com`. */
  readonly targetName?: string | undefined;
  readonly channelBinding?: Buffer | undefined;
  readonly clientNonce?: Buffer | undefined;
  /** For a server that sends no time: tenths of a microsecond since 1601. */
  readonly time?: bigint | undefined;
}

const utf16 = (text: string): Buffer => Buffer.from(text, "utf16le");

const hmac = (key: Buffer, ...parts: Buffer[]): Buffer =>
  createHmac("md5", key).update(Buffer.concat(parts)).digest();

/**
 * Converts to upper case as Windows does, one UTF-16 unit to one, so "ß" stays.
 */
const upperCase = (text: string): string =>
  text.replace(/[^]/g, (it) =>
    it.toUpperCase().length === 1 ? it.toUpperCase() : it,
  );

/** A head of `size` bytes that points to the fields, which follow it. */
function message(
  type: number,
  size: number,
  at: number,
  fields: Buffer[],
): Buffer {
  const head = Buffer.alloc(size);
  head.write(SIGNATURE);
  head.writeUInt32LE(type, 8);
  let offset = size;
  for (const { length } of fields) {
    at = head.writeUInt16LE(length, head.writeUInt16LE(length, at));
    at = head.writeUInt32LE(offset, at);
    offset += length;
  }
  return Buffer.concat([head, ...fields]);
}

export function negotiateMessage(): Buffer {
  const bytes = message(1, 40, 16, [utf16(""), utf16("")]);
  bytes.writeUInt32LE(FLAGS, 12);
  bytes.set(VERSION, 32);
  return bytes;
}

/** Parses NTLM's challenge message, or gives nothing if it is incomplete. */
export function parseChallenge(bytes: Buffer): NtlmChallenge | undefined {
  if (bytes.length < 32 || bytes.length > MAX_CHALLENGE_BYTES) return undefined;
  if (bytes.toString("latin1", 0, 12) !== `${SIGNATURE}\x02\0\0\0`)
    return undefined;
  const flags = bytes.readUInt32LE(20);
  const targetInfo = new Map<number, Buffer>();
  if (flags & 0x800000) {
    if (bytes.length < 48) return undefined;
    let at = bytes.readUInt32LE(44);
    const end = at + bytes.readUInt16LE(40);
    if (end > bytes.length) return undefined;
    while (at + 4 <= end && bytes.readUInt16LE(at) !== 0) {
      const next = at + 4 + bytes.readUInt16LE(at + 2);
      if (next > end) return undefined;
      targetInfo.set(bytes.readUInt16LE(at), bytes.subarray(at + 4, next));
      at = next;
    }
  }
  if ((targetInfo.get(AV_TIMESTAMP)?.length ?? 8) !== 8) return undefined;
  if ((targetInfo.get(AV_FLAGS)?.length ?? 4) !== 4) return undefined;
  return { bytes, flags, nonce: bytes.subarray(24, 32), targetInfo };
}

/** The server's list, with what binds the answer to this service and channel. */
function targetInfoFor(
  { targetInfo }: NtlmChallenge,
  { targetName, channelBinding }: NtlmContext,
): Buffer {
  const pairs = new Map(targetInfo);
  if (pairs.has(AV_TIMESTAMP)) {
    const flags = Buffer.from(pairs.get(AV_FLAGS) ?? Buffer.alloc(4));
    flags[0]! |= HAS_MIC;
    pairs.set(AV_FLAGS, flags);
  }
  // Only the client may state the channel binding and the target name, so the
  // server's are dropped.
  pairs.delete(AV_BINDINGS);
  pairs.delete(AV_TARGET_NAME);
  if (channelBinding) pairs.set(AV_BINDINGS, channelBinding);
  if (targetName) pairs.set(AV_TARGET_NAME, utf16(targetName));
  pairs.set(0, Buffer.alloc(0));
  return Buffer.concat(
    [...pairs].flatMap(([id, value]) => {
      const head = Buffer.alloc(4);
      head.writeUInt16LE(value.length, head.writeUInt16LE(id));
      return [head, value];
    }),
  );
}

/** A name is `DOMAIN\user`, or else goes whole with no domain, as `user@example.com` must. */
export function authenticateMessage(
  challenge: NtlmChallenge,
  { username, password }: Login,
  context: NtlmContext,
): Buffer {
  const slash = username.indexOf("\\");
  const domain = username.slice(0, Math.max(slash, 0));
  const user = username.slice(slash + 1);
  const {
    clientNonce = randomBytes(8),
    time = BigInt(Date.now() + 11_644_473_600_000) * BigInt(10_000),
  } = context;
  const serverTime = challenge.targetInfo.get(AV_TIMESTAMP);
  const head = Buffer.alloc(28).fill(1, 0, 2);
  head.writeBigUInt64LE(serverTime?.readBigUInt64LE() ?? time, 8);
  head.set(clientNonce, 16);
  const info = targetInfoFor(challenge, context);
  const blob = Buffer.concat([head, info, Buffer.alloc(4)]);

  const key = hmac(md4(utf16(password)), utf16(upperCase(user) + domain));
  const proof = hmac(key, challenge.nonce, blob);
  const encoding = challenge.flags & UNICODE ? "utf16le" : "latin1";
  const bytes = message(3, MIC_AT + 16, 12, [
    serverTime
      ? Buffer.alloc(24)
      : Buffer.concat([hmac(key, challenge.nonce, clientNonce), clientNonce]),
    Buffer.concat([proof, blob]),
    ...[domain, user, context.workstation, ""].map((it) =>
      Buffer.from(it, encoding),
    ),
  ]);
  // OEM text and target info are the server's to choose.
  bytes.writeInt32LE(challenge.flags & (FLAGS | 0x800002), 60);
  bytes.set(VERSION, 64);
  if (serverTime) {
    const sessionKey = hmac(key, proof);
    const mic = hmac(sessionKey, negotiateMessage(), challenge.bytes, bytes);
    bytes.set(mic, MIC_AT);
  }
  return bytes;
}
