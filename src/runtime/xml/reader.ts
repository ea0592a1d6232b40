import type { ByteForm } from "./byte-form.js";

/** The reader's event for a start tag. */
export const START_ELEMENT = 1;
/** The reader's event for an end tag. */
export const END_ELEMENT = 2;
/** The reader's event for the characters between two tags. */
export const TEXT = 3;
/** The reader's event for the end of the input. */
export const END_DOCUMENT = 4;

/** 0 is the state before the first `next()`. */
export type XmlEvent = 0 | 1 | 2 | 3 | 4;

/**
 * Where a reader may note which tag came at one place of a contract, to try it first next time.
 *
 * @inline
 */
export interface TagMemo {
  /** It starts as 0, and means something only to the reader. */
  lastTag: number;
}

/**
 * A pull reader over an XML infoset, whatever its encoding. Comments and
 * processing instructions are passed over, and CDATA is text.
 */
export interface XmlReader {
  /** What the reader stands on, such as `START_ELEMENT`. */
  readonly event: XmlEvent;
  /** Open elements: 1 on the root's start, and 0 on its end. */
  readonly depth: number;
  /** The element's name, on `START_ELEMENT`. */
  readonly localName: string;
  /** The namespace of the current element, or `""`. */
  readonly namespace: string;
  /** The prefix of the current element, or `""`. */
  readonly prefix: string;
  /** On `TEXT`: all the characters between two tags. */
  readonly text: string;
  /** On `START_ELEMENT`. Namespace declarations are not attributes. */
  readonly attributeCount: number;

  /** Moves to the next event, and gives it. */
  next(): XmlEvent;
  /**
   * Like `next()`, but passes over text that is only white space. A `memo`
   * makes it quicker where the same tag tends to come.
   */
  nextTag(memo?: TagMemo): XmlEvent;
  /**
   * From an element's start, returns its text and stops on its end. If it has
   * a child element, returns `undefined` and stops on that child's start,
   * with the characters before the child in `text`.
   */
  readText(): string | undefined;
  /**
   * Where the encoding may carry an `xs:double` in 32 bits: like `readText()`, but
   * with all the digits of such a number, not the fewest that tell floats apart.
   */
  readDoubleText?(): string | undefined;
  /**
   * Where the encoding carries bytes as such: like `readText()`, but returns
   * `undefined` without moving when the content is anything else.
   */
  readBytes?(): Uint8Array | undefined;
  /**
   * Where the encoding is text: like `readText()`, but returns the form's value,
   * or `undefined` without moving.
   */
  readForm?(form: ByteForm): unknown;
  /** From an element's start, moves to its end. */
  skipElement(): void;

  /** The local name of the attribute at this index. */
  attributeLocalName(index: number): string;
  /** The namespace of the attribute at this index, or `""`. */
  attributeNamespace(index: number): string;
  /** The prefix of the attribute at this index, or `""`. */
  attributePrefix(index: number): string;
  /** The value of the attribute at this index. */
  attributeValue(index: number): string;
  /** Where the encoding is text: the form's value of the attribute at this index, or `undefined`. */
  attributeForm?(index: number, form: ByteForm): unknown;
  /** The value of the current element's attribute with this name, if it has one. */
  attribute(namespace: string, localName: string): string | undefined;

  /**
   * The namespace of a prefix; `""` asks for the default namespace, and gives
   * `""` if there is none. An element's declarations still hold on its end.
   */
  resolvePrefix(prefix: string): string | undefined;
  /** Prefix → namespace, as declared on the current start tag. */
  declaredNamespaces(): Readonly<Record<string, string>> | undefined;
  /** Prefix → namespace, for all that is in scope. */
  namespacesInScope(): Readonly<Record<string, string>>;

  /** Counts against a limit what is made of the input. Readers of trees go without. */
  spend?(limit: "maxNodes" | "maxTreeNodes", nodes: number): void;

  /** An independent reader at the same place. */
  fork(): XmlReader;
  /** Where a fork can be put off until it is needed: see `bookmark`. */
  bookmark?(): () => XmlReader;
}

/** Gives readers at the current place, however far `reader` has moved by then. */
export function bookmark(reader: XmlReader): () => XmlReader {
  if (reader.bookmark) return reader.bookmark();
  const start = reader.fork();
  return () => start.fork();
}
