// Several WSDLs read as one contract. Each is loaded as if it were alone, so
// that what it means can be compared with what the others mean.
import type { Element } from "@xmldom/xmldom";
import { bareUrl } from "../documents/addresses.js";
import { fail } from "../documents/diagnostics.js";
import type { Diagnostics } from "../documents/diagnostics.js";
import type {
  ContractDocument,
  DocumentSet,
  DocumentSource,
  LoadOptions,
} from "../documents/document-set.js";
import { loadDocuments } from "../documents/load.js";
import type { XmlDocument } from "../documents/reader.js";
import { isSchema } from "../xsd/namespaces.js";
import { checkConflicts, namesIn } from "./conflicts.js";
import { wsdlFormat } from "./format.js";
import { ExtensionKey } from "./model.js";

/** One of a contract's WSDLs, with all that it imports. */
export interface SourceWsdl {
  readonly documents: readonly ContractDocument[];
  /** What it defines, such as `service {urn:shop}Shop`. */
  readonly names: ReadonlySet<string>;
}

/** On the model, where it was read from more than one WSDL. */
export const sourceWsdls = new ExtensionKey<readonly SourceWsdl[]>(
  "wsimport:source-wsdls",
);

/** On the model, where it was read from schemas with no WSDL: the namespaces of those that were named. */
export const schemasAlone = new ExtensionKey<readonly string[]>(
  "wsimport:schemas-alone",
);

/**
 * The documents of all the sources, each once. The first WSDL is the entry, or the first
 * schema where there is no WSDL. A schema among the sources counts as an added one.
 */
export async function loadWsdls(
  sources: readonly DocumentSource[],
  options: LoadOptions,
  diagnostics: Diagnostics,
): Promise<{ set: DocumentSet; wsdls?: SourceWsdl[] }> {
  const sets: DocumentSet[] = [];
  for (const [index, source] of sources.entries()) {
    const named = sources.length > 1 ? withLocation(source, index) : source;
    const set = await loadDocuments(named, wsdlFormat, options, diagnostics);
    sets.push(
      isOfWsdl(set) ? set : { ...set, added: [set.entry, ...set.added] },
    );
  }
  const first = sets.find(isOfWsdl) ?? sets[0];
  if (!first) fail("MISSING_OPTION", "Name at least one WSDL.");
  if (sets.length === 1) return { set: first };
  const names = sets.map(namesIn);
  checkConflicts(names);
  if (sets.filter(isOfWsdl).length < 2)
    return { set: merge(first, [...new Set([first, ...sets])]) };
  return {
    set: merge(first, sets),
    wsdls: sets.map(({ records }, index) => ({
      documents: records,
      names: new Set(names[index]!.keys()),
    })),
  };
}

function isOfWsdl({ entry }: DocumentSet): boolean {
  return !isSchema(entry.root);
}

/** Documents are told apart by their addresses, so each text needs one. */
function withLocation(source: DocumentSource, index: number): DocumentSource {
  return typeof source === "string" || "href" in source || source.location
    ? source
    : { ...source, location: `text-${index + 1}.wsdl` };
}

function merge(first: DocumentSet, sets: readonly DocumentSet[]): DocumentSet {
  const byUrl = new Map<string, XmlDocument>();
  const keyOf = ({ url }: XmlDocument): string => bareUrl(url).href;
  const kept = (document: XmlDocument): XmlDocument => {
    const known = byUrl.get(keyOf(document));
    // A server may answer one address differently each time.
    return known?.text === document.text ? known : document;
  };
  const all = sets.flatMap(({ documents }) => documents);
  for (const document of all)
    if (!byUrl.has(keyOf(document))) byUrl.set(keyOf(document), document);
  const records = sets.flatMap((set) => set.records);
  return {
    ...first,
    documents: [...new Set(all.map(kept))],
    added: [...new Set(sets.flatMap(({ added }) => added).map(kept))],
    records: records.filter(
      ({ url }, index) => records.findIndex((it) => it.url === url) === index,
    ),
    targets: new Map<Element, XmlDocument>(
      sets.flatMap(({ targets }) =>
        [...targets].map(([from, to]) => [from, kept(to)] as const),
      ),
    ),
    failed: new Set(sets.flatMap(({ failed }) => [...failed])),
  };
}
