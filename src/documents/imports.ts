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
import { locate, token } from "./dom.js";
import { withoutCredentials } from "./excerpt.js";
import { FetchError, toFetchError } from "./fetcher.js";
import { KnownNames } from "./fit.js";
import { LimitError } from "./limits.js";
import type { DocumentLimits } from "./limits.js";
import type { DocumentReader, XmlDocument } from "./reader.js";
import { lastPart } from "./saved-names.js";
import { namespaceWanted, SubstituteFinder } from "./substitutes.js";
import type { Search, Wanted } from "./substitutes.js";

/** Where the standard schemas are published. A built-in one is not fetched there. */
const STANDARDS_HOST =
  /(^|\.)(w3\.org|xmlsoap\.org|ws-i\.org|oasis-open\.org|schemas\.microsoft\.com|xml\.apache\.org)$/;

const COMPOSITION = /^(import|include|redefine|override)$/;
const FOUND: Readonly<Record<Search["by"], string>> = {
  name: "as its name matches",
  namespace: "as its target namespace matches",
  origin: "from the WSDL's own server",
};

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
  /** A catalog chose `url`, so no other document may take its place. */
  readonly isMapped?: boolean;
}

/** A reference that its location gave no document. */
interface Gap extends Wanted {
  readonly edge: Edge;
  readonly error: FetchError | WsimportError | undefined;
  /** Amends the record of the import. */
  readonly record: (change: Partial<DocumentImport>) => void;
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
  readonly #gaps: Gap[] = [];
  /** A document's address → the last part of the location that it was loaded for. */
  readonly #claims = new Map<string, string>();
  readonly #known = new KnownNames();
  /** Loaded documents, each with the namespace that it inherits, that `#known` has yet to read. */
  readonly #unread: [XmlDocument, string][] = [];
  /** The documents that came in through a match of namespaces. */
  readonly #guessed = new Set<XmlDocument>();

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
    await this.#fillGaps(entry);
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

  async #visit(document: XmlDocument, inherited = ""): Promise<XmlDocument> {
    const key = bareUrl(document.url).href;
    const known = this.#visited.get(key);
    // A schema with no namespace defines its names in each one that includes it.
    if (!known || !token(known.root, "targetNamespace"))
      this.#unread.push([known ?? document, inherited]);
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
        target = await this.#visit(
          outcome,
          namespaceWanted(edge.reference, inherited),
        );
        this.#targets.set(element, target);
        this.#claim(target, edge.reference);
      } else if (outcome instanceof LimitError) throw outcome;
      // The built-in schema stands in for a missing copy, so nothing is lost.
      else if (!this.#isBuiltIn(edge.reference)) {
        const index = imports.length;
        this.#gaps.push({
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

  /** This waits for all that locations lead to, which may hold what another import lacks. */
  async #fillGaps(entry: XmlDocument): Promise<void> {
    const { reader, format, limits } = this.#context;
    const { maxDocuments } = limits;
    const finder = new SubstituteFinder(entry, reader, format, maxDocuments);
    // A match of namespaces is a guess, so it is judged after all that names lead to.
    const guesses: Gap[] = [];
    for (;;) {
      const located = this.#gaps.findIndex(({ error }) => error);
      const gap =
        located >= 0
          ? this.#gaps.splice(located, 1)[0]
          : (guesses.shift() ?? this.#gaps.shift());
      if (!gap) return;
      const search = !this.#needsSearch(gap)
        ? undefined
        : isRemote(gap.importer.url)
          ? await finder.onOrigin(gap)
          : await finder.onDisk(gap, {
              isFree: (it) => this.#isFree(it, gap, entry),
              objection: (it, by) => this.#objection(it, gap, by),
            });
      const isGuess =
        search?.by === "namespace" &&
        search.matches.length + search.rejected.length > 0;
      if (located >= 0 && isGuess) {
        guesses.push(gap);
        continue;
      }
      const tried = [gap.url ?? [], search?.tried ?? []].flat();
      const found = search?.matches.length === 1 && search.matches[0];
      if (found && search.by === "origin") tried.pop();
      if (tried.length > 0)
        gap.record({ tried: tried.map((url) => bareUrl(url).href) });
      if (found) await this.#substitute(gap, found, search.by);
      else this.#report(gap, search);
    }
  }

  #needsSearch({ edge, reference, error }: Gap): boolean {
    const { element, namespace } = reference;
    if (edge.isMapped || !COMPOSITION.test(element.localName ?? ""))
      return false;
    // A document that is there but is malformed wants mending, not replacing.
    if (error) return error instanceof FetchError;
    const { format } = this.#context;
    return (
      namespace !== undefined &&
      ![...this.#visited.values()].some(({ root }) =>
        format.provides(root, reference),
      )
    );
  }

  /** A namespace may span several files, and one of them cannot stand for another. */
  #isFree(document: XmlDocument, gap: Gap, entry: XmlDocument): boolean {
    const claim = this.#claims.get(bareUrl(document.url).href);
    return (
      document === entry ||
      claim === undefined ||
      claim === claimOf(gap.reference)
    );
  }

  /** A guess must leave the contract's definitions as they are, and add one that it lacks. */
  async #objection(
    document: XmlDocument,
    { reference, importer }: Gap,
    by: Search["by"],
  ): Promise<string | undefined> {
    if (by === "name" && !this.#guessed.has(importer)) return undefined;
    if (this.#visited.has(bareUrl(document.url).href)) return undefined;
    const { format } = this.#context;
    for (const [{ root }, inherited] of this.#unread.splice(0))
      this.#known.add(format.names(root, inherited));

    const namespace = namespaceWanted(reference);
    const seen = new Set(this.#visited.keys());
    const queue: [XmlDocument, string][] = [[document, namespace]];
    let isUseful = by === "name";
    for (const [next, inherited] of queue) {
      const key = bareUrl(next.url).href;
      if (seen.has(key)) continue;
      seen.add(key);
      const names = format.names(next.root, inherited);
      const conflict = this.#known.conflict(names);
      if (conflict) return conflict;
      isUseful ||=
        inherited === namespace && this.#known.gains(names, namespace);
      for (const edge of this.#edgesOf(next)) {
        const outcome = await edge.outcome;
        if (outcome && "root" in outcome)
          queue.push([outcome, namespaceWanted(edge.reference, inherited)]);
      }
    }
    return isUseful ? undefined : "it has nothing that the contract lacks";
  }

  #claim({ url }: XmlDocument, reference: Reference): void {
    const key = bareUrl(url).href;
    if (!this.#claims.has(key)) this.#claims.set(key, claimOf(reference));
  }

  async #substitute(
    gap: Gap,
    document: XmlDocument,
    foundBy: Search["by"],
  ): Promise<void> {
    const { diagnostics, limits } = this.#context;
    const { reference, error } = gap;
    const url = bareUrl(document.url).href;
    if (!this.#visited.has(url) && this.#visited.size >= limits.maxDocuments) {
      const what = "The number of documents";
      throw new LimitError(
        what,
        limits,
        "maxDocuments",
        locate(reference.node),
      );
    }
    if (error && this.#isNew(error)) {
      diagnostics.report(
        "IMPORT_REPLACED",
        `Cannot load ${this.#nameOf(gap)}: ${error.message}. ${document.file} is used, ${FOUND[foundBy]}.`,
        locate(reference.node),
      );
    }
    this.#claim(document, reference);
    gap.record({ url, loaded: true, foundBy });
    const before = this.#visited.size;
    const target = await this.#visit(document, namespaceWanted(reference));
    this.#targets.set(reference.element, target);
    if (foundBy === "namespace" || this.#guessed.has(gap.importer))
      for (const it of [...this.#visited.values()].slice(before))
        this.#guessed.add(it);
  }

  #isNew(error: Outcome): boolean {
    return !this.#reported.has(error) && !!this.#reported.add(error);
  }

  #nameOf({ url, reference }: Gap): string {
    return url
      ? displayName(url, this.#context.cwd)
      : withoutCredentials(reference.location ?? "");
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

  #report(gap: Gap, search: Search | undefined): void {
    const { diagnostics, cwd } = this.#context;
    const { reference, error } = gap;
    const name = this.#nameOf(gap);
    const files = search?.matches.map(({ file }) => file) ?? [];
    if (error || files.length > 0) this.#failed.add(reference.element);
    if (error && !this.#isNew(error)) return;
    if (files.length > 0) {
      diagnostics.report(
        "IMPORT_AMBIGUOUS",
        `Several files may be meant by the import of ${name || reference.namespace}, so none is used: ${files.join(", ")}.`,
        locate(reference.node),
        "Move the wrong ones out of the folder, or choose one with a catalog (--catalog). If all belong to the contract, name them with -b.",
      );
    }
    if (!error) return;

    const hint = [
      "What needs it is left untyped or out.",
      ...(search?.rejected ?? []),
      ...(search?.tried ?? []).map(
        (url) => `It is not at ${displayName(url, cwd)} either.`,
      ),
      search && !isRemote(gap.importer.url)
        ? "Save a copy beside the WSDL, or map the location to one with a catalog (--catalog)."
        : "A catalog (--catalog) can map the location to a copy.",
    ].join(" ");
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

function claimOf({ location = "" }: Reference): string {
  return lastPart(location).join("?").toLowerCase();
}
