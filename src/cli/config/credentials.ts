import { remoteEntries } from "../../documents/remote-entry.js";
import { fail } from "../../documents/diagnostics.js";
import type { GenerateOptions } from "../../options.js";
import { fetchOptions } from "../fetch-flags.js";

/** Flags beat the config, which beats the environment. One vendor's secret never goes to another. */
export function withCredentials(
  services: readonly GenerateOptions[],
  overrides: Partial<GenerateOptions>,
): GenerateOptions[] {
  const origins = new Set(
    services.flatMap(({ wsdl, cwd = "." }) =>
      remoteEntries(wsdl, cwd).map(({ origin }) => origin),
    ),
  );
  const { auth, httpHeaders, tls } = overrides;
  if (origins.size > 1 && (auth ?? httpHeaders ?? tls?.cert ?? tls?.pfx)) {
    fail(
      "CREDENTIALS_WITHHELD",
      `Credentials and headers given as flags would go to ${[...origins].join(" and ")}.`,
      {
        hint: "Give each service its own auth, httpHeaders or tls in the config.",
      },
    );
  }
  const ambient = origins.size === 1 && !auth ? fetchOptions({}) : {};
  return services.map((service) => ({
    ...ambient,
    ...service,
    ...overrides,
    ...(httpHeaders && {
      httpHeaders: { ...service.httpHeaders, ...httpHeaders },
    }),
    ...(tls && { tls: { ...service.tls, ...tls } }),
  }));
}
