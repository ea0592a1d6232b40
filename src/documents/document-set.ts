// What loading a contract's documents takes, and what it gives.
import type { Element, Node } from "@xmldom/xmldom";
import type { FetchOptions } from "./default-fetcher.js";
import type { SourceLocation } from "./diagnostics.js";
import type { DocumentFetcher } from "./fetcher.js";
import type { DocumentLimits } from "./limits.js";
import type { XmlDocument } from "./reader.js";

/** Where a WSDL comes from: a path, a URL, `"-"` for standard input, or the content itself. */
export type DocumentSource =
  | string
  | URL
  | (({ readonly text: string } | { readonly bytes: Uint8Array }) & {
      /** Names it in messages, and is the base of its imports. */
      readonly location?: string | URL | undefined;
    });

/** How a WSDL and its imports are found, fetched and bounded. */
export interface LoadOptions extends FetchOptions {
  /** Paths or URLs of OASIS XML catalogs, searched in order. */
  readonly catalogs?: readonly string[] | undefined;
  /** Binding files, and schemas that nothing imports: paths, folders or globs. */
  readonly bindings?: readonly string[] | undefined;
  /** The base of relative paths. Default: the working directory. */
  readonly cwd?: string | undefined;
  readonly signal?: AbortSignal | undefined;
  readonly limits?: Partial<DocumentLimits> | undefined;
}

/** Not in the public API. */
export interface FetcherOption {
  /** Replaces the reading of files and URLs. */
  readonly fetcher?: DocumentFetcher | undefined;
}

/** An import, include or the like, as a document writes it. */
export interface Reference {
  readonly element: Element;
  /** The attribute that holds `location`, else `element`. */
  readonly node: Node;
  readonly location: string | undefined;
  /** Of an import. */
  readonly namespace: string | undefined;
}

/** The global definitions of a document, and the keys of those that it refers to. */
export interface GlobalNames {
  readonly defined: readonly {
    /** The kind and the qualified name, as a message shows them. */
    readonly key: string;
    readonly namespace: string;
    readonly element: Element;
  }[];
  readonly used: readonly string[];
}

/** What the loader must know about the kind of document that it loads. */
export interface DocumentFormat {
  /** Throws a `FetchError` if `root` is of no use here. */
  check(root: Element, isEntry: boolean): void;
  references(root: Element): Reference[];
  /** Whether `reference` may lead to a document of the kind of `root`. */
  canImport(reference: Reference, root: Element): boolean;
  /** Whether `root` holds what an import with no location asks for. */
  provides(root: Element, reference: Reference): boolean;
  /** `inherited` is the namespace of a document that names none. */
  names(root: Element, inherited: string): GlobalNames;
  /** Whether a namespace needs no document. */
  isBuiltIn(namespace: string): boolean;
}

export interface DocumentSet {
  readonly entry: XmlDocument;
  /** The entry first, then depth first in document order, then substitutes. */
  readonly documents: readonly XmlDocument[];
  /** Those of `bindings` that are not of the format, and so not among `documents`. */
  readonly companions: readonly XmlDocument[];
  /** Those that are, unless the entry leads to them anyway. */
  readonly added: readonly XmlDocument[];
  readonly records: readonly ContractDocument[];
  /** The element of a reference → the document that it led to. */
  readonly targets: ReadonlyMap<Element, XmlDocument>;
  /** The references whose document could not be loaded. */
  readonly failed: ReadonlySet<Element>;
}

/** A WSDL or schema document that was loaded. */
export interface ContractDocument {
  /** After catalogs and redirects, and without credentials. */
  readonly url: string;
  readonly text: string;
  readonly imports: readonly DocumentImport[];
}

/** One import or include in a WSDL or a schema, and whether its document loaded. */
export interface DocumentImport {
  readonly namespace: string | undefined;
  /** The location as written. */
  readonly written: string | undefined;
  /** Of the value of the attribute that holds it, else of the element. */
  readonly location: SourceLocation;
  /** The `url` of its document, or where that was looked for in vain. */
  readonly url: string | undefined;
  readonly loaded: boolean;
  /**
   * Set where the location is absent or failed, and the document was found otherwise: beside
   * the WSDL by its file's `name` or its target `namespace`, or on the WSDL's own `origin`.
   */
  readonly foundBy?: "name" | "namespace" | "origin" | undefined;
  /** The addresses that were tried in vain, without credentials. */
  readonly tried?: readonly string[] | undefined;
}
