// Finds the document for an import that has no location, or whose location fails.
import { bareUrl, isHttp, isRemote } from "./addresses.js";
import type { DocumentFormat, Reference } from "./document-set.js";
import { token } from "./dom.js";
import { messageOf } from "../runtime/core/errors.js";
import { WsimportError } from "./diagnostics.js";
import type { DocumentReader, XmlDocument } from "./reader.js";
import { candidatePattern, lastPart, nameTests } from "./saved-names.js";

/** The start tag of a WSDL or a schema, which spares parsing a folder's other XML. */
const CONTRACT_ROOT = /<(?:[^\s<>:]+:)?(?:schema|definitions)[\s>]/;

/** An import or include that has no document yet. */
export interface Wanted {
  readonly reference: Reference;
  readonly importer: XmlDocument;
  /** Where its location led. */
  readonly url: URL | undefined;
}

export interface Search {
  /** More than one document means that the choice is the user's. */
  readonly matches: readonly XmlDocument[];
  readonly by: "name" | "namespace" | "origin";
  /** The addresses that were tried in place of the location. */
  readonly tried: readonly URL[];
  /** A sentence for each document that had the right name but is of no use. */
  readonly rejected: readonly string[];
}

/** Decides on the documents that a search turns up. */
export interface Judge {
  /** Whether a document may be taken for its namespace alone. */
  isFree(document: XmlDocument): boolean;
  /** Why a document must not be used, if there is a reason. */
  objection(
    document: XmlDocument,
    by: Search["by"],
  ): Promise<string | undefined>;
}

export class SubstituteFinder {
  readonly #entry: XmlDocument;
  readonly #reader: DocumentReader;
  readonly #format: DocumentFormat;
  readonly #maxFiles: number;
  readonly #documents = new Map<string, Promise<XmlDocument | string>>();
  readonly #heads = new Map<string, Promise<boolean>>();

  constructor(
    entry: XmlDocument,
    reader: DocumentReader,
    format: DocumentFormat,
    maxFiles: number,
  ) {
    this.#entry = entry;
    this.#reader = reader;
    this.#format = format;
    this.#maxFiles = maxFiles;
    this.#documents.set(bareUrl(entry.url).href, Promise.resolve(entry));
  }

  /** A fetched document never leads to a file, so it is served by the WSDL's origin alone. */
  async onOrigin({ reference, url }: Wanted): Promise<Search> {
    const home = this.#entry.url;
    const tried: URL[] = [];
    const search = { by: "origin", tried, rejected: [] } as const;
    if (!url || !isHttp(url) || !isHttp(home) || url.origin === home.origin)
      return { ...search, matches: [] };
    // A gateway may also publish the service under a path of its own.
    const beside = new URL("./", home).pathname + lastPart(url.pathname)[0];
    for (const pathname of new Set([url.pathname, beside])) {
      const { search: query } = url;
      const address = Object.assign(new URL(home), { pathname, search: query });
      tried.push(address);
      const document = await this.#read(address);
      if (typeof document !== "string" && this.#suits(reference, document))
        return { ...search, matches: [document] };
    }
    return { ...search, matches: [] };
  }

  async onDisk(wanted: Wanted, judge: Judge): Promise<Search> {
    const { reference, importer } = wanted;
    const { location } = reference;
    const files = this.#filesBeside(wanted);
    const rejected = new Set<string>();
    const result = (by: Search["by"], found: XmlDocument[]): Search => ({
      by,
      matches: withoutCopies(found),
      tried: [],
      rejected: [...rejected],
    });

    const fits = async (
      name: string,
      document: XmlDocument,
      by: Search["by"],
    ): Promise<boolean> => {
      const objection = await judge.objection(document, by);
      if (objection) rejected.add(`${name} is not used: ${objection}.`);
      return !objection;
    };

    for (const isNamed of location ? nameTests(location) : []) {
      const found: XmlDocument[] = [];
      for (const { name, url } of files.filter(({ name }) => isNamed(name))) {
        if (url.href === wanted.url?.href) continue;
        const document = await this.#read(url);
        if (typeof document === "string")
          rejected.add(`${name} is not used: ${document}.`);
        else if (!this.#suits(reference, document))
          rejected.add(`${name} is not used: it is for another namespace.`);
        else if (await fits(name, document, "name")) found.push(document);
      }
      if (found.length > 0) return result("name", found);
    }

    const namespace = namespaceWanted(reference);
    const found: XmlDocument[] = [];
    for (const { name, url } of files) {
      if (url.href === importer.url.href || !(await this.#isContract(url)))
        continue;
      const document = await this.#read(url);
      if (
        typeof document !== "string" &&
        (token(document.root, "targetNamespace") ?? "") === namespace &&
        this.#suits(reference, document) &&
        judge.isFree(document) &&
        (await fits(name, document, "namespace"))
      )
        found.push(document);
    }
    // WCF gives a WSDL and a schema one namespace, and a wsdl:import means the WSDL.
    const ownKind = found.filter(
      ({ root }) => root.namespaceURI === reference.element.namespaceURI,
    );
    return result("namespace", ownKind.length > 0 ? ownKind : found);
  }

  #filesBeside({ reference, importer }: Wanted): { name: string; url: URL }[] {
    const folders = [importer.url, this.#entry.url]
      .filter((url) => !isRemote(url))
      .map((url) => new URL("./", url).href);
    const pattern = candidatePattern(reference.location);
    return [...new Set(folders)]
      .flatMap((folder) => this.#reader.list(new URL(folder), pattern))
      .slice(0, this.#maxFiles);
  }

  #suits(reference: Reference, { root }: XmlDocument): boolean {
    const namespace = token(root, "targetNamespace");
    return (
      this.#format.canImport(reference, root) &&
      (namespace === undefined || namespace === namespaceWanted(reference))
    );
  }

  #isContract(url: URL): Promise<boolean> {
    let verdict = this.#heads.get(url.href);
    verdict ??= this.#reader.head(url).then(
      (head) => CONTRACT_ROOT.test(head),
      () => false,
    );
    this.#heads.set(url.href, verdict);
    return verdict;
  }

  /** Gives the document, or why it cannot be read. Its own imports are not followed. */
  #read(url: URL): Promise<XmlDocument | string> {
    const key = bareUrl(url).href;
    let document = this.#documents.get(key);
    document ??= this.#reader.read(url).catch(reasonOf);
    this.#documents.set(key, document);
    return document;
  }
}

/** An import names the namespace, and an include has that of its schema. */
export function namespaceWanted(
  { element, namespace }: Reference,
  inherited = "",
): string {
  if (element.localName === "import") return namespace ?? "";
  const schema = element.parentNode as typeof element;
  return token(schema, "targetNamespace") ?? inherited;
}

/** A document that was saved twice leaves nothing to choose. */
function withoutCopies(documents: readonly XmlDocument[]): XmlDocument[] {
  const texts = documents.map(({ text }) =>
    text.replace(/\r\n?/g, "\n").trim(),
  );
  return documents.filter((_, index) => texts.indexOf(texts[index]!) === index);
}

function reasonOf(error: unknown): string {
  const inside = error instanceof WsimportError && error.diagnostics[0];
  return (inside ? inside.message : messageOf(error)).replace(/\.$/, "");
}
