import type { Element } from "@xmldom/xmldom";
import { bareUrl, displayName, isRemote } from "./addresses.js";
import { resolveLocation } from "./addresses.js";
import type { Catalog } from "./catalog.js";
import { WsimportError } from "./diagnostics.js";
import type { Diagnostics } from "./diagnostics.js";
import type {
  ContractDocument,
  DocumentFormat,
  DocumentImport,
  DocumentSet,
  Reference,
} from "./document-set.js";
import { locate } from "./dom.js";
import { withoutCredentials } from "./excerpt.js";
import { FetchError, toFetchError } from "./fetcher.js";
import { LimitError } from "./limits.js";
import type { DocumentLimits } from "./limits.js";
import type { DocumentReader, XmlDocument } from "./reader.js";

/** Where the standard schemas are published. A built-in one is not fetched there. */
const STANDARDS_HOST =
  /(^|\.)(w3\.org|xmlsoap\.org|ws-i\.org|oasis-open\.org|schemas\.microsoft\.com|xml\.apache\.org)$/;

export interface ImportContext {
  readonly reader: DocumentReader;
  readonly catalog: Catalog;
  readonly format: DocumentFormat;
  readonly limits: DocumentLimits;
  readonly cwd: string;
  readonly diagnostics: Diagnostics;
}

type Outcome = XmlDocument | FetchError | WsimportError;

interface Edge {
  readonly reference: Reference;
  readonly url?: URL;
  /** Absent where there is nothing to load. Never rejects. */
  readonly outcome?: Promise<Outcome>;
}

/**
 * Each document starts the fetching of its imports as it arrives, while one
 * walk in document order decides the result, whatever arrived first.
 */
export class ImportWalker {
  readonly #context: ImportContext;
  readonly #requests = new Map<string, Promise<Outcome>>();
  readonly #edges = new Map<XmlDocument, readonly Edge[]>();
  readonly #visited = new Map<string, XmlDocument>();
  readonly #records: ContractDocument[] = [];
  readonly #targets = new Map<Element, XmlDocument>();
  readonly #failed = new Set<Element>();
  readonly #reported = new Set<Outcome>();

  constructor(context: ImportContext) {
    this.#context = context;
  }

  async walk(
    entry: XmlDocument,
    asked: URL,
    more: readonly XmlDocument[] = [],
  ): Promise<DocumentSet> {
    for (const url of [asked, entry.url]) {
      this.#requests.set(bareUrl(url).href, Promise.resolve(entry));
    }
    await this.#visit(entry);
    const companions: XmlDocument[] = [];
    const added: XmlDocument[] = [];
    for (const document of more) {
      if (!this.#isOfFormat(document)) companions.push(document);
      else if ((await this.#visit(document)) === document) added.push(document);
    }
    return {
      entry,
      companions,
      added,
      documents: [...this.#visited.values()],
      records: this.#records,
      targets: this.#targets,
      failed: this.#failed,
    };
  }

  #isOfFormat({ root }: XmlDocument): boolean {
    try {
      this.#context.format.check(root, false);
      return true;
    } catch {
      return false;
    }
  }

  async #visit(document: XmlDocument): Promise<XmlDocument> {
    const key = bareUrl(document.url).href;
    const known = this.#visited.get(key);
    if (known) return known;
    this.#visited.set(key, document);
    this.#context.diagnostics.add(document.warnings);
    const imports: DocumentImport[] = [];
    this.#records.push({ url: key, text: document.text, imports });

    for (const edge of this.#edgesOf(document)) {
      const { element, node, namespace, location } = edge.reference;
      const outcome = await edge.outcome;
      let target: XmlDocument | undefined;
      if (outcome && "root" in outcome) {
        target = await this.#visit(outcome);
        this.#targets.set(element, target);
      } else if (outcome) this.#report(edge, outcome);
      const url = target?.url ?? edge.url;
      imports.push({
        namespace,
        written: location,
        location: locate(node),
        url: url && bareUrl(url).href,
        loaded: target !== undefined,
      });
    }
    return document;
  }

  #edgesOf(document: XmlDocument): readonly Edge[] {
    let edges = this.#edges.get(document);
    if (!edges) {
      edges = this.#context.format
        .references(document.root)
        .map((reference) => this.#follow(reference, document.url));
      this.#edges.set(document, edges);
    }
    return edges;
  }

  #follow(reference: Reference, base: URL): Edge {
    const { catalog } = this.#context;
    const { location, namespace } = reference;
    const load = (url: URL): Edge => ({
      reference,
      url,
      outcome: this.#request(url, reference),
    });
    const refuse = (reason: string): Edge => ({
      reference,
      outcome: Promise.resolve(new FetchError(reason)),
    });
    if (location === undefined) {
      const mapped = namespace && catalog.resolve([namespace], namespace);
      return mapped ? load(mapped) : { reference };
    }
    const url = resolveLocation(location, base);
    const mapped = catalog.resolve(
      url ? [bareUrl(url).href, location] : [location],
      !url || isRemote(url) ? namespace : undefined,
    );
    if (mapped) return load(mapped);
    if (!url) return refuse("it is not a valid URL");
    if (isRemote(base) && !isRemote(url)) {
      return refuse("a remote document cannot import a local file");
    }
    return this.#isBuiltIn(reference) && STANDARDS_HOST.test(url.hostname)
      ? { reference }
      : load(url);
  }

  #isBuiltIn({ namespace }: Reference): boolean {
    return namespace !== undefined && this.#context.format.isBuiltIn(namespace);
  }

  #request(url: URL, { node }: Reference): Promise<Outcome> {
    const { reader, format, limits } = this.#context;
    const key = bareUrl(url).href;
    let request = this.#requests.get(key);
    if (request) return request;
    if (this.#requests.size >= limits.maxDocuments) {
      const what = "The number of documents";
      const error = new LimitError(what, limits, "maxDocuments", locate(node));
      return Promise.resolve(error);
    }
    request = reader
      .read(url)
      .then((document): Outcome => {
        format.check(document.root, false);
        this.#edgesOf(document);
        return document;
      })
      .catch((error: unknown) =>
        error instanceof WsimportError ? error : toFetchError(error),
      );
    this.#requests.set(key, request);
    return request;
  }

  #report({ reference, url }: Edge, error: FetchError | WsimportError): void {
    if (error instanceof LimitError) throw error;
    // The built-in schema stands in for a missing copy, so nothing is lost.
    if (this.#isBuiltIn(reference)) return;
    this.#failed.add(reference.element);
    if (this.#reported.has(error)) return;
    this.#reported.add(error);

    const { diagnostics, cwd } = this.#context;
    const name = url
      ? displayName(url, cwd)
      : withoutCredentials(reference.location ?? "");
    const hint =
      "What needs it is left untyped or out. A catalog (--catalog) can map the location to a copy.";
    const [inside] = error instanceof FetchError ? [] : error.diagnostics;
    diagnostics.report(
      "IMPORT_FAILED",
      inside
        ? `${inside.message} The import of ${name} is skipped.`
        : `Cannot load ${name}: ${error.message}.`,
      inside?.location ?? locate(reference.node),
      hint,
    );
  }
}
