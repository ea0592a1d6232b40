import { invalidOption } from "../core/errors.js";
import { isHandler, isList, isNameList } from "../protocol/handlers/options.js";
import { checkAuth } from "../pipeline/credentials.js";
import type { TlsOptions } from "../pipeline/transport.js";
import type {
  CallOptions,
  ClientOptions,
  CommonOptions,
  NoHeaders,
  XmlOptions,
} from "./options.js";

/** What a value must be, in words and as a test. */
export type Rule = readonly [
  expected: string,
  test: (value: unknown) => boolean,
];
export type Rules<Options> = Record<keyof Options, Rule>;

const typeOf = (value: unknown, key: string): string =>
  typeof (value as Record<string, unknown> | null)?.[key];
const isObject = (value: unknown): boolean =>
  typeof value === "object" && value !== null && !Array.isArray(value);
const rule = (...parts: Rule): Rule => parts;
export const is = (type: string): Rule => [
  `a ${type}`,
  (it) => typeof it === type,
];
const listOf = (expected: string, key: string, type: string): Rule => [
  expected,
  (list) => Array.isArray(list) && list.every((it) => typeOf(it, key) === type),
];
const object: Rule = ["an object", isObject];
const passedOn: Rule = rule("", () => true);

const commonRules: Rules<CommonOptions<NoHeaders>> = {
  endpoint: [
    "a string or a URL",
    (it) => typeof it === "string" || typeOf(it, "href") === "string",
  ],
  timeoutMs: ["a positive number", (it) => typeof it === "number" && it > 0],
  auth: object,
  soapHeaders: object,
  httpHeaders: ["an object", (it) => isObject(it) || Array.isArray(it)],
  properties: [
    "an array of [packetKey, value] pairs",
    (it) =>
      isList<unknown[] | undefined>(
        it,
        (pair) => typeOf(pair?.[0], "scope") === "string",
      ),
  ],
};

export const callRules: Rules<CallOptions> = {
  ...commonRules,
  attachments: rule(
    "an array of { contentId, data }, or DataHandlers by content id",
    (it) =>
      Array.isArray(it) || (isObject(it) && typeOf(it, "get") !== "function"),
  ),
  idempotent: is("boolean"),
  signal: rule("an AbortSignal", (it) => typeOf(it, "aborted") === "boolean"),
};

export const clientRules: Rules<ClientOptions> = {
  ...commonRules,
  features: listOf(
    "an array of features, such as [logging()]",
    "name",
    "string",
  ),
  tubes: listOf(
    "an array of objects with a process method",
    "process",
    "function",
  ),
  handlers: rule(
    'an array of objects with handleMessage, handleFault or close, whose kind is "logical" or "soap"',
    (it) => isList(it, isHandler),
  ),
  roles: rule("an array of URIs", (it) =>
    isList(it, (role) => typeof role === "string"),
  ),
  understoodHeaders: rule("an array of { namespace, localName }", isNameList),
  onWarning: is("function"),
  onRawReply: is("function"),
  validate: is("boolean"),
  limits: object,
  xml: object,
  tls: object,
  proxy: rule(
    "a string or false",
    (it) => typeof it === "string" || it === false,
  ),
  noProxy: is("string"),
  agent: object,
  fetch: is("function"),
};

const xmlRules: Rules<XmlOptions> = {
  prefixes: object,
  defaultNamespace: is("string"),
  envelopePrefix: is("string"),
};

export const tlsRules: Rules<TlsOptions> = {
  ca: passedOn,
  cert: passedOn,
  key: passedOn,
  pfx: passedOn,
  passphrase: is("string"),
  crl: passedOn,
  servername: passedOn,
  rejectUnauthorized: is("boolean"),
  checkServerIdentity: is("function"),
  minVersion: passedOn,
  maxVersion: passedOn,
  ciphers: passedOn,
  secureOptions: passedOn,
};

export function checkOptions(
  options: unknown,
  rules: Record<string, Rule>,
  prefix = "",
): void {
  if (options === undefined) return;
  if (!isObject(options)) throw invalidOption("The options must be an object.");
  for (const [key, value] of Object.entries(options as object)) {
    const known = Object.hasOwn(rules, key) ? rules[key] : undefined;
    if (!known) {
      throw invalidOption(
        `Unknown option ${prefix}${key}. The options are ${Object.keys(rules).join(", ")}.`,
      );
    }
    if (value !== undefined && !known[1](value))
      throw invalidOption(`${prefix}${key} must be ${known[0]}.`);
  }
}

export const either = (a: string, b: string): Rule =>
  rule(`"${a}" or "${b}"`, (it) => it === a || it === b);

export function checkCallOptions(
  options: CallOptions,
  rules: Record<string, Rule> = callRules,
): void {
  checkOptions(options, rules);
  checkAuth(options.auth);
}

export function checkClientOptions(
  options: ClientOptions,
  rules: Record<string, Rule> = clientRules,
): void {
  checkOptions(options, rules);
  checkOptions(options.xml, xmlRules, "xml.");
  checkOptions(options.tls, tlsRules, "tls.");
  checkAuth(options.auth);
  // A function has a name too, so `[logging]` would pass for a feature.
  if (options.features?.some((it) => typeof it === "function"))
    throw invalidOption(`features must be ${clientRules.features[0]}.`);
}
