import type { MessagePart } from "../../binding/bindings.js";
import type { XmlReader } from "../../xml/reader.js";
import { XmlTreeReader } from "../../xml/tree-reader.js";
import type { Header } from "./header.js";

function openHeader(header: Header): XmlReader {
  const reader = new XmlTreeReader([header.toElement()]);
  reader.next();
  return reader;
}

/** The Body and the headers of one message, which may refer to each other's elements. */
export class MessageParts {
  /** Gives a reader on the Body's content. Whoever consumes the Body replaces it. */
  openBody: () => XmlReader | undefined;
  readonly body: MessagePart;
  readonly #headers: readonly Header[];
  readonly #withUnsigned: boolean;
  readonly #byHeader = new Map<Header, MessagePart>();
  #all: MessagePart[] | undefined;
  #allHeaders: MessagePart[] | undefined;
  #unsigned: MessageParts | undefined;

  constructor(
    headers: readonly Header[],
    openBody: () => XmlReader | undefined,
    withUnsigned: boolean = false,
  ) {
    this.#headers = headers;
    this.#withUnsigned = withUnsigned;
    this.openBody = openBody;
    this.body = this.#part(() => this.openBody(), undefined);
  }

  header(header: Header): MessagePart {
    // An unsigned header is read apart, so that no value of its making reaches a signed part.
    if (header.unsigned && !this.#withUnsigned) {
      this.#unsigned ??= new MessageParts(
        this.#headers,
        () => this.openBody(),
        true,
      );
      return this.#unsigned.header(header);
    }
    let part = this.#byHeader.get(header);
    if (!part)
      this.#byHeader.set(
        header,
        (part = this.#part(() => openHeader(header), this.#siblings)),
      );
    return part;
  }

  #part(
    open: MessagePart["open"],
    siblings: MessagePart["siblings"],
  ): MessagePart {
    return {
      open,
      siblings,
      reachable: this.#reachable,
      signedOnly: this.#signedOnly,
    };
  }

  readonly #signedOnly = (): boolean =>
    this.#siblings().length < this.#headers.length;

  readonly #siblings = (): readonly MessagePart[] =>
    (this.#allHeaders ??= this.#headers
      .filter((it) => this.#withUnsigned || !it.unsigned)
      .map((it) => this.header(it)));

  readonly #reachable = (): readonly MessagePart[] =>
    (this.#all ??= [this.body, ...this.#siblings()]);
}
