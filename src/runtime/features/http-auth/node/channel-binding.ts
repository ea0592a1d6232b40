import { createHash } from "node:crypto";

/** The object identifiers of RSA, ECDSA and (for RSA-PSS) the bare hash, in DER. */
const HASHES: readonly (readonly [string, RegExp])[] = [
  ["sha224", /2a864886f70d01010e|2a8648ce3d040301|608648016503040204/],
  ["sha384", /2a864886f70d01010c|2a8648ce3d040303|608648016503040202/],
  ["sha512", /2a864886f70d01010d|2a8648ce3d040304|608648016503040203/],
];

/** Where the content of the DER value at `at` starts and ends. */
function contentAt(der: Buffer, at: number): [start: number, end: number] {
  const first = der.readUInt8(at + 1);
  const width = first < 0x80 ? 0 : first & 0x7f;
  const start = at + 2 + width;
  return [start, start + (width ? der.readUIntBE(at + 2, width) : first)];
}

/** The hash that a certificate was signed with, or SHA-256 for a weaker one. */
function signatureHash(certificate: Buffer): string {
  const [signedPart] = contentAt(certificate, 0);
  const [, algorithm] = contentAt(certificate, signedPart);
  const hex = certificate.toString("hex", ...contentAt(certificate, algorithm));
  return HASHES.find(([, id]) => id.test(hex))?.[0] ?? "sha256";
}

/** NTLM's hash of the `tls-server-end-point` binding (RFC 5929). */
export function channelBinding(certificate: Buffer): Buffer {
  const data = Buffer.concat([
    Buffer.from("tls-server-end-point:"),
    createHash(signatureHash(certificate)).update(certificate).digest(),
  ]);
  // GSS-API's structure: two empty addresses, then the length of the data.
  const head = Buffer.alloc(20);
  head.writeUInt32LE(data.length, 16);
  return createHash("md5").update(head).update(data).digest();
}
