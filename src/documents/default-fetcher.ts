import { createReadStream, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import type { AccessOptions } from "./access.js";
import { isHttp, isRemote } from "./addresses.js";
import { FetchError } from "./fetcher.js";
import type { DocumentFetcher } from "./fetcher.js";

/** How the documents of a contract are fetched over the network. */
export interface FetchOptions extends AccessOptions {
  /** How long a server may send nothing. Default 30 s. */
  readonly timeoutMs?: number | undefined;
  /** Reads files only: any other address counts as one that cannot be loaded. */
  readonly offline?: boolean | undefined;
}

/** Reads files, and HTTP with credentials for the origin of `entry`. */
export function defaultFetcher(
  options: FetchOptions & { readonly cwd?: string | undefined },
  entry?: URL,
): DocumentFetcher {
  const { timeoutMs = 30_000, offline, cwd = "." } = options;
  let http: Promise<DocumentFetcher> | undefined;
  return {
    list: listFiles,
    async fetch(url, signal, known) {
      if (!isRemote(url)) {
        const reading = { signal, highWaterMark: 2 ** 20 };
        return { url, body: createReadStream(url, reading) };
      }
      if (!isHttp(url)) {
        throw new FetchError(
          `${url.protocol} addresses cannot be fetched`,
          "Use a path, or an http: or https: URL.",
        );
      }
      if (offline)
        throw new FetchError(
          "the network is off (offline)",
          "Run without --offline, or save the document and map its address to that file with --catalog.",
        );
      http ??= import("./http.js").then(
        ({ HttpFetcher }) =>
          new HttpFetcher({ ...options, timeoutMs, cwd }, entry),
      );
      return (await http).fetch(url, signal, known);
    },
  };
}

function listFiles(folder: string, pattern: string): string[] {
  const wanted = new RegExp(pattern.normalize(), "i");
  const isFile = (name: string): boolean => {
    try {
      return statSync(join(folder, name)).isFile();
    } catch {
      return false;
    }
  };
  try {
    return readdirSync(folder)
      .filter((name) => wanted.test(name.normalize()) && isFile(name))
      .sort();
  } catch {
    return [];
  }
}
