import { excerpt, unwritable } from "./characters.js";
import type { XmlAttribute, XmlElement } from "./element.js";
import { START_ELEMENT, TEXT } from "./reader.js";
import type { XmlReader } from "./reader.js";
import type { XmlWriter } from "./writer.js";

/** Whether a value has the shape of an element. Its descendants are checked as they are written. */
export function isXmlElement(value: unknown): value is XmlElement {
  const element = value as Partial<XmlElement> | null | undefined;
  return (
    typeof element?.localName === "string" &&
    typeof element.namespace === "string" &&
    Array.isArray(element.attributes) &&
    Array.isArray(element.children)
  );
}

/** From an element's start to its end. The result holds all the namespaces in scope. */
export function readElement(reader: XmlReader): XmlElement {
  const top = readStartTag(reader, reader.namespacesInScope());
  const open = [top];
  for (let parent; (parent = open.at(-1));) {
    const event = reader.next();
    if (event === TEXT) parent.children.push(reader.text);
    else if (event === START_ELEMENT) {
      const declared = reader.declaredNamespaces();
      if (declared)
        reader.spend?.("maxTreeNodes", Object.keys(declared).length);
      const child = readStartTag(reader, declared);
      parent.children.push(child);
      open.push(child);
    } else {
      // An array that was pushed to keeps room for 16 more.
      if (parent.children.length > 0) parent.children = parent.children.slice();
      open.pop();
    }
  }
  return top;
}

/** Those of the current start tag. */
export function attributesAt(reader: XmlReader): XmlAttribute[] {
  const attributes: XmlAttribute[] = [];
  for (let index = 0; index < reader.attributeCount; index++) {
    attributes.push({
      namespace: reader.attributeNamespace(index),
      localName: reader.attributeLocalName(index),
      prefix: reader.attributePrefix(index),
      value: reader.attributeValue(index),
    });
  }
  return attributes;
}

function readStartTag(
  reader: XmlReader,
  namespaces: XmlElement["namespaces"],
): XmlElement {
  reader.spend?.("maxTreeNodes", 1 + reader.attributeCount);
  // Trees and typed values share one heap.
  reader.spend?.("maxNodes", 1);
  const { namespace, localName, prefix } = reader;
  const element: XmlElement = {
    namespace,
    localName,
    prefix,
    attributes: attributesAt(reader),
    children: [],
  };
  if (namespaces) element.namespaces = namespaces;
  return element;
}

export function writeElement(writer: XmlWriter, element: XmlElement): void {
  const { prefix, namespaces } = element;
  // The lack of a default namespace is part of the scope that its text was read in.
  writer.startElement(
    element,
    prefix && namespaces && !("" in namespaces)
      ? { ...namespaces, "": "" }
      : namespaces,
  );
  writeElementContent(writer, element);
  writer.endElement();
}

/** Writes an element's attributes and children into the element just started. */
export function writeElementContent(
  writer: XmlWriter,
  element: XmlElement,
): void {
  writer.keepSpace?.();
  writeAttributes(writer, element);
  const open = [{ element, index: 0 }];
  const ancestors = new Set([element]);
  for (let place; (place = open.at(-1));) {
    const parent = place.element;
    if (place.index === parent.children.length) {
      open.pop();
      ancestors.delete(parent);
      if (open.length > 0) writer.endElement();
      continue;
    }
    const child: unknown = parent.children[place.index++];
    if (typeof child === "string") writer.text(child);
    else if (!isXmlElement(child))
      throw unwritable(
        `A child of ${excerpt(parent.localName)} is neither a string nor an XmlElement.`,
      );
    else if (ancestors.has(child))
      throw unwritable(
        `The element ${excerpt(child.localName)} contains itself.`,
      );
    else {
      writer.startElement(child, child.namespaces);
      writeAttributes(writer, child);
      open.push({ element: child, index: 0 });
      ancestors.add(child);
    }
  }
}

function writeAttributes(writer: XmlWriter, element: XmlElement): void {
  for (const attribute of element.attributes) {
    if (typeof attribute?.value !== "string")
      throw unwritable(
        `An attribute of ${excerpt(element.localName)} has a value that is not a string.`,
      );
    writer.attribute(attribute, attribute.value);
  }
}
