import type { Element } from "@xmldom/xmldom";
import { bareUrl, displayName, isRemote } from "./addresses.js";
import { WsimportError } from "./diagnostics.js";
import type { DocumentImport, Reference } from "./document-set.js";
import { locate } from "./dom.js";
import { withoutCredentials } from "./excerpt.js";
import { FetchError } from "./fetcher.js";
import { KnownNames } from "./fit.js";
import type { Edge, ImportContext, Outcome } from "./import-graph.js";
import { LimitError } from "./limits.js";
import type { XmlDocument } from "./reader.js";
import { lastPart } from "./saved-names.js";
import { namespaceWanted, SubstituteFinder } from "./substitutes.js";
import type { Search, Wanted } from "./substitutes.js";

const COMPOSITION = /^(import|include|redefine|override)$/;
const FOUND: Readonly<Record<Search["by"], string>> = {
  name: "as its name matches",
  namespace: "as its target namespace matches",
  origin: "from the WSDL's own server",
};

/** A reference that its location gave no document. */
interface Gap extends Wanted {
  readonly edge: Edge;
  readonly error: FetchError | WsimportError | undefined;
  /** Amends the record of the import. */
  readonly record: (change: Partial<DocumentImport>) => void;
}

/** The walk over imports, which a substitute continues. */
interface Walk {
  readonly visited: ReadonlyMap<string, XmlDocument>;
  edgesOf(document: XmlDocument): readonly Edge[];
  link(reference: Reference, document: XmlDocument): Promise<unknown>;
}

/** Finds a substitute for each import that its location did not give, or reports that there is none. */
export class GapFiller {
  /** The references that stay without a document. */
  readonly failed: Set<Element> = new Set();
  readonly #context: ImportContext;
  readonly #walk: Walk;
  readonly #reported = new Set<Outcome>();
  readonly #gaps: Gap[] = [];
  /** A document's address → the last part of the location that it was loaded for. */
  readonly #claims = new Map<string, string>();
  readonly #known = new KnownNames();
  /** Loaded documents, each with the namespace that it inherits, that `#known` has yet to read. */
  readonly #unread: [XmlDocument, string][] = [];
  /** The documents that came in through a match of namespaces. */
  readonly #guessed = new Set<XmlDocument>();

  constructor(context: ImportContext, walk: Walk) {
    this.#context = context;
    this.#walk = walk;
  }

  add(gap: Gap): void {
    this.#gaps.push(gap);
  }

  /** Records a loaded document, whose definitions a substitute must not contradict. */
  noteLoaded(document: XmlDocument, inherited: string): void {
    this.#unread.push([document, inherited]);
  }

  /** This waits for all that locations lead to, which may hold what another import lacks. */
  async fill(entry: XmlDocument): Promise<void> {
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
      ![...this.#walk.visited.values()].some(({ root }) =>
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
    if (this.#walk.visited.has(bareUrl(document.url).href)) return undefined;
    const { format } = this.#context;
    for (const [{ root }, inherited] of this.#unread.splice(0))
      this.#known.add(format.names(root, inherited));

    const namespace = namespaceWanted(reference);
    const seen = new Set(this.#walk.visited.keys());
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
      for (const edge of this.#walk.edgesOf(next)) {
        const outcome = await edge.outcome;
        if (outcome && "root" in outcome)
          queue.push([outcome, namespaceWanted(edge.reference, inherited)]);
      }
    }
    return isUseful ? undefined : "it has nothing that the contract lacks";
  }

  /** Records that a document was loaded for a reference. */
  claim({ url }: XmlDocument, reference: Reference): void {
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
    if (
      !this.#walk.visited.has(url) &&
      this.#walk.visited.size >= limits.maxDocuments
    ) {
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
    this.claim(document, reference);
    gap.record({ url, loaded: true, foundBy });
    const before = this.#walk.visited.size;
    await this.#walk.link(reference, document);
    if (foundBy === "namespace" || this.#guessed.has(gap.importer))
      for (const it of [...this.#walk.visited.values()].slice(before))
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

  #report(gap: Gap, search: Search | undefined): void {
    const { diagnostics, cwd } = this.#context;
    const { reference, error } = gap;
    const name = this.#nameOf(gap);
    const files = search?.matches.map(({ file }) => file) ?? [];
    if (error || files.length > 0) this.failed.add(reference.element);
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
