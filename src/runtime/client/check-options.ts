import { uncheckedRule } from "../binding/unchecked.js";
import { invalidOption } from "../core/errors.js";
import {
  anObject,
  aPositiveNumber,
  checkOptions,
  is,
  isList,
  isObject,
  typeOfMember,
} from "../core/options.js";
import type { OptionRules, Rule, Rules } from "../core/options.js";
import { checkAuth } from "../pipeline/credentials.js";
import type { TlsOptions } from "../pipeline/transport.js";
import { sharedRules } from "../protocol/shared-options.js";
import type { NoHeaders } from "../protocol/soap/soap-headers.js";
import type { CallOptions, CommonOptions } from "./call-options.js";
import type { ClientOptions } from "./options.js";

const passedOn: Rule = ["", (): boolean => true];

const commonRules: Rules<CommonOptions<NoHeaders>> = {
  endpoint: [
    "a string or a URL",
    (it: unknown): boolean =>
      typeof it === "string" || typeOfMember(it, "href") === "string",
  ],
  timeoutMs: aPositiveNumber,
  auth: anObject,
  unchecked: uncheckedRule,
  soapHeaders: anObject,
  httpHeaders: [
    "an object",
    (it: unknown): boolean => isObject(it) || Array.isArray(it),
  ],
  properties: [
    "an array of [packetKey, value] pairs",
    (it: unknown): boolean =>
      isList<unknown[] | undefined>(
        it,
        (pair) => typeOfMember(pair?.[0], "scope") === "string",
      ),
  ],
};

export const callRules: Rules<CallOptions> = {
  ...commonRules,
  attachments: [
    "an array of { contentId, data }, or DataHandlers by content id",
    (it: unknown): boolean =>
      Array.isArray(it) ||
      (isObject(it) && typeOfMember(it, "get") !== "function"),
  ],
  idempotent: is("boolean"),
  signal: [
    "an AbortSignal",
    (it: unknown): boolean => typeOfMember(it, "aborted") === "boolean",
  ],
};

function orFunction([expected, test]: Rule): Rule {
  return [
    `${expected}, or a function that gives one`,
    (it: unknown): boolean => typeof it === "function" || test(it),
  ];
}

export const clientRules: Rules<ClientOptions> = {
  ...commonRules,
  ...sharedRules,
  endpoint: orFunction(commonRules.endpoint),
  soapHeaders: orFunction(commonRules.soapHeaders),
  httpHeaders: orFunction(commonRules.httpHeaders),
  maxConcurrentCalls: [
    "a whole number from 1",
    (it: unknown): boolean =>
      it === Infinity || (Number.isInteger(it) && Number(it) >= 1),
  ],
  onRawReply: is("function"),
  onRawRequest: is("function"),
  tls: anObject,
  proxy: [
    "a string or false",
    (it: unknown): boolean => typeof it === "string" || it === false,
  ],
  noProxy: is("string"),
  agent: anObject,
  fetch: is("function"),
  followRedirects: ['"all"', (it: unknown): boolean => it === "all"],
  insecureHTTPParser: is("boolean"),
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
  minDHSize: aPositiveNumber,
  secureOptions: passedOn,
};

export function checkCallOptions(
  options: CallOptions,
  rules: OptionRules = callRules,
): void {
  checkOptions(options, rules);
  checkAuth(options.auth);
}

export function checkClientOptions(
  options: ClientOptions,
  rules: OptionRules = clientRules,
): void {
  checkOptions(options, rules);
  checkOptions(options.tls, tlsRules, "tls.");
  checkAuth(options.auth);
}

/** A port with no address in its WSDL can be called only with the `endpoint` option. */
export function requireAddress(
  address: string | undefined,
  options: Pick<ClientOptions, "endpoint">,
): void {
  if (address === undefined && options.endpoint === undefined)
    throw invalidOption("The WSDL gives no address. Set the endpoint option.");
}
