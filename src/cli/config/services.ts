import { resolve } from "node:path";
import { fail } from "../../documents/diagnostics.js";
import { checkOptions, type GenerateOptions } from "../../options.js";
import type { Locate } from "./load.js";

/** What no two services may share. */
const OWN = ["outDir", "snapshot", "impl"] as const;
const EXAMPLE =
  'For example: export default defineConfig({ wsdl: "shop.wsdl", outDir: "src/shop" })';

export const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

/** The options of each service, checked, with `cwd` absolute. */
export function servicesOf(
  config: unknown,
  folder: string,
  locate: Locate,
): GenerateOptions[] {
  const root = isRecord(config) ? withoutWsgen(config) : {};
  if (isRecord(config) && isForWsgenAlone(config)) {
    fail("INVALID_CONFIG", "The config has nothing for wsimport to generate.", {
      location: locate(config),
      hint: 'Run wsgen for its "wsgen", and wsgen serve for its "endpoints".',
    });
  }
  const { services, ...shared } =
    "services" in root
      ? root
      : { services: [isRecord(config) ? root : config].flat() };
  if (
    !Array.isArray(services) ||
    services.length === 0 ||
    !services.every(isRecord)
  ) {
    fail(
      "INVALID_CONFIG",
      "services" in root
        ? '"services" must be an array with an object for each service.'
        : "The config's default export must be a service, an array of them, or { services }.",
      { location: locate(root, "services"), hint: EXAMPLE },
    );
  }
  for (const key of ["wsdl", ...OWN].filter((key) => key in shared)) {
    fail("INVALID_CONFIG", `"${key}" belongs to one service.`, {
      location: locate(root, key),
      hint: 'Move it into an entry of "services".',
    });
  }

  const taken = new Set<string>();
  return services.map((service) => {
    const merged = { ...shared, ...service } as unknown as GenerateOptions;
    // An unknown key comes first, since it may be a misspelt "wsdl".
    checkOptions({ ...merged, wsdl: merged.wsdl ?? "-" }, (key) =>
      locate(key in service ? service : root, key),
    );
    if ((merged.wsdl ?? "-") === "-") {
      fail("MISSING_OPTION", 'Each service needs "wsdl": a path or a URL.', {
        location: locate(service),
        hint: EXAMPLE,
      });
    }
    // Default folders are named after services, whose names vendors repeat.
    if (services.length > 1 && merged.outDir === undefined)
      fail("MISSING_OPTION", 'Each of several services needs an "outDir".', {
        location: locate(service),
      });
    const cwd = resolve(folder, merged.cwd ?? ".");
    for (const key of OWN) {
      const path = merged[key] && `${key} ${resolve(cwd, merged[key])}`;
      if (path && taken.has(path))
        fail("CONFLICTING_OPTIONS", `Another service has the same "${key}".`, {
          location: locate(service, key),
        });
      if (path) taken.add(path);
    }
    return { ...merged, cwd };
  });
}

export function isForWsgenAlone(config: unknown): boolean {
  return (
    isRecord(config) &&
    Object.keys(config).length > 0 &&
    Object.keys(withoutWsgen(config)).length === 0
  );
}

function withoutWsgen(config: object): Record<string, unknown> {
  return Object.fromEntries(
    Object.entries(config).filter(([key]) => !/^(wsgen|endpoints)$/.test(key)),
  );
}
