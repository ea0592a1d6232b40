// The ways in which an old server fails a modern TLS handshake, and the settings that get past each.

/** OpenSSL's lowest security level, which allows SHA-1 signatures and small keys. */
export const OLD_CIPHERS = "DEFAULT@SECLEVEL=0";

/** What is out of date on a server, and how to connect to it all the same. */
export interface OldTls {
  /** What the server does, as the rest of a sentence about it. */
  readonly problem: string;
  /** The members of a client's `tls` option, as source code. */
  readonly options: string;
  /** The same settings as flags of the command line. */
  readonly flags: string;
}

/** Each failure's words in OpenSSL or Node, with its remedy. */
export const OLD_TLS: readonly (readonly [RegExp, OldTls])[] = [
  [
    /alert[_ ]protocol[_ ]version|unsupported[_ ]protocol|legacy[_ ]sigalg/i,
    {
      problem: "may speak only TLS 1.0 or 1.1",
      // OpenSSL 3 refuses the signatures of these versions at any higher level.
      options: `minVersion: "TLSv1", ciphers: "${OLD_CIPHERS}"`,
      flags: `--tls-min-version TLSv1 --tls-ciphers ${OLD_CIPHERS}`,
    },
  ],
  [
    /dh[_ ]key[_ ]too[_ ]small|DH[_ ]param(eter)?[_ ]size/i,
    {
      problem: "uses a small Diffie-Hellman group",
      // Node checks the size of the group again after OpenSSL has.
      options: `ciphers: "${OLD_CIPHERS}", minDHSize: 512`,
      flags: `--tls-ciphers ${OLD_CIPHERS} --tls-min-dh-size 512`,
    },
  ],
  [
    /alert[_ ](handshake[_ ]failure|insufficient[_ ]security)|wrong[_ ]signature[_ ]type/i,
    {
      problem: "may have only old ciphers",
      options: `ciphers: "${OLD_CIPHERS}"`,
      flags: `--tls-ciphers ${OLD_CIPHERS}`,
    },
  ],
];

/** The remedy for a failed handshake, if its code and message point to an old server. */
export function oldTlsOf(reason: string): OldTls | undefined {
  return OLD_TLS.find(([symptom]) => symptom.test(reason))?.[1];
}
