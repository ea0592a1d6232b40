import { encodeBase64 } from "../core/base64.js";
import { isBytes } from "../core/bytes.js";
import { bytesInMemory } from "../core/data-handler.js";
import type { DataHandler } from "../core/data-handler.js";
import { keepBinaryContent } from "./binary-content.js";
import { checkWritable, unwritable } from "./characters.js";
import type { XmlElement } from "./element.js";
import { checkAttribute, checkName } from "./name-checks.js";
import type { XmlName } from "./names.js";
import { NamespaceBinder } from "./namespace-binder.js";
import type { Spelling, XmlWriter } from "./writer.js";

export interface XmlTreeWriterOptions {
  /** Writes what stands for a DataHandler that is not in memory. */
  readonly onData?:
    ((writer: XmlWriter, data: DataHandler) => void) | undefined;
  readonly spelling?: Spelling | undefined;
}

type OpenElement = XmlElement & { prefix: string };

/** Builds trees, with the prefixes and the checks that the text writer has. */
export class XmlTreeWriter implements XmlWriter {
  readonly elements: XmlElement[] = [];
  private readonly open: OpenElement[] = [];
  private readonly binder: NamespaceBinder;
  private readonly onData: XmlTreeWriterOptions["onData"];

  constructor({ onData, spelling }: XmlTreeWriterOptions = {}) {
    this.binder = new NamespaceBinder(spelling);
    this.onData = onData;
  }

  startElement(
    name: XmlName,
    namespaces?: Readonly<Record<string, string>>,
  ): void {
    checkName(name);
    const element: OpenElement = {
      namespace: name.namespace,
      localName: name.localName,
      prefix: this.binder.enterElement(name, namespaces),
      attributes: [],
      children: [],
    };
    (this.open.at(-1)?.children ?? this.elements).push(element);
    this.open.push(element);
  }

  attribute(name: XmlName, value: string): void {
    const { attributes } = this.current();
    checkName(name);
    checkAttribute(name, attributes, attributes.length);
    checkWritable(value);
    const { namespace, localName } = name;
    attributes.push({
      namespace,
      localName,
      prefix: this.binder.prefixFor(name),
      value,
    });
  }

  qualify(name: XmlName): string {
    const element = this.current();
    const text = this.binder.qualify(name);
    if (element.prefix === "" && !this.binder.isDefault(element.namespace))
      element.prefix = this.binder.prefixFor(element);
    return text;
  }

  hoistNamespaces(): void {
    this.binder.hoist();
  }

  text(value: string): void {
    if (value === "") return;
    checkWritable(value);
    const { children } = this.current();
    const last = children.at(-1);
    if (typeof last === "string") children[children.length - 1] = last + value;
    else children.push(value);
  }

  binary(value: Uint8Array | DataHandler): void {
    const bytes = isBytes(value) ? value : bytesInMemory(value);
    if (!bytes && this.onData) return this.onData(this, value as DataHandler);
    if (!bytes)
      throw unwritable("A streamed DataHandler cannot be put in an XML tree.");
    const text = encodeBase64(bytes);
    this.text(text);
    keepBinaryContent(this.current(), [text, value]);
  }

  endElement(): void {
    const declarations = this.binder.declarations();
    if (declarations?.size)
      this.current().namespaces = Object.fromEntries(declarations);
    this.open.pop();
    this.binder.leave();
  }

  leaf(name: XmlName, text: string): void {
    this.startElement(name);
    this.text(text);
    this.endElement();
  }

  private current(): OpenElement {
    const element = this.open.at(-1);
    if (element) return element;
    throw unwritable("Text and attributes must be inside an element.");
  }
}
