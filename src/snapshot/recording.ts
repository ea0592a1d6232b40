import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { chunksOf } from "../build/document-inputs.js";
import { namesLike } from "../build/digest.js";
import { bareUrl, isRemote } from "../documents/addresses.js";
import { toFetchError } from "../documents/fetcher.js";
import type { DocumentFetcher, FetchedDocument } from "../documents/fetcher.js";
import { formatText } from "../emit/format/formatter.js";
import { resolveStyle } from "../emit/format/style.js";
import type { Change } from "../emit/output/plan.js";
import { LISTING, listingText } from "./listing.js";
import type { Listing, MissingDocument, SavedDocument } from "./listing.js";
import { fileName, publicUrl, secretsOf } from "./names.js";

type Outcome = { readonly url: URL } & (
  | { readonly fetched: FetchedDocument; readonly bytes: Buffer }
  | { readonly reason: string }
);

const IMPORT_CREDENTIALS =
  /(<(?:[\w.-]+:)?(?:import|include|redefine|override)\s[^>]*?ocation\s*=\s*["']\s*https?:\/\/)[^\s/"'<>]*@/g;

/** Fetches as usual, and keeps what came from the network for a snapshot. */
export class Recording implements DocumentFetcher {
  readonly #fetcher: DocumentFetcher;
  readonly #outcomes = new Map<string, Outcome>();

  constructor(fetcher: DocumentFetcher) {
    this.#fetcher = fetcher;
  }

  fetch: DocumentFetcher["fetch"] = async (url, signal) => {
    if (!isRemote(url)) return this.#fetcher.fetch(url, signal);
    const keep = (outcome: Outcome): unknown =>
      this.#outcomes.set(bareUrl(url).href, outcome);
    const failed = (error: unknown): never => {
      keep({ url, reason: toFetchError(error).message });
      throw error;
    };
    const fetched = await this.#fetcher.fetch(url, signal).catch(failed);
    // The reader bounds the size, so the bytes are kept as it takes them.
    async function* body(): AsyncIterable<Uint8Array> {
      const chunks: Uint8Array[] = [];
      try {
        for await (const chunk of chunksOf(fetched)) {
          chunks.push(chunk);
          yield chunk;
        }
      } catch (error) {
        failed(error);
      }
      keep({ url, fetched, bytes: Buffer.concat(chunks) });
    }
    return { ...fetched, body: body() };
  };

  /** What makes `folder`, which holds `old`, hold this recording. It writes nothing. */
  async plan(
    folder: string,
    entries: readonly URL[],
    old: Listing | undefined,
    notes: Set<string>,
  ): Promise<Change[]> {
    const wsdls = entries.map(publicUrl);
    // In an order that does not depend on the network.
    const outcomes = [...this.#outcomes.keys()]
      .sort()
      .map((key) => this.#outcomes.get(key)!);
    const secrets = outcomes.flatMap((it) => secretsOf(it.url));
    // Files that are not ours count too, and some disks ignore case.
    const taken = new Set(
      [
        ...namesLike(folder, ""),
        ...(old?.documents ?? []).map((it) => it.file),
      ].map((name) => name.toLowerCase()),
    );
    const documents: SavedDocument[] = [];
    const missing: MissingDocument[] = [];
    const changes: Change[] = [];
    for (const outcome of outcomes) {
      const shown = publicUrl(outcome.url);
      // A parameter that tells two documents apart is no secret.
      const isShared = outcomes.some(
        (it) => it !== outcome && sameButForSecrets(it.url, outcome.url, shown),
      );
      const isEntry =
        entries.some((it) => bareUrl(it).href === bareUrl(outcome.url).href) &&
        wsdls.indexOf(shown) === wsdls.lastIndexOf(shown);
      const url = isShared && !isEntry ? bareUrl(outcome.url).href : shown;
      if ("reason" in outcome) {
        const reason = outcome.reason.replace(/https?:\/\/\S+/g, (it) =>
          URL.canParse(it) ? publicUrl(new URL(it)) : it,
        );
        missing.push({ url, reason });
        continue;
      }
      const { charset, url: found } = outcome.fetched;
      const text = outcome.bytes
        .toString("latin1")
        .replace(IMPORT_CREDENTIALS, "$1");
      const file =
        old?.documents.find((it) => it.url === url)?.file ??
        fileName(outcome.url, extensionOf(text), (name) =>
          taken.has(name.toLowerCase()),
        );
      taken.add(file.toLowerCase());
      const redirectedTo =
        publicUrl(found) === shown ? undefined : publicUrl(found);
      documents.push({ url, file, redirectedTo, charset });
      changes.push(changeOf(folder, file, Buffer.from(text, "latin1")));
      if (secrets.some((it) => it.length >= 6 && text.includes(it))) {
        notes.add(
          `The server put what may be a credential from the URL into ${file}. Look at it before you commit the snapshot.`,
        );
      }
    }
    const path = join(folder, LISTING);
    const text = listingText({ wsdls, documents, missing });
    const formatted = await formatText(text, path, await resolveStyle(path));
    changes.push(changeOf(folder, LISTING, Buffer.from(formatted)));
    for (const { file } of old?.documents ?? []) {
      const path = join(folder, file);
      if (existsSync(path) && !documents.some((it) => it.file === file))
        changes.push({ folder, path, status: "removed" });
    }
    return changes;
  }
}

function sameButForSecrets(other: URL, url: URL, shown: string): boolean {
  return (
    other.pathname === url.pathname &&
    shown !== bareUrl(url).href &&
    publicUrl(other) === shown
  );
}

function extensionOf(text: string): string {
  // UTF-16 has a zero beside each of these letters.
  const root = /<(?:[\w.-]+:)?(definitions|schema)[\s>]/.exec(
    text.replaceAll("\0", ""),
  )?.[1];
  return root === undefined ? "xml" : root === "schema" ? "xsd" : "wsdl";
}

function changeOf(folder: string, name: string, text: Buffer): Change {
  const path = join(folder, name);
  if (!existsSync(path)) return { folder, path, status: "created", text };
  // Git changes line ends both ways, and XML does not tell them apart.
  const plain = (bytes: Buffer): string =>
    bytes.toString("latin1").replaceAll("\r\n", "\n");
  return plain(readFileSync(path)) === plain(text)
    ? { folder, path, status: "unchanged" }
    : { folder, path, status: "updated", text };
}
