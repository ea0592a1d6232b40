import type { Element } from "@xmldom/xmldom";
import { bareUrl, isRemote, resolveLocation } from "./addresses.js";
import { WsimportError } from "./diagnostics.js";
import type {
  ContractDocument,
  DocumentImport,
  DocumentSet,
  Reference,
} from "./document-set.js";
import { locate, token } from "./dom.js";
import { FetchError, toFetchError } from "./fetcher.js";
import { GapFiller } from "./gaps.js";
import type { Edge, ImportContext, Outcome } from "./import-graph.js";
import { LimitError } from "./limits.js";
import type { XmlDocument } from "./reader.js";
import { namespaceWanted } from "./substitutes.js";

/** Where the standard schemas are published. A built-in one is not fetched there. */
const STANDARDS_HOST =
  /(^|\.)(w3\.org|xmlsoap\.org|ws-i\.org|oasis-open\.org|schemas\.microsoft\.com|xml\.apache\.org)$/;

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
  readonly #gaps: GapFiller;

  constructor(context: ImportContext) {
    this.#context = context;
    this.#gaps = new GapFiller(context, {
      visited: this.#visited,
      edgesOf: (document) => this.#edgesOf(document),
      link: (reference, document) => this.#link(reference, document),
    });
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
    await this.#gaps.fill(entry);
    return {
      entry,
      companions,
      added,
      documents: [...this.#visited.values()],
      records: this.#records,
      targets: this.#targets,
      failed: this.#gaps.failed,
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

  async #visit(document: XmlDocument, inherited = ""): Promise<XmlDocument> {
    const key = bareUrl(document.url).href;
    const known = this.#visited.get(key);
    // A schema with no namespace defines its names in each one that includes it.
    if (!known || !token(known.root, "targetNamespace"))
      this.#gaps.noteLoaded(known ?? document, inherited);
    if (known) return known;
    this.#visited.set(key, document);
    this.#context.diagnostics.add(document.warnings);
    const imports: DocumentImport[] = [];
    this.#records.push({ url: key, text: document.text, imports });

    for (const edge of this.#edgesOf(document)) {
      const { node, namespace, location } = edge.reference;
      const outcome = await edge.outcome;
      let target: XmlDocument | undefined;
      if (outcome && "root" in outcome) {
        target = await this.#link(edge.reference, outcome, inherited);
        this.#gaps.claim(target, edge.reference);
      } else if (outcome instanceof LimitError) throw outcome;
      // The built-in schema stands in for a missing copy, so nothing is lost.
      else if (!this.#isBuiltIn(edge.reference)) {
        const index = imports.length;
        this.#gaps.add({
          edge,
          reference: edge.reference,
          url: edge.url,
          importer: document,
          error: outcome,
          record: (change) =>
            (imports[index] = { ...imports[index]!, ...change }),
        });
      }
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

  /** Makes a document the target of a reference, and walks it. */
  async #link(
    reference: Reference,
    document: XmlDocument,
    inherited?: string,
  ): Promise<XmlDocument> {
    const namespace = namespaceWanted(reference, inherited);
    const target = await this.#visit(document, namespace);
    this.#targets.set(reference.element, target);
    return target;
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
      return mapped ? { ...load(mapped), isMapped: true } : { reference };
    }
    const url = resolveLocation(location, base);
    const mapped = catalog.resolve(
      url ? [bareUrl(url).href, location] : [location],
      !url || isRemote(url) ? namespace : undefined,
    );
    if (mapped) return { ...load(mapped), isMapped: true };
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
}
