import { existsSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { bareUrl, isRemote } from "../documents/addresses.js";
import { WsimportError } from "../documents/diagnostics.js";
import { FetchError, type DocumentFetcher } from "../documents/fetcher.js";
import { lastPart } from "../documents/saved-names.js";
import type { Listing } from "./listing.js";
import { publicUrl } from "./names.js";

/** Answers for every URL from a snapshot's folder, and never from the network. */
export class Replay implements DocumentFetcher {
  readonly #folder: string;
  readonly #listing: Listing;
  readonly #files: DocumentFetcher;
  readonly #gaps = new Set<string>();

  constructor(folder: string, listing: Listing, files: DocumentFetcher) {
    this.#folder = folder;
    this.#listing = listing;
    this.#files = files;
  }

  fetch: DocumentFetcher["fetch"] = async (url, signal) => {
    if (!isRemote(url)) return this.#files.fetch(url, signal);
    const { documents, missing } = this.#listing;
    const [exact, shown] = [bareUrl(url).href, publicUrl(url)];
    const failed = missing.find((it) => it.url === exact || it.url === shown);
    const saved =
      documents.find((it) => it.url === exact) ??
      documents.find((it) => it.url === shown || it.redirectedTo === shown);
    if (!saved) {
      // A snapshot may predate the search for a failed import on the WSDL's own origin.
      const tail = (address: string): string => lastPart(address).join("?");
      const isSearch =
        this.#homes().includes(url.origin) &&
        missing.some((it) => tail(it.url) === tail(shown));
      if (!failed && !isSearch) this.#gaps.add(shown);
      throw new FetchError(failed?.reason ?? "it is not in the snapshot");
    }
    const path = join(this.#folder, saved.file);
    if (!existsSync(path)) this.#gaps.add(saved.file);
    const { body } = await this.#files.fetch(pathToFileURL(path), signal);
    const { redirectedTo, charset } = saved;
    return { url: redirectedTo ? new URL(redirectedTo) : url, body, charset };
  };

  /** The origins that the WSDLs came from, after redirects. */
  #homes(): string[] {
    const { wsdls, documents } = this.#listing;
    return documents
      .filter(({ url }) => wsdls.includes(url))
      .map(({ url, redirectedTo = url }) => new URL(redirectedTo).origin);
  }

  /** The loader would go on without an import, and give less than the URL did. */
  failOnGaps(): void {
    if (this.#gaps.size === 0) return;
    throw new WsimportError(
      [...this.#gaps].sort().map((name) => ({
        code: "SNAPSHOT_MISMATCH",
        severity: "error",
        message: `The snapshot lacks ${name}.`,
        location: { file: this.#folder },
        hint: "Run wsimport with --update to fetch the contract again.",
      })),
    );
  }
}
