// OASIS XML Catalogs 1.1. Tools disagree on whether a schema's location is a
// system identifier or a URI, so both kinds of entry apply to it.
import type { Element } from "@xmldom/xmldom";
import { unescape } from "node:querystring";
import { isRemote, resolveLocation } from "./addresses.js";
import { fail } from "./diagnostics.js";
import type { Diagnostics, SourceLocation } from "./diagnostics.js";
import { childElements, locate, token } from "./dom.js";
import { FetchError } from "./fetcher.js";

const CATALOG_NS = "urn:oasis:names:tc:entity:xmlns:xml:catalog";

type Kind =
  | "exact"
  | "rewrite"
  | "suffix"
  | "delegate"
  | "public"
  | "delegatePublic"
  | "next";

/** Element → what it does, the attribute that is matched, and the target's. */
const ENTRIES = new Map<string | null, readonly [Kind, string, string]>([
  ["system", ["exact", "systemId", "uri"]],
  ["uri", ["exact", "name", "uri"]],
  ["public", ["public", "publicId", "uri"]],
  ["rewriteSystem", ["rewrite", "systemIdStartString", "rewritePrefix"]],
  ["rewriteURI", ["rewrite", "uriStartString", "rewritePrefix"]],
  ["systemSuffix", ["suffix", "systemIdSuffix", "uri"]],
  ["uriSuffix", ["suffix", "uriSuffix", "uri"]],
  ["delegateSystem", ["delegate", "systemIdStartString", "catalog"]],
  ["delegateURI", ["delegate", "uriStartString", "catalog"]],
  ["delegatePublic", ["delegatePublic", "publicIdStartString", "catalog"]],
  ["nextCatalog", ["next", "catalog", "catalog"]],
]);

interface Entry {
  readonly kind: Kind;
  readonly key: string;
  readonly target: URL;
  readonly location: SourceLocation;
}

/** Reads a catalog file; `from` is the entry of another one that names it. */
export type CatalogSource = (
  url: URL,
  from?: SourceLocation,
) => Promise<{ readonly url: URL; readonly root: Element } | undefined>;

export class Catalog {
  readonly #files = new Map<string, readonly Entry[]>();
  readonly #roots: readonly URL[];

  private constructor(roots: readonly URL[]) {
    this.#roots = roots;
  }

  static async load(
    urls: readonly URL[],
    source: CatalogSource,
    diagnostics: Diagnostics,
  ): Promise<Catalog> {
    const catalog = new Catalog(urls);
    const add = async (url: URL, from?: SourceLocation): Promise<void> => {
      if (catalog.#files.has(url.href)) return;
      const document = await source(url, from);
      const entries = document
        ? readEntries(document.root, document.url, diagnostics)
        : [];
      catalog.#files.set(url.href, entries);
      for (const { kind, target, location } of entries) {
        if (/^(next|delegate)/.test(kind)) await add(target, location);
      }
    };
    for (const url of urls) await add(url);
    return catalog;
  }

  /** Looks up the spellings of a location, and then a namespace as public identifier. */
  resolve(locations: readonly string[], publicId?: string): URL | undefined {
    return this.#search(
      this.#roots,
      locations.map(normal),
      publicId,
      new Set(),
    );
  }

  #search(
    files: readonly URL[],
    ids: readonly string[],
    publicId: string | undefined,
    seen: Set<string>,
  ): URL | undefined {
    for (const { href } of files) {
      if (seen.has(href)) continue;
      seen.add(href);
      const entries = this.#files.get(href) ?? [];
      const matching = (kind: Kind, test: (key: string) => boolean): Entry[] =>
        entries
          .filter((entry) => entry.kind === kind && test(entry.key))
          .sort((a, b) => b.key.length - a.key.length);
      const starts = (key: string): boolean =>
        ids.some((id) => id.startsWith(key));
      const found =
        matching("exact", (key) => ids.includes(key))[0]?.target ??
        rewrite(matching("rewrite", starts)[0], ids) ??
        matching("suffix", (key) => ids.some((id) => id.endsWith(key)))[0]
          ?.target ??
        matching("public", (key) => key === publicId)[0]?.target ??
        this.#search(
          [
            ...matching("delegate", starts),
            ...matching("delegatePublic", (key) => !!publicId?.startsWith(key)),
            ...entries.filter(({ kind }) => kind === "next"),
          ].map(({ target }) => target),
          ids,
          publicId,
          seen,
        );
      if (found) return found;
    }
    return undefined;
  }
}

/** Says why `root` is no catalog. */
export function checkCatalog(root: Element): void {
  if (root.localName === "catalog") return;
  throw new FetchError(`its root element is <${root.tagName}>, not <catalog>`);
}

function normal(id: string): string {
  return id.replace(/[^\x21-\x7e]+/gu, (run) =>
    Buffer.from(run).toString("hex").toUpperCase().replace(/../g, "%$&"),
  );
}

function rewrite(
  entry: Entry | undefined,
  ids: readonly string[],
): URL | undefined {
  if (!entry) return undefined;
  const { key, target } = entry;
  const rest = ids.find((id) => id.startsWith(key))!.slice(key.length);
  const base = isRemote(target) ? target : new URL("./", target);
  const url = resolveLocation(target.href + rest, base);
  // A document must not climb out of the folder that the user mapped.
  const inside = (href: string): string => unescape(href).toLowerCase();
  return url && inside(url.href).startsWith(inside(new URL("./", target).href))
    ? url
    : undefined;
}

function readEntries(
  element: Element,
  outerBase: URL,
  diagnostics: Diagnostics,
): Entry[] {
  const { namespaceURI, localName } = element;
  if (namespaceURI && namespaceURI !== CATALOG_NS) return [];
  const ownBase = token(element, "xml:base");
  const base = (ownBase && resolveLocation(ownBase, outerBase)) || outerBase;
  if (localName === "catalog" || localName === "group") {
    return childElements(element).flatMap((child) =>
      readEntries(child, base, diagnostics),
    );
  }
  const location = locate(element);
  const [kind, keyName, targetName] = ENTRIES.get(localName) ?? [];
  if (!kind || !keyName || !targetName) {
    diagnostics.report(
      "INVALID_CATALOG",
      `<${localName}> is not a catalog entry.`,
      location,
    );
    return [];
  }
  const key = token(element, keyName);
  const written = token(element, targetName);
  const target = written && resolveLocation(written, base);
  if (!key || !target) {
    fail(
      "INVALID_CATALOG",
      `<${localName}> needs "${key ? targetName : keyName}".`,
      { location },
    );
  }
  return [
    { kind, key: /public/i.test(kind) ? key : normal(key), target, location },
  ];
}
