import { defaultFetcher } from "./default-fetcher.js";
import type { FetchOptions } from "./default-fetcher.js";
import { fail } from "./diagnostics.js";
import type { DocumentFetcher } from "./fetcher.js";

/**
 * Fetches for a contract of any number of remote WSDLs. The credentials in a
 * WSDL's URL go to its origin alone.
 */
export function entriesFetcher(
  options: FetchOptions & { readonly cwd?: string | undefined },
  entries: readonly URL[],
): DocumentFetcher {
  if (entries.length < 2) return defaultFetcher(options, entries[0]);
  const origins = [...new Set(entries.map(({ origin }) => origin))];
  const { auth, httpHeaders, tls } = options;
  const isPrivate = auth ?? httpHeaders ?? tls?.cert ?? tls?.pfx;
  const fetchers = entries.map((entry) => defaultFetcher(options, entry));
  return {
    ...fetchers[0],
    async fetch(url, signal, known) {
      // Only a request fails, so a run from a snapshot is not held up.
      if (isPrivate && origins.length > 1 && url.protocol !== "file:") {
        fail(
          "CREDENTIALS_WITHHELD",
          `The credentials and headers would go to ${origins.join(" and ")}.`,
          {
            hint: "Give each host its login with --auth-file or in its URL, or generate the WSDLs into separate folders.",
          },
        );
      }
      const index = [
        entries.findIndex(({ href }) => href === url.href),
        entries.findIndex(({ origin }) => origin === url.origin),
      ].find((it) => it >= 0);
      return fetchers[index ?? 0]!.fetch(url, signal, known);
    },
  };
}
