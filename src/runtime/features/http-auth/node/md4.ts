// MD4 (RFC 1320), which OpenSSL 3 leaves out. It is broken, and only for NTLM.

/** For each round: its constant, its shifts, and the order of the words. */
const ROUNDS: readonly (readonly [number, readonly number[], string])[] = [
  [0, [3, 7, 11, 19], "0123456789abcdef"],
  [0x5a827999, [3, 5, 9, 13], "048c159d26ae37bf"],
  [0x6ed9eba1, [3, 9, 11, 15], "084c2a6e195d3b7f"],
];

function mix(round: number, x: number, y: number, z: number): number {
  if (round === 0) return (x & y) | (~x & z);
  return round === 1 ? (x & y) | (x & z) | (y & z) : x ^ y ^ z;
}

export function md4(data: Uint8Array): Buffer {
  const padded = Buffer.alloc(Math.ceil((data.length + 9) / 64) * 64);
  padded.set(data);
  padded[data.length] = 0x80;
  padded.writeBigUInt64LE(BigInt(data.length * 8), padded.length - 8);

  let state = [0x67452301, 0xefcdab89, 0x98badcfe, 0x10325476];
  for (let block = 0; block < padded.length; block += 64) {
    let [a = 0, b = 0, c = 0, d = 0] = state;
    ROUNDS.forEach(([constant, shifts, order], round) => {
      for (let step = 0; step < 16; step++) {
        const word = padded.readInt32LE(block + 4 * parseInt(order[step]!, 16));
        const sum = (a + mix(round, b, c, d) + word + constant) | 0;
        const shift = shifts[step % 4]!;
        [a, b, c, d] = [d, (sum << shift) | (sum >>> (32 - shift)), b, c];
      }
    });
    state = [a, b, c, d].map((it, index) => (it + state[index]!) | 0);
  }
  const digest = Buffer.alloc(16);
  state.forEach((it, index) => digest.writeInt32LE(it, 4 * index));
  return digest;
}
