import type { MessagePart } from "../../binding/bindings.js";
import type { XmlReader } from "../../xml/reader.js";
import { XmlTreeReader } from "../../xml/tree-reader.js";
import type { Header } from "./header.js";

/**
 * The Body as a place for ids, which also gives those of the headers. Few
 * messages have a reference, so nothing more is made until it is asked for.
 */
export class BodyPart implements MessagePart {
  /** Whoever consumes the Body replaces this. */
  open: () => XmlReader | undefined;
  readonly #headers: readonly Header[];
  readonly #withUnsigned: boolean;
  #byHeader: Map<Header, MessagePart> | undefined;
  #headerParts: MessagePart[] | undefined;
  #all: MessagePart[] | undefined;
  #unsigned: BodyPart | undefined;

  constructor(
    headers: readonly Header[],
    open: () => XmlReader | undefined,
    withUnsigned: boolean = false,
  ) {
    this.#headers = headers;
    this.#withUnsigned = withUnsigned;
    this.open = open;
  }

  header(header: Header): MessagePart {
    // An unsigned header is read apart, so that no value of its making reaches a signed part.
    if (header.unsigned && !this.#withUnsigned) {
      this.#unsigned ??= new BodyPart(this.#headers, () => this.open(), true);
      return this.#unsigned.header(header);
    }
    const parts = (this.#byHeader ??= new Map<Header, MessagePart>());
    let part = parts.get(header);
    if (!part) parts.set(header, (part = new HeaderPart(header, this)));
    return part;
  }

  headers(): readonly MessagePart[] {
    return (this.#headerParts ??= this.#headers
      .filter((it) => this.#withUnsigned || !it.unsigned)
      .map((it) => this.header(it)));
  }

  reachable(): readonly MessagePart[] {
    return (this.#all ??= [this, ...this.headers()]);
  }

  signedOnly(): boolean {
    return this.headers().length < this.#headers.length;
  }
}

class HeaderPart implements MessagePart {
  readonly #header: Header;
  readonly #body: BodyPart;

  constructor(header: Header, body: BodyPart) {
    this.#header = header;
    this.#body = body;
  }

  open(): XmlReader {
    const reader = new XmlTreeReader([this.#header.toElement()]);
    reader.next();
    return reader;
  }

  siblings(): readonly MessagePart[] {
    return this.#body.headers();
  }

  reachable(): readonly MessagePart[] {
    return this.#body.reachable();
  }

  signedOnly(): boolean {
    return this.#body.signedOnly();
  }
}
