import { setMaxListeners } from "node:events";
import { join, resolve } from "node:path";
import { addAbortSignal } from "node:stream";
import { pathToFileURL } from "node:url";
import { bareUrl, displayName, isHttp, userAddress } from "./addresses.js";
import { Catalog, checkCatalog } from "./catalog.js";
import type { CatalogSource } from "./catalog.js";
import { defaultFetcher } from "./default-fetcher.js";
import { fail } from "./diagnostics.js";
import type { Diagnostics } from "./diagnostics.js";
import type {
  DocumentFormat,
  DocumentSet,
  DocumentSource,
  FetcherOption,
  LoadOptions,
} from "./document-set.js";
import { FetchError } from "./fetcher.js";
import { ImportWalker } from "./imports.js";
import { documentLimits, LimitError } from "./limits.js";
import type { DocumentLimits } from "./limits.js";
import { expandPatterns } from "./patterns.js";
import { DocumentReader } from "./reader.js";
import type { XmlDocument } from "./reader.js";

const STDIN = "<stdin>";

export function limitsOf({ limits = {} }: LoadOptions): DocumentLimits {
  const given = Object.entries(limits).filter(([, max]) => max !== undefined);
  return { ...documentLimits, ...Object.fromEntries(given) };
}

/** Loads a document and all that it refers to. Only the first must load. */
export async function loadDocuments(
  source: DocumentSource,
  format: DocumentFormat,
  options: LoadOptions & FetcherOption,
  diagnostics: Diagnostics,
): Promise<DocumentSet> {
  options.signal?.throwIfAborted();
  const cwd = resolve(options.cwd ?? ".");
  const limits = limitsOf(options);
  const content = isContent(source) ? source : undefined;
  const address = isContent(source) ? source.location : source;
  const name = address === "-" ? STDIN : address ? undefined : "<text>";
  const url = name
    ? pathToFileURL(join(cwd, name))
    : userAddress(address!, cwd);
  const file = name ?? displayName(url, cwd);

  // Also ends the fetches that are under way when the run fails.
  const stop = new AbortController();
  setMaxListeners(0, stop.signal);
  const abort = (): void => stop.abort();
  options.signal?.addEventListener("abort", abort);
  const fetcher = options.fetcher ?? defaultFetcher(options, url);
  const reader = new DocumentReader(fetcher, limits, cwd, stop.signal);

  const readEntry = (catalog: Catalog): Promise<XmlDocument> => {
    if (content) {
      return "text" in content
        ? reader.parse({ url, body: content.text }, file)
        : reader.parse({ url, body: content.bytes }, file);
    }
    if (name === STDIN) {
      const body = addAbortSignal(stop.signal, process.stdin);
      return reader.parse({ url, body }, file);
    }
    return reader.read(catalog.resolve([bareUrl(url).href]) ?? url);
  };

  try {
    const catalog = await Catalog.load(
      (options.catalogs ?? []).map((path) => userAddress(path, cwd)),
      catalogSource(reader, limits, cwd, diagnostics),
      diagnostics,
    );
    let entry: XmlDocument;
    try {
      entry = await readEntry(catalog);
      format.check(entry.root, true);
    } catch (error) {
      if (!(error instanceof FetchError)) throw error;
      failEntry(error, url, file, address);
    }
    const context = { reader, catalog, format, limits, cwd, diagnostics };
    const more = await readBindings(options.bindings ?? [], reader, cwd);
    const set = await new ImportWalker(context).walk(entry, url, more);
    options.signal?.throwIfAborted();
    return set;
  } catch (error) {
    options.signal?.throwIfAborted();
    throw error;
  } finally {
    options.signal?.removeEventListener("abort", abort);
    stop.abort();
  }
}

async function readBindings(
  patterns: readonly string[],
  reader: DocumentReader,
  cwd: string,
): Promise<XmlDocument[]> {
  const paths = await expandPatterns(patterns, cwd);
  const documents: XmlDocument[] = [];
  for (const href of new Set(paths.map((it) => userAddress(it, cwd).href))) {
    const url = new URL(href);
    try {
      documents.push(await reader.read(url));
    } catch (error) {
      if (!(error instanceof FetchError)) throw error;
      fail(
        "DOCUMENT_UNREADABLE",
        `Cannot load the binding file or schema: ${error.message}.`,
        {
          location: { file: displayName(url, cwd) },
          hint: error.hint,
        },
      );
    }
  }
  return documents;
}

function isContent(
  source: DocumentSource,
): source is Exclude<DocumentSource, string | URL> {
  return typeof source === "object" && ("text" in source || "bytes" in source);
}

function failEntry(
  error: FetchError,
  url: URL,
  file: string,
  address: string | URL | undefined,
): never {
  let hint = error.hint;
  if (isHttp(url)) {
    hint ??= /wsdl/i.test(url.search + url.pathname)
      ? "Open the address in a browser. If it wants a login, save the WSDL from there and name the file."
      : `If this is the service's endpoint, its WSDL is usually at ${bareUrl(url).href.split("?")[0]}?wsdl`;
  } else if (/^[\w.:@-]+\/.*\?wsdl$/i.test(String(address))) {
    hint = "If this is a URL, start it with http:// or https://.";
  }
  fail("DOCUMENT_UNREADABLE", `Cannot load the WSDL: ${error.message}.`, {
    location: { file },
    hint:
      hint ??
      "Name a WSDL 1.1 document, whose root is <definitions>, or an XML Schema.",
    cause: error.cause,
  });
}

/** A catalog that the user names must load; one that it chains to need not. */
function catalogSource(
  reader: DocumentReader,
  limits: DocumentLimits,
  cwd: string,
  diagnostics: Diagnostics,
): CatalogSource {
  let count = 0;
  return async (url, from) => {
    if (++count > limits.maxDocuments) {
      const what = "The number of catalogs";
      throw new LimitError(what, limits, "maxDocuments", from);
    }
    try {
      const document = await reader.read(url);
      checkCatalog(document.root);
      diagnostics.add(document.warnings);
      return document;
    } catch (error) {
      if (!(error instanceof FetchError)) throw error;
      const message = `Cannot load the catalog ${displayName(url, cwd)}: ${error.message}.`;
      const hint = error.hint ?? "Name an OASIS catalog in its XML form.";
      if (!from)
        fail("DOCUMENT_UNREADABLE", message, { hint, cause: error.cause });
      diagnostics.report("INVALID_CATALOG", message, from, hint);
      return undefined;
    }
  };
}
