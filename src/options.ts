// The options of `generate`, which are also the command line's. This module
// loads nothing heavy, so that `--help` and a mistyped flag answer at once.
import type { AccessOptions } from "./documents/access.js";
import { fail, type SourceLocation } from "./documents/diagnostics.js";
import type { DocumentSource } from "./documents/document-set.js";
import { documentLimits, type DocumentLimits } from "./documents/limits.js";
import { FEATURES } from "./emit/runtime/entries.js";
import { OptionError } from "./option-error.js";
import type { Renames } from "./mapping/renames/requests.js";
import { aPositiveNumber, findBadOption } from "./runtime/core/options.js";
import type { OptionRules, Rule, Rules } from "./runtime/core/options.js";
import {
  AUTH_SCHEMES,
  isSpn,
  SPN_FORM,
} from "./runtime/features/http-auth/schemes.js";
import type { WSDLParserExtension } from "./wsdl/extension.js";

/** An option's value, or an array of such values. */
export type OneOrMany<T> = T | readonly T[];

/** The options of `generate`. Most are the flags of the `wsimport` command, in camelCase. */
export interface GenerateOptions extends AccessOptions {
  /** A path, a URL, `"-"` for standard input, or the document itself. Several share one output and their types. */
  readonly wsdl: OneOrMany<DocumentSource>;
  /** Default `generated/<service>`, inside `src` if there is such a folder. */
  readonly outDir?: string | undefined;
  /** What relative paths start from. Default: the current folder. */
  readonly cwd?: string | undefined;
  /** The type of `xs:long` and `xs:integer`. Default `bigint`. */
  readonly long?: "bigint" | "string" | "number" | undefined;
  /** The type of `xs:decimal`. Default `string`. */
  readonly decimal?: "string" | "number" | undefined;
  /** The type of `xs:dateTime`. Default `string`. */
  readonly dateTime?: "string" | "date" | undefined;
  /** The type of `xs:base64Binary` elements. Default `bytes`, a `Uint8Array`. */
  readonly binary?: "bytes" | "data-handler" | undefined;
  /** Whether a simple or nil element keeps its `xsi:type` in its value. Default `drop`, with a warning. */
  readonly xsiType?: "drop" | "keep" | undefined;
  /** Makes every defect of the contract an error. */
  readonly strict?: boolean | undefined;
  /** Paths of OASIS XML catalogs. */
  readonly catalog?: OneOrMany<string> | undefined;
  /** Fetches no URL. */
  readonly offline?: boolean | undefined;
  /** The longest wait for a server that holds a document. */
  readonly timeoutMs?: number | undefined;
  readonly limits?: Partial<DocumentLimits> | undefined;
  /** Generates only these operations, and the types that they reach. */
  readonly operations?: OneOrMany<string> | undefined;
  /**
   * Of the types that derive from a base, generates only these. A reply that has
   * another is read as the base, with a warning.
   */
  readonly types?: OneOrMany<string> | undefined;
  /** Generates only these ports. */
  readonly port?: OneOrMany<string> | undefined;
  /** Parser extensions, or the paths or packages that export them. */
  readonly plugin?: OneOrMany<string | WSDLParserExtension> | undefined;
  /** JAXB and JAX-WS binding files, and more schemas: paths, folders or globs. */
  readonly binding?: OneOrMany<string> | undefined;
  /** Changes names in TypeScript, never on the wire. */
  readonly rename?: Renames | undefined;
  /** Makes a header of each message part that the binding gives no place. */
  readonly additionalHeaders?: boolean | undefined;
  /** What `index.ts` exports as `wsdlLocation`. */
  readonly wsdlLocation?: string | undefined;
  /** Limits the skeleton of `impl` to the ports of this service. */
  readonly implService?: string | undefined;
  /** Limits it to this port. */
  readonly implPort?: string | undefined;
  /** Generates `server.ts` too. */
  readonly server?: boolean | undefined;
  /** A file for a skeleton of the implementation, unless it exists. Implies `server`. */
  readonly impl?: string | undefined;
  /** A folder of handlebars templates that override the built-in ones. */
  readonly templates?: string | undefined;
  /** Copy the runtime (the default), or import it from `wsimport`. */
  readonly runtime?: "bundled" | "package" | undefined;
  /** A folder for a copy of the runtime that several outputs share. */
  readonly runtimeDir?: string | undefined;
  /** Optional features to put in the copy of the runtime, such as `dime`. */
  readonly with?: OneOrMany<string> | undefined;
  /** Send through `node:http` (the default) or through `fetch`. */
  readonly platform?: "node" | "web" | undefined;
  /** How relative imports end. By default the nearest tsconfig.json, package.json and deno.json decide. */
  readonly importExtension?: "js" | "ts" | "none" | undefined;
  /** A folder for a copy of the remote documents. Once it exists, no URL is fetched. */
  readonly snapshot?: string | undefined;
  /** Fetches the documents of the snapshot again. */
  readonly update?: boolean | undefined;
  /** Writes nothing, and gives the status that each file would get. */
  readonly check?: boolean | undefined;
  /** Stops the run. The output is then left as it was. */
  readonly signal?: AbortSignal | undefined;
}

/** The words that some options take. The first of each list is the default. */
export const CHOICES = {
  long: ["bigint", "string", "number"],
  decimal: ["string", "number"],
  dateTime: ["string", "date"],
  binary: ["bytes", "data-handler"],
  xsiType: ["drop", "keep"],
  runtime: ["bundled", "package"],
  platform: ["node", "web"],
  importExtension: ["js", "ts", "none"],
} as const;

export const isText = (value: unknown): boolean =>
  typeof value === "string" && value !== "";
const isObject = (value: unknown): value is object =>
  typeof value === "object" && value !== null;
const [, isPositive] = aPositiveNumber;
const isSource = (value: unknown): boolean =>
  isText(value) ||
  (isObject(value) && ["href", "text", "bytes"].some((key) => key in value));

const isNameMap = (value: unknown): boolean =>
  isObject(value) && Object.values(value).every(isText);

const path: Rule = ["a path", isText];
export const oneOf = (values: readonly unknown[]): Rule => [
  `one of ${values.join(", ")}`,
  (value) => values.includes(value),
];
const names: Rule = [
  "a name or an array of at least one",
  (value) => listOf(value).length > 0 && listOf(value).every(isText),
];

const RULES: Rules<GenerateOptions> = {
  wsdl: [
    'a path, a URL, or { text } or { bytes }, or an array of those without "-"',
    (value) =>
      Array.isArray(value)
        ? value.length > 0 && value.every((it) => it !== "-" && isSource(it))
        : isSource(value),
  ],
  outDir: path,
  cwd: path,
  long: oneOf(CHOICES.long),
  decimal: oneOf(CHOICES.decimal),
  dateTime: oneOf(CHOICES.dateTime),
  binary: oneOf(CHOICES.binary),
  xsiType: oneOf(CHOICES.xsiType),
  strict: oneOf([true, false]),
  catalog: [
    "a path or an array of paths",
    (value) => listOf(value).every(isText),
  ],
  offline: oneOf([true, false]),
  auth: ["{ username, password } or { bearer }", isObject],
  authScheme: oneOf(AUTH_SCHEMES),
  spn: [SPN_FORM, isSpn],
  authFile: path,
  httpHeaders: ["an object", isObject],
  proxy: ["a URL or false", (value) => isText(value) || value === false],
  noProxy: ["a list of hosts, in one string", (it) => typeof it === "string"],
  tls: ["an object", isObject],
  timeoutMs: aPositiveNumber,
  limits: [
    `positive numbers for some of ${Object.keys(documentLimits).join(", ")}`,
    (value) =>
      isObject(value) &&
      Object.entries(value).every(
        ([name, limit]) =>
          Object.hasOwn(documentLimits, name) && isPositive(limit),
      ),
  ],
  operations: names,
  types: names,
  port: names,
  plugin: [
    "an extension, a module's name, or an array of those",
    (value) => listOf(value).every((item) => isText(item) || isObject(item)),
  ],
  binding: [
    "a path or an array of paths",
    (value) => listOf(value).every(isText),
  ],
  rename: [
    '{ types, ports, methods, properties }, each like { old: "new" }, with properties by type',
    (value) =>
      isObject(value) &&
      Object.entries(value).every(([kind, map = {}]) =>
        kind === "properties"
          ? isObject(map) && Object.values(map).every(isNameMap)
          : /^(types|ports|methods)$/.test(kind) && isNameMap(map),
      ),
  ],
  additionalHeaders: oneOf([true, false]),
  wsdlLocation: ["a path or a URL", isText],
  implService: ["a name", isText],
  implPort: ["a name", isText],
  server: oneOf([true, false]),
  impl: [
    "the path of a TypeScript file, such as src/service.ts",
    (value) => typeof value === "string" && /\.[cm]?ts$/i.test(value),
  ],
  templates: path,
  runtime: oneOf(CHOICES.runtime),
  runtimeDir: path,
  with: [
    `one or more of ${FEATURES.join(", ")}`,
    (value) => listOf(value).every((it) => FEATURES.includes(it as string)),
  ],
  platform: oneOf(CHOICES.platform),
  importExtension: oneOf(CHOICES.importExtension),
  snapshot: path,
  update: oneOf([true, false]),
  check: oneOf([true, false]),
  signal: ["an AbortSignal", (value) => isObject(value) && "aborted" in value],
};

export function ruleOf(name: keyof GenerateOptions): Rule {
  return RULES[name];
}

export function listOf<T>(value: OneOrMany<T> | undefined): T[] {
  return value === undefined ? [] : ([value].flat() as T[]);
}

/** Checks the options of `generate` at run time, since a caller in JavaScript has no compiler. */
export function checkOptions(
  options: GenerateOptions,
  locate: (name: string) => SourceLocation | undefined = () => undefined,
): void {
  if (!isObject(options) || options.wsdl === undefined) {
    throw new OptionError("MISSING_OPTION", "wsdl", "is required.", {
      hint: 'For example: generate({ wsdl: "shop.wsdl", outDir: "src/shop" })',
    });
  }
  checkRules(options, RULES, locate);
  if (options.server === false && options.impl !== undefined) {
    throw new OptionError(
      "CONFLICTING_OPTIONS",
      "impl",
      'needs the server side, but "server" is false.',
      {
        location: locate("impl"),
      },
    );
  }
  if (options.update && options.snapshot === undefined) {
    fail(
      "MISSING_OPTION",
      "--update refreshes a snapshot, but there is no --snapshot.",
      {
        location: locate("update"),
      },
    );
  }
  if (options.runtime === "package" && options.runtimeDir !== undefined) {
    fail(
      "CONFLICTING_OPTIONS",
      "--runtime package copies no runtime, so --runtime-dir has no use.",
      {
        location: locate("runtimeDir"),
        hint: "Leave out one of the two.",
      },
    );
  }
}

/** Checks options as the runtime does, but fails with a diagnostic that points into the config. */
export function checkRules(
  options: object,
  rules: Readonly<OptionRules>,
  locate: (name: string) => SourceLocation | undefined,
): void {
  const [name, expected] = findBadOption(options, rules) ?? [];
  if (name === undefined) return;
  const location = locate(name);
  if (expected !== undefined)
    throw new OptionError("INVALID_OPTION", name, `must be ${expected}.`, {
      location,
    });
  fail("UNKNOWN_OPTION", `There is no option "${name}".`, {
    location,
    hint: `The options are ${Object.keys(rules).join(", ")}.`,
  });
}
