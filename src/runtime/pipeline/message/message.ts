import type { BodyBinding, ElementBinding } from "../../binding/bindings.js";
import type { ReadOptions } from "../../binding/context.js";
import type { AttachmentSet } from "../../core/attachment.js";
import { WebServiceError } from "../../core/errors.js";
import type { XmlAttribute, XmlElement } from "../../xml/element.js";
import { xmlName } from "../../xml/names.js";
import type { QName, XmlName } from "../../xml/names.js";
import type { XmlReader } from "../../xml/reader.js";
import { bookmark } from "../../xml/reader.js";
import type { XmlWriter } from "../../xml/writer.js";
import { attachmentSet } from "./attachments.js";
import { treeBody } from "./body.js";
import type { Body } from "./body.js";
import { HeaderList } from "./header-list.js";
import type { Header } from "./header.js";
import { BodyPart } from "./parts.js";
import { envelopeNamespace, soapName } from "./soap-version.js";
import type { SoapVersion } from "./soap-version.js";

/** What the start tag of Envelope, Header or Body holds. */
export interface StartTag {
  /** The prefix of the element's name. */
  prefix?: string | undefined;
  /** Prefix → namespace, as declared on it. */
  namespaces?: Readonly<Record<string, string>> | undefined;
  /** The tag's attributes, apart from namespace declarations. */
  attributes: XmlAttribute[];
  /**
   * The white space after the start tag of a received Body, which a signature
   * covers.
   */
  space?: string | undefined;
}

/** The start tags of a message's Envelope, Header and Body. */
export type StartTags = Record<"Envelope" | "Header" | "Body", StartTag>;

/** Hears of the flaws of a received body, which show only when something reads it. */
export interface ReadListener {
  /** Sees what reading the body throws, before the reader does. */
  onError?(error: unknown): void;
  /** Hears of an element after the Body, which is then skipped. Without this, reading throws. */
  onStrayElement?(problem: string): void;
}

/**
 * A SOAP envelope. Its headers are at hand; its body is unread input, a typed
 * value or a tree, and is converted only when another form is asked for.
 */
export interface Message {
  /** The SOAP version of the envelope. */
  readonly soapVersion: SoapVersion;
  /** The children of the SOAP Header. */
  readonly headers: HeaderList;
  /** The prefixes, namespaces and attributes of Envelope, Header and Body. */
  readonly tags: StartTags;
  /** The parts that travel beside the envelope. */
  attachments: AttachmentSet;
  /** Set by whoever received the message. Copies share it. */
  readListener?: ReadListener | undefined;
  /** Set once the message is signed or encrypted, after which its prefixes and content must not change. */
  sealed?: boolean | undefined;
  /** The Body's first child. Asking does not read the body. */
  readonly payloadName: QName | undefined;
  /** Whether the Body holds a SOAP Fault. */
  readonly isFault: boolean;
  /** The Body's children as a tree, which the message keeps: changes count. */
  payload(): XmlElement[];
  /** Replaces the Body's children. */
  setPayload(elements: XmlElement[]): void;
  /** Replaces the body with content that need not be a tree. Where it is absent, use `setPayload`. */
  setBody?(body: Body): void;
  /**
   * Reads the Body as a typed value of the contract. This consumes a body that
   * is unread input.
   */
  readValue(binding: BodyBinding, options: ReadOptions): unknown;
  /** Writes the envelope. Consumes a body that is unread input. */
  writeTo(writer: XmlWriter): void;
  /** Shares attachments and typed values with the original, and nothing else. */
  copy(): Message;
}

function usualNames(version: SoapVersion): Record<keyof StartTags, XmlName> {
  const name = (localName: string): XmlName => {
    const { namespace, prefix } = soapName(version, localName);
    return xmlName(namespace, localName, prefix);
  };
  return {
    Envelope: name("Envelope"),
    Header: name("Header"),
    Body: name("Body"),
  };
}

const USUAL_NAMES = {
  "1.1": /* @__PURE__ */ usualNames("1.1"),
  "1.2": /* @__PURE__ */ usualNames("1.2"),
};

function emptyTags(): StartTags {
  return {
    Envelope: { attributes: [] },
    Header: { attributes: [] },
    Body: { attributes: [] },
  };
}

// Only the interface is public: private members would keep a tube that was
// compiled against one copy of the runtime from being used with another.
/** A `Message` whose body is converted only when another form is asked for. */
export class LazyMessage implements Message {
  readonly soapVersion: SoapVersion;
  readonly headers: HeaderList;
  readonly tags: StartTags;
  readListener: ReadListener | undefined;
  #attachments: AttachmentSet | undefined;
  #body: Body;
  #consumed = false;
  #parts: BodyPart | undefined;
  #partsOptions: ReadOptions | undefined;

  constructor(
    soapVersion: SoapVersion,
    body: Body,
    headers: HeaderList = new HeaderList(),
    tags: StartTags = emptyTags(),
  ) {
    this.soapVersion = soapVersion;
    this.#body = body;
    this.headers = headers;
    this.tags = tags;
  }

  get attachments(): AttachmentSet {
    return (this.#attachments ??= attachmentSet());
  }

  set attachments(attachments: AttachmentSet) {
    this.#attachments = attachments;
  }

  get payloadName(): QName | undefined {
    return this.#body.name;
  }

  get isFault(): boolean {
    const name = this.payloadName;
    return (
      name?.localName === "Fault" &&
      name.namespace === envelopeNamespace(this.soapVersion)
    );
  }

  payload(): XmlElement[] {
    const elements = this.#read((body) => body.toTree());
    this.setPayload(elements);
    return elements;
  }

  setPayload(elements: XmlElement[]): void {
    this.setBody(treeBody(elements));
  }

  setBody(body: Body): void {
    this.#body = body;
    this.#consumed = false;
  }

  readValue(binding: BodyBinding, options: ReadOptions): unknown {
    let given = 0;
    let toSkip = 0;
    let started = false;
    // A read that starts again meets the same flaws, which are reported once.
    const onWarning: ReadOptions["onWarning"] = (warning) => {
      if (toSkip-- > 0) return;
      given++;
      options.onWarning(warning);
    };
    const own = this.#body.mayRestart ? { ...options, onWarning } : options;
    return this.#read((body) =>
      body.read((reader) => {
        // The shared objects of an abandoned read are only half filled.
        if (started) this.#parts = undefined;
        started = true;
        toSkip = given;
        if (this.headers.items.length === 0) return binding.read(reader, own);
        const open = bookmark(reader);
        const part = this.#partsFor(options, open);
        part.open = open;
        return binding.read(reader, own, part);
      }),
    );
  }

  /** Reads one of its headers, which may refer to the others and to the Body. */
  readHeader(
    header: Header,
    binding: ElementBinding,
    options: ReadOptions,
  ): unknown {
    return header.readValue(
      binding,
      options,
      this.#partsFor(options).header(header),
    );
  }

  /** Reads with the same options belong together, and share their objects. */
  #partsFor(options: ReadOptions, open?: BodyPart["open"]): BodyPart {
    if (this.#parts && this.#partsOptions === options) return this.#parts;
    this.#partsOptions = options;
    open ??= () => this.#forkBody();
    return (this.#parts = new BodyPart(this.headers.items, open));
  }

  #forkBody(): XmlReader | undefined {
    if (this.#consumed) return undefined;
    const body = this.#body.readsOnce ? this.#body.copy() : this.#body;
    return body.read((reader) => reader.fork());
  }

  writeTo(writer: XmlWriter): void {
    const body = this.#take();
    this.#start(writer, "Envelope");
    writer.hoistNamespaces();
    if (this.headers.items.length > 0) {
      this.#start(writer, "Header");
      for (const header of this.headers)
        header.writeTo(writer, this.soapVersion);
      writer.endElement();
    }
    this.#start(writer, "Body");
    body.writeTo(writer);
    writer.endElement();
    writer.endElement();
  }

  writeBodyTo(writer: XmlWriter): void {
    this.#take().writeTo(writer);
  }

  copy(): Message {
    const copy = new LazyMessage(
      this.soapVersion,
      this.#peek().copy(),
      new HeaderList(this.headers.items.map((header) => header.copy())),
      structuredClone(this.tags),
    );
    copy.#attachments = this.attachments;
    copy.readListener = this.readListener;
    return copy;
  }

  #start(writer: XmlWriter, localName: keyof StartTags): void {
    const { prefix, namespaces, attributes } = this.tags[localName];
    const spelling = prefix ?? this.tags.Envelope.prefix;
    const name =
      spelling === undefined
        ? USUAL_NAMES[this.soapVersion][localName]
        : soapName(this.soapVersion, localName, spelling);
    writer.startElement(name, namespaces);
    for (const it of attributes) writer.attribute(it, it.value);
  }

  #read<T>(read: (body: Body) => T): T {
    try {
      return read(this.#take());
    } catch (error) {
      this.readListener?.onError?.(error);
      throw error;
    }
  }

  #peek(): Body {
    if (!this.#consumed) return this.#body;
    throw new WebServiceError(
      "MESSAGE_CONSUMED",
      "The message's body was already read. Use payload(), or read a copy().",
    );
  }

  #take(): Body {
    const body = this.#peek();
    this.#consumed = body.readsOnce === true;
    return body;
  }
}

/** A message whose Body holds these elements. */
export function createMessage(
  soapVersion: SoapVersion,
  payload: XmlElement[],
): Message {
  return new LazyMessage(soapVersion, treeBody(payload));
}

/**
 * Reads a message's body with no tree. `read` gets a reader on the start of the
 * Body's first child, or on the Body's end. Unread input is consumed by this.
 * If a reply turns out to need a repair, `read` is called a second time.
 */
export function readPayload<T>(
  message: Message,
  read: (reader: XmlReader) => T,
): T {
  // Only the binding sees the options, and this one has no use for them.
  const binding = { name: undefined, read, write() {} };
  return message.readValue(binding, {} as ReadOptions) as T;
}
