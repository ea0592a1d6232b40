// Checks the options of `wsSecurity`.
import {
  checkOptions,
  invalidOption,
  isBytes,
  optionRule,
} from "../../../spi.js";
import type { Rule, Rules } from "../../../spi.js";
import {
  CIPHERS,
  DIGESTS,
  HMACS,
  KEY_TRANSPORTS,
  LEGACY,
  SIGNATURES,
} from "../algorithms.js";
import type { NonceCache } from "../nonce-cache.js";
import {
  checkConversationOptions,
  conversationRule,
} from "./conversation-options.js";
import { CONVERSATION_NS } from "./derived-key.js";
import { checkPolicyOptions } from "./from-policy/options.js";
import { checkIssuedTokenOptions } from "./issued-token-options.js";
import type { WsSecurityOptions } from "./options.js";

const [, isNameList] = optionRule.names;

const YEAR_MS = 365 * 86_400_000;

const quoted = (names: readonly string[]): string =>
  names.map((it) => `"${it}"`).join(", ");
const oneOf = (names: readonly string[]): Rule => [
  `one of ${quoted(names)}`,
  (it) => names.includes(it as string),
];
const isObject = (it: unknown): boolean =>
  typeof it === "object" && it !== null && !Array.isArray(it);
const duration = (least: number): Rule => [
  `a number of milliseconds from ${least} to a year`,
  (it) => typeof it === "number" && it >= least && it <= YEAR_MS,
];

function checkGroup<T extends object>(
  name: string,
  group: T | undefined,
  rules: Rules<T>,
  required: readonly (keyof T & string)[] = [],
): void {
  checkOptions(group, rules, `${name}.`);
  for (const key of required)
    if (group && group[key] === undefined)
      throw invalidOption(`${name}.${key} is missing.`);
}

/** Refuses options that contradict each other, or that ask for what another must supply. */
function checkCombinations(options: WsSecurityOptions): void {
  const { sign, verify, encrypt, decrypt, symmetric, timestamp } = options;
  const faults: [unknown, string][] = [
    [
      sign?.endorsing && timestamp === false,
      "sign.endorsing needs the timestamp, which it signs.",
    ],
    [
      verify?.endorsing && timestamp === false,
      "verify.endorsing needs the timestamp, which is what a caller signs.",
    ],
    [
      verify?.allowRepeats && !verify.endorsing,
      "verify.allowRepeats needs verify.endorsing.",
    ],
    [encrypt?.signature && !sign, "encrypt.signature needs sign."],
    [
      encrypt?.signature && encrypt.beforeSigning,
      "encrypt.signature cannot be used with encrypt.beforeSigning, since nothing is encrypted after the signature is made.",
    ],
    [
      symmetric?.encryptSignature && symmetric.encryptBeforeSigning,
      "symmetric.encryptSignature cannot be used with symmetric.encryptBeforeSigning, since nothing is encrypted after the signature is made.",
    ],
    [
      symmetric && (encrypt ?? decrypt),
      "symmetric encrypts and decrypts by itself. Remove encrypt and decrypt.",
    ],
    [
      symmetric && (sign?.endorsing ?? verify?.endorsing),
      "With symmetric, a certificate always endorses the message's signature. Remove endorsing, which is for a signature over HTTPS.",
    ],
    [
      symmetric && options.secureConversation,
      "secureConversation works over HTTPS only, and cannot be used with symmetric.",
    ],
    [
      options.signatureConfirmation && !symmetric && !(sign && verify),
      "signatureConfirmation needs signatures both ways: symmetric, or sign and verify.",
    ],
  ];
  for (const [isFault, message] of faults)
    if (isFault) throw invalidOption(message);
}

/**
 * Checks the types of the options. Keys and certificates are checked as they
 * are loaded.
 */
export function checkSecurityOptions(options: WsSecurityOptions): void {
  const object: Rule = ["an object", isObject];
  const boolean = optionRule.is("boolean");
  const loaded: Rule = ["", () => true];
  const key: Rule = [
    "a private key: PEM text, its bytes or a KeyObject",
    (it) => typeof it === "string" || isBytes(it) || isObject(it),
  ];
  const keyRules = {
    key,
    passphrase: optionRule.is("string"),
    certificate: loaded,
  };
  const names = "an array of { namespace, localName }";
  const kinds = ["headers", "usernameToken", "attachments", "prefixes"];
  const keyReference = oneOf([
    "binarySecurityToken",
    "issuerSerial",
    "subjectKeyIdentifier",
    "thumbprint",
  ]);
  const rules: Rules<WsSecurityOptions> = {
    fromPolicy: object,
    usernameToken: object,
    passwordOf: optionRule.is("function"),
    timestamp: boolean,
    sign: object,
    verify: object,
    encrypt: object,
    decrypt: object,
    symmetric: object,
    signatureConfirmation: boolean,
    layout: oneOf(["strict", "lax", "laxTimestampFirst", "laxTimestampLast"]),
    secureConversation: conversationRule,
    issuedToken: object,
    ttlMs: duration(1),
    clockSkewMs: duration(0),
    now: optionRule.is("function"),
    nonceCache: [
      "an object with an add method",
      (it) => typeof (it as NonceCache | null)?.add === "function",
    ],
    legacyAlgorithms: [
      `an array of ${quoted(LEGACY)}`,
      (list) => Array.isArray(list) && list.every(oneOf(LEGACY)[1]),
    ],
    allowUnsigned: [
      `an array of ${quoted(kinds)} or { namespace, localName }`,
      (list) =>
        Array.isArray(list) &&
        list.every((it) => oneOf(kinds)[1](it) || isNameList([it])),
    ],
    mustUnderstand: boolean,
    role: optionRule.is("string"),
  };
  checkOptions(options, rules);
  checkPolicyOptions(options);
  checkConversationOptions(options.secureConversation);
  checkIssuedTokenOptions(options.issuedToken);
  checkGroup(
    "usernameToken",
    options.usernameToken,
    {
      username: optionRule.is("string"),
      password: [
        "a string or bytes",
        (it) => typeof it === "string" || isBytes(it),
      ],
      digest: boolean,
      nonce: boolean,
    },
    ["username", "password"],
  );
  checkGroup(
    "sign",
    options.sign,
    {
      ...keyRules,
      headers: [`"all" or ${names}`, (it) => it === "all" || isNameList(it)],
      protectToken: boolean,
      endorsing: boolean,
      keyReference,
      algorithm: oneOf(Object.keys(SIGNATURES)),
      digest: oneOf(Object.keys(DIGESTS)),
    },
    ["key", "certificate"],
  );
  checkGroup("verify", options.verify, {
    certificates: loaded,
    ca: loaded,
    accept: optionRule.is("function"),
    headers: [names, isNameList],
    endorsing: boolean,
    allowRepeats: boolean,
  });
  checkGroup("encrypt", options.encrypt, {
    certificate: loaded,
    keyReference,
    algorithm: oneOf(Object.keys(CIPHERS)),
    keyTransport: oneOf(Object.keys(KEY_TRANSPORTS)),
    beforeSigning: boolean,
    body: boolean,
    headers: [names, isNameList],
    signature: boolean,
    usernameToken: boolean,
  });
  const versions = Object.keys(CONVERSATION_NS);
  checkGroup("symmetric", options.symmetric, {
    ...keyRules,
    keyReference,
    keyTransport: oneOf(Object.keys(KEY_TRANSPORTS)),
    derivedKeys: [
      `true, false, or one of ${quoted(versions)}`,
      (it) => typeof it === "boolean" || versions.includes(it as string),
    ],
    algorithm: oneOf(Object.keys(CIPHERS)),
    signatureAlgorithm: oneOf(Object.keys(HMACS)),
    digest: oneOf(Object.keys(DIGESTS)),
    signHeaders: [`"all" or ${names}`, (it) => it === "all" || isNameList(it)],
    encryptHeaders: [names, isNameList],
    encryptBody: boolean,
    encryptSignature: boolean,
    encryptBeforeSigning: boolean,
    protectTokens: boolean,
    requireEncryptedBody: boolean,
    requireHeaders: [names, isNameList],
  });
  checkGroup("decrypt", options.decrypt, { ...keyRules, optional: boolean }, [
    "key",
  ]);
  checkCombinations(options);
}
