// A key and its certificate that are the same in every run, so that a saved input can be replayed.
import {
  checkPrimeSync,
  createHash,
  createPrivateKey,
  createPublicKey,
  sign,
} from "node:crypto";

const EXPONENT = 65_537n;

function bytesOf(value: bigint): Buffer {
  const hex = value.toString(16);
  return Buffer.from(hex.length % 2 ? `0${hex}` : hex, "hex");
}

/** Of 512 bits: a short key protects nothing, but is quick. */
function primeFrom(label: string): bigint {
  const digest = createHash("sha512").update(label).digest("hex");
  let candidate = BigInt(`0x${digest}`) | (3n << 510n) | 1n;
  while (candidate % EXPONENT === 1n || !checkPrimeSync(candidate))
    candidate += 2n;
  return candidate;
}

function inverse(value: bigint, modulus: bigint): bigint {
  let [a, b, x, y] = [value, modulus, 1n, 0n];
  while (b) [a, b, x, y] = [b, a % b, y, x - (a / b) * y];
  return ((x % modulus) + modulus) % modulus;
}

function der(tag: number, ...content: Buffer[]): Buffer {
  const body = Buffer.concat(content);
  const size = bytesOf(BigInt(body.length));
  const head = body.length < 128 ? [tag] : [tag, 0x80 + size.length];
  return Buffer.concat([Buffer.from(head), size, body]);
}

const sequence = (...content: Buffer[]) => der(0x30, ...content);
const oid = (hex: string) => der(6, Buffer.from(hex, "hex"));
const SHA256_WITH_RSA = sequence(oid("2a864886f70d01010b"), der(5));
const COMMON_NAME = oid("550403");

/** An RSA key with a self-signed certificate. */
export function identity(name: string) {
  const [p, q] = [primeFrom(`${name} p`), primeFrom(`${name} q`)];
  const d = inverse(EXPONENT, (p - 1n) * (q - 1n));
  const numbers = {
    n: p * q,
    e: EXPONENT,
    d,
    p,
    q,
    dp: d % (p - 1n),
    dq: d % (q - 1n),
    qi: inverse(q, p),
  };
  const members = Object.entries(numbers).map(([member, value]) => [
    member,
    bytesOf(value).toString("base64url"),
  ]);
  const key = createPrivateKey({
    format: "jwk",
    key: { kty: "RSA", ...Object.fromEntries(members) },
  });
  const subject = sequence(
    der(0x31, sequence(COMMON_NAME, der(12, Buffer.from(name)))),
  );
  const time = (text: string) => der(0x17, Buffer.from(text));
  const body = sequence(
    der(2, Buffer.of(1)),
    SHA256_WITH_RSA,
    subject,
    sequence(time("200101000000Z"), time("490101000000Z")),
    subject,
    createPublicKey(key).export({ type: "spki", format: "der" }),
  );
  const signature = der(3, Buffer.of(0), sign("sha256", body, key));
  return { key, certificate: sequence(body, SHA256_WITH_RSA, signature) };
}
