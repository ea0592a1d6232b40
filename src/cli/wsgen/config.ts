// The config's keys `wsgen` and `endpoints`.
import { resolve } from "node:path";
import { fail } from "../../documents/diagnostics.js";
import { checkRules, isText } from "../../options.js";
import type { OptionRules, Rule } from "../../runtime/core/options.js";
import { endpointRules } from "../../runtime/server/options.js";
import { checkWsgenOptions, CONTRACT_RULES } from "../../wsgen/options.js";
import type { EndpointConfig, WsgenOptions } from "../../wsgen/options.js";
import type { Locate } from "../config/load.js";
import { isRecord } from "../config/services.js";

function entriesOf(
  config: unknown,
  key: string,
  example: string,
  locate: Locate,
): Record<string, unknown>[] {
  const root = isRecord(config) ? config : {};
  const entries = [root[key] ?? []].flat() as unknown[];
  if (entries.length > 0 && entries.every(isRecord)) return entries;
  fail(
    "INVALID_CONFIG",
    key in root
      ? `"${key}" must be an object, or an array of at least one.`
      : `The config has no "${key}".`,
    {
      location: locate(root, key),
      hint: `For example: ${key}: [${example}]`,
    },
  );
}

/** What to generate, checked, with `cwd` absolute. */
export function sourcesOf(
  config: unknown,
  folder: string,
  locate: Locate,
): WsgenOptions[] {
  const entries = entriesOf(
    config,
    "wsgen",
    '{ file: "src/shop.ts", outDir: "src/generated" }',
    locate,
  );
  const taken = new Set<string>();
  return entries.map((entry) => {
    const options = entry as unknown as WsgenOptions;
    checkWsgenOptions(options, (key) =>
      locate(entry, key in entry ? key : undefined),
    );
    const cwd = resolve(folder, options.cwd ?? ".");
    // Each would remove the other's files as stale.
    for (const path of new Set(
      [options.outDir, options.wsdlDir].flatMap((it) =>
        it ? resolve(cwd, it) : [],
      ),
    )) {
      if (taken.has(path))
        fail(
          "CONFLICTING_OPTIONS",
          "Another entry writes to the same folder.",
          {
            location: locate(entry),
          },
        );
      taken.add(path);
    }
    return { ...options, cwd };
  });
}

export function checkEndpoint(
  entry: object,
  locate: (key: string) => ReturnType<Locate> | undefined,
): void {
  const runtime = endpointRules() as OptionRules;
  const orPath = ([expected, accepts]: Rule): Rule => [
    `${expected}, or a module's path`,
    (it) => isText(it) || accepts(it),
  ];
  const rules: OptionRules = {
    implementation: [
      "the path of a TypeScript file",
      (it) => typeof it === "string" && /\.[cm]?tsx?(#.+)?$/i.test(it),
    ],
    urlPattern: [
      "a path such as /shop or /shop/*",
      (it) =>
        typeof it === "string" && /^(?=\/)(?!\/\/)[^\s?#*\\]*(\/\*)?$/.test(it),
    ],
    ...CONTRACT_RULES,
    ...runtime,
    handlers: orPath(runtime["handlers"]!),
    invoker: orPath(runtime["invoker"]!),
  };
  checkRules(entry, rules, locate);
}

export function endpointsOf(config: unknown, locate: Locate): EndpointConfig[] {
  const example = '{ implementation: "src/shop.ts", urlPattern: "/shop" }';
  const taken = new Set<string>();
  return entriesOf(config, "endpoints", example, locate).map((entry) => {
    checkEndpoint(entry, (key) => locate(entry, key));
    for (const key of ["implementation", "urlPattern"].filter(
      (it) => entry[it] === undefined,
    ))
      fail("MISSING_OPTION", `Each endpoint needs "${key}".`, {
        location: locate(entry),
        hint: `For example: ${example}`,
      });
    const endpoint = entry as unknown as EndpointConfig;
    const path = endpoint.urlPattern.replace(/\/\*?$/, "");
    if (taken.has(path))
      fail(
        "CONFLICTING_OPTIONS",
        'Another endpoint has the same "urlPattern".',
        {
          location: locate(entry, "urlPattern"),
        },
      );
    taken.add(path);
    return endpoint;
  });
}
