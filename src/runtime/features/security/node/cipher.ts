// XML Encryption's layout of a cipher value: the IV, the cipher text, and GCM's tag.
import {
  createCipheriv,
  createDecipheriv,
  getCipherInfo,
  randomBytes,
} from "node:crypto";
import type { CipherGCMTypes } from "node:crypto";
import type { EncryptionAlgorithm } from "../algorithms.js";

const TAG = { authTagLength: 16 };

function cipherOf(algorithm: EncryptionAlgorithm) {
  const name =
    algorithm === "tripledes-cbc"
      ? "des-ede3-cbc"
      : algorithm.replace("aes", "aes-");
  const { keyLength, ivLength = 0, mode } = getCipherInfo(name)!;
  return { name, keyLength, ivLength, isGcm: mode === "gcm" };
}

export function keyLengthOf(algorithm: EncryptionAlgorithm): number {
  return cipherOf(algorithm).keyLength;
}

export function encryptBytes(
  algorithm: EncryptionAlgorithm,
  key: Uint8Array,
  plain: Uint8Array,
): Buffer {
  const { name, ivLength, isGcm } = cipherOf(algorithm);
  const iv = randomBytes(ivLength);
  const cipher = createCipheriv(name as CipherGCMTypes, key, iv);
  const parts = [iv, cipher.update(plain), cipher.final()];
  if (isGcm) parts.push(cipher.getAuthTag());
  return Buffer.concat(parts);
}

export function decryptBytes(
  algorithm: EncryptionAlgorithm,
  key: Uint8Array,
  value: Uint8Array,
): Buffer {
  const { name, ivLength, isGcm } = cipherOf(algorithm);
  const [iv, rest] = [value.subarray(0, ivLength), value.subarray(ivLength)];
  if (isGcm) {
    const decipher = createDecipheriv(name as CipherGCMTypes, key, iv, TAG);
    decipher.setAuthTag(rest.subarray(-TAG.authTagLength));
    const plain = decipher.update(rest.subarray(0, -TAG.authTagLength));
    return Buffer.concat([plain, decipher.final()]);
  }
  // Only the last byte of the padding is defined.
  const decipher = createDecipheriv(name, key, iv).setAutoPadding(false);
  const padded = Buffer.concat([decipher.update(rest), decipher.final()]);
  const padding = padded.at(-1) ?? 0;
  if (padding < 1 || padding > ivLength) throw new Error("Bad padding.");
  return padded.subarray(0, -padding);
}
