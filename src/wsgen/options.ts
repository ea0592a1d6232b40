// The options of `wsgen`, which are also the command line's and the config's.
// This module loads nothing heavy.
import { fail, type SourceLocation } from "../documents/diagnostics.js";
import { OptionError } from "../option-error.js";
import { checkRules, isText, oneOf, ruleOf } from "../options.js";
import type { GenerateOptions } from "../options.js";
import type { Rule, Rules } from "../runtime/core/options.js";
import type { EndpointOptions } from "../runtime/server/options.js";
import { isNCName } from "../runtime/xml/qname.js";

export const SOAP_VERSIONS = ["1.1", "1.2", "both"] as const;

/**
 * The options of wsgen that shape the WSDL. Each wins over the doc comment's tag
 * for the same thing.
 */
export interface ContractOptions {
  /** The TypeScript file that exports the `@webService` class or interface. */
  readonly file: string;
  /** What relative paths start from. Default: the current folder. */
  readonly cwd?: string | undefined;
  /** Default: the nearest `tsconfig.json` above the file. */
  readonly tsconfig?: string | undefined;
  /** Default `1.1`. */
  readonly soapVersion?: "1.1" | "1.2" | "both" | undefined;
  /** `Name`, or `{namespace}Name`, which also sets the target namespace. */
  readonly serviceName?: string | undefined;
  readonly portName?: string | undefined;
  /** The ports' address in the written WSDL. */
  readonly address?: string | undefined;
  /** Puts the schemas inside the WSDL. */
  readonly inlineSchemas?: boolean | undefined;
}

/** The options of `wsgen`. Most are the flags of the `wsgen` command, in camelCase. */
export interface WsgenOptions
  extends
    ContractOptions,
    Pick<
      GenerateOptions,
      | "outDir"
      | "runtime"
      | "runtimeDir"
      | "with"
      | "plugin"
      | "platform"
      | "importExtension"
      | "check"
      | "signal"
    > {
  /** Where the WSDL and its schemas go. Default: `outDir`. */
  readonly wsdlDir?: string | undefined;
}

/** One endpoint of `wsgen serve`. A path stands for its module's default export. */
export interface EndpointConfig
  extends
    Omit<ContractOptions, "file" | "cwd" | "address">,
    Omit<EndpointOptions, "handlers" | "invoker"> {
  /** The file of the class, with `#Name` if it has several services. */
  readonly implementation: string;
  /** A path such as `/shop`. `/shop/*` also takes the paths below it. */
  readonly urlPattern: string;
  readonly handlers?: EndpointOptions["handlers"] | string;
  readonly invoker?: EndpointOptions["invoker"] | string;
}

export function splitName(name: string | undefined): {
  namespace?: string | undefined;
  localName?: string | undefined;
} {
  const [, namespace, localName] =
    (name !== undefined && /^(?:\{([^\s\p{C}{}]+)\})?([^]*)$/u.exec(name)) ||
    [];
  return { namespace, localName };
}

const qualifiedName: Rule = [
  "an XML name, or {namespace}name",
  (value: unknown): boolean =>
    isText(value) && isNCName(splitName(value as string).localName!),
];

export const CONTRACT_RULES = {
  tsconfig: ruleOf("cwd"),
  soapVersion: oneOf(SOAP_VERSIONS),
  serviceName: qualifiedName,
  portName: qualifiedName,
  inlineSchemas: ruleOf("strict"),
};

const RULES: Rules<WsgenOptions> = {
  file: [
    "the path of a TypeScript file",
    (value) => typeof value === "string" && /\.[cm]?tsx?$/i.test(value),
  ],
  ...CONTRACT_RULES,
  address: [
    "a URL",
    (value) => typeof value === "string" && /^[^\s\p{C}]+$/u.test(value),
  ],
  cwd: ruleOf("cwd"),
  outDir: ruleOf("outDir"),
  wsdlDir: ruleOf("outDir"),
  runtime: ruleOf("runtime"),
  runtimeDir: ruleOf("runtimeDir"),
  with: ruleOf("with"),
  plugin: ruleOf("plugin"),
  platform: ruleOf("platform"),
  importExtension: ruleOf("importExtension"),
  check: ruleOf("check"),
  signal: ruleOf("signal"),
};

export function checkWsgenOptions(
  options: WsgenOptions,
  locate: (name: string) => SourceLocation | undefined = () => undefined,
): void {
  checkRules({ ...options }, RULES, locate);
  if ((options as WsgenOptions | undefined)?.file === undefined) {
    throw new OptionError("MISSING_OPTION", "file", "is required.", {
      location: locate("outDir"),
      hint: 'For example: { file: "src/shop.ts", outDir: "src/generated" }',
    });
  }
  const [service, port] = [options.serviceName, options.portName].map(
    (it) => splitName(it).namespace,
  );
  if (service && port && service !== port)
    fail(
      "CONFLICTING_OPTIONS",
      "The service and its port must be in one namespace.",
      {
        location: locate("portName"),
      },
    );
  if (options.runtime === "package" && options.runtimeDir !== undefined)
    fail(
      "CONFLICTING_OPTIONS",
      "--runtime package copies no runtime, so --runtime-dir has no use.",
      {
        location: locate("runtimeDir"),
      },
    );
}
