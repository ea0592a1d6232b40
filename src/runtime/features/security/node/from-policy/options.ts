// The `fromPolicy` option of `wsSecurity`, and its rules.
import type { KeyObject, X509Certificate } from "node:crypto";
import {
  checkOptions,
  invalidOption,
  isBytes,
  isXmlElement,
  optionRule,
  parseUrl,
} from "../../../../spi.js";
import type { Rule, Rules } from "../../../../spi.js";
import { SIGNATURES } from "../../algorithms.js";
import type { SignatureAlgorithm } from "../../algorithms.js";
import type { GivenTokenOptions } from "../issued-token-options.js";

/**
 * The credentials with which a client meets the security policy in its WSDL.
 * The generator's summary names those that each port needs.
 */
export interface PolicyCredentials {
  /** The user's name, for a UsernameToken, HTTP Basic or a token service. */
  readonly username?: string | undefined;
  /** The user's password. */
  readonly password?: string | Uint8Array | undefined;
  /** The client's private key, in PEM. */
  readonly key?: string | Uint8Array | KeyObject | undefined;
  /** The passphrase of an encrypted key. */
  readonly passphrase?: string | undefined;
  /** The certificate that belongs to the key: PEM, DER or already parsed. */
  readonly certificate?: string | Uint8Array | X509Certificate | undefined;
  /**
   * The certificate that requests are encrypted for, and that must have signed the
   * replies. Of several, requests use the first.
   */
  readonly serverCertificate?:
    | string
    | Uint8Array
    | X509Certificate
    | readonly (string | Uint8Array | X509Certificate)[]
    | undefined;
  /**
   * In place of `serverCertificate`: the SHA-256 or SHA-1 fingerprint, in hex, of the
   * certificate in the WSDL. That certificate is used only if it matches.
   */
  readonly serverFingerprint?: string | undefined;
  /** An issued token that the user has got elsewhere, or a function that gives one. */
  readonly token?: GivenTokenOptions["token"] | undefined;
  /** The HTTPS address of the token service. Default: the one in the policy. */
  readonly sts?: string | URL | undefined;
  /** What the client's key signs with, for a service that departs from its algorithm suite. */
  readonly signatureAlgorithm?: SignatureAlgorithm | undefined;
}

/** The options that no policy speaks of, which may therefore stand beside `fromPolicy`. */
const BESIDE = [
  "ttlMs",
  "clockSkewMs",
  "now",
  "nonceCache",
  "legacyAlgorithms",
  "allowUnsigned",
  "mustUnderstand",
  "role",
];

/** Hex digits in capitals, without the colons and spaces that tools put between them. */
export const plainFingerprint = (text: string): string =>
  text.replace(/[\s:]/g, "").toUpperCase();

/** Checks the types of the credentials. Keys and certificates are checked as they are loaded. */
export function checkPolicyOptions(options: {
  readonly fromPolicy?: PolicyCredentials | undefined;
}): void {
  const { fromPolicy: given } = options;
  if (!given) return;
  for (const [name, value] of Object.entries(options))
    if (value !== undefined && name !== "fromPolicy" && !BESIDE.includes(name))
      throw invalidOption(
        `${name} cannot stand beside fromPolicy, since the policy decides it. Remove one of them.`,
      );
  const loaded = (what: string): Rule => [what, (it) => it !== null];
  const text = optionRule.is("string");
  const rules: Rules<PolicyCredentials> = {
    username: text,
    password: [
      "a string or bytes",
      (it) => typeof it === "string" || isBytes(it),
    ],
    key: loaded("a private key"),
    passphrase: text,
    certificate: loaded("a certificate"),
    serverCertificate: loaded("a certificate"),
    serverFingerprint: [
      "a SHA-256 or SHA-1 fingerprint in hex",
      (it) =>
        typeof it === "string" &&
        /^([\dA-F]{40}|[\dA-F]{64})$/.test(plainFingerprint(it)),
    ],
    token: [
      "XML text, an XmlElement or a function that gives one",
      (it) => /^(string|function)$/.test(typeof it) || isXmlElement(it),
    ],
    sts: ["an https: URL", (it) => parseUrl(String(it))?.protocol === "https:"],
    signatureAlgorithm: [
      `one of "${Object.keys(SIGNATURES).join('", "')}"`,
      (it) => Object.keys(SIGNATURES).includes(it as string),
    ],
  };
  checkOptions(given, rules, "fromPolicy.");
  for (const pair of [
    ["username", "password"],
    ["key", "certificate"],
  ] as const) {
    const missing = pair.filter((it) => given[it] === undefined);
    if (missing.length === 1)
      throw invalidOption(`fromPolicy.${missing[0]} is missing.`);
  }
  if (given.serverCertificate && given.serverFingerprint)
    throw invalidOption(
      "fromPolicy takes serverCertificate or serverFingerprint, and not both.",
    );
}
