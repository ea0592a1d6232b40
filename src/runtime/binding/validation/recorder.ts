import { encodeBase64 } from "../../core/base64.js";
import { isBytes } from "../../core/bytes.js";
import type { DataHandler } from "../../core/data-handler.js";
import type { XmlElement } from "../../xml/element.js";
import type { XmlName } from "../../xml/names.js";
import type { XmlWriter } from "../../xml/writer.js";

/** Passes everything on to a writer, and keeps it as trees, without the content of a `DataHandler`. */
export class Recorder implements XmlWriter {
  readonly elements: XmlElement[] = [];
  readonly #open: XmlElement[] = [];
  readonly #writer: XmlWriter;

  constructor(writer: XmlWriter) {
    this.#writer = writer;
  }

  startElement(name: XmlName, namespaces?: XmlElement["namespaces"]): void {
    this.#writer.startElement(name, namespaces);
    const { namespace, localName, prefix } = name;
    const element = {
      namespace,
      localName,
      prefix,
      attributes: [],
      children: [],
      namespaces,
    };
    (this.#open.at(-1)?.children ?? this.elements).push(element);
    this.#open.push(element);
  }

  attribute(name: XmlName, value: string): void {
    this.#writer.attribute(name, value);
    const { namespace, localName } = name;
    this.#open.at(-1)!.attributes.push({ namespace, localName, value });
  }

  qualify(name: XmlName): string {
    const text = this.#writer.qualify(name);
    const prefix = text.slice(0, Math.max(text.indexOf(":"), 0));
    const element = this.#open.at(-1)!;
    element.namespaces = { ...element.namespaces, [prefix]: name.namespace };
    return text;
  }

  keepSpace(): void {
    this.#writer.keepSpace?.();
  }

  hoistNamespaces(): void {
    this.#writer.hoistNamespaces();
  }

  text(value: string): void {
    this.#writer.text(value);
    this.#open.at(-1)!.children.push(value);
  }

  binary(value: Uint8Array | DataHandler): void {
    this.#writer.binary(value);
    // Longer content is no key, and its text would cost more than the message.
    if (isBytes(value) && value.length <= 1024)
      this.#open.at(-1)!.children.push(encodeBase64(value));
  }

  endElement(): void {
    this.#writer.endElement();
    this.#open.pop();
  }

  leaf(name: XmlName, text: string, plain?: boolean): void {
    this.#writer.leaf(name, text, plain);
    const { namespace, localName } = name;
    (this.#open.at(-1)?.children ?? this.elements).push({
      namespace,
      localName,
      attributes: [],
      children: [text],
    });
  }
}
