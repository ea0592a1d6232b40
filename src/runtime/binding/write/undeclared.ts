// Writes properties that the contract lacks, under `unchecked: ["unknown"]`.
import { isBytes } from "../../core/bytes.js";
import { DataHandler } from "../../core/data-handler.js";
import { XSD_NS } from "../../xml/names.js";
import type { XmlName } from "../../xml/names.js";
import { isXmlElement, writeElement } from "../../xml/tree.js";
import type { XmlWriter } from "../../xml/writer.js";
import { describeValue, isDate } from "../simple/describe.js";
import { XSI_NIL, XSI_TYPE } from "./writing.js";
import type { Writing } from "./writing.js";

/** The text of a value that has no declared type, and the built-in type that suits it. */
function scalarOf(value: unknown): [text: string, type: string] | undefined {
  if (typeof value === "string") return [value, "string"];
  if (typeof value === "boolean") return [String(value), "boolean"];
  if (typeof value === "bigint") return [String(value), "integer"];
  if (typeof value === "number")
    return [
      String(value).replace("Infinity", "INF"),
      (value | 0) === value ? "int" : "double",
    ];
  return isDate(value) && !isNaN(+value)
    ? [value.toISOString(), "dateTime"]
    : undefined;
}

/** Writes a property as an attribute, which is all that simple content has room for. */
export function writeUndeclaredAttribute(
  writer: XmlWriter,
  localName: string,
  value: unknown,
  writing: Writing,
): void {
  writing.path.push(localName);
  const [text] = scalarOf(value) ?? [];
  if (text === undefined)
    throw writing.error(
      `would be an attribute, so it cannot be ${describeValue(value)}`,
    );
  writer.attribute({ namespace: "", localName }, text);
  writing.path.pop();
}

/** Writes a property as an element, or an array as one for each item. */
export function writeUndeclaredElements(
  writer: XmlWriter,
  name: XmlName,
  value: unknown,
  writing: Writing,
): void {
  const { path } = writing;
  path.push(name.localName);
  if (Array.isArray(value)) {
    for (const [index, item] of value.entries()) {
      path.push(index);
      writeOne(writer, name, item, writing);
      path.pop();
    }
  } else writeOne(writer, name, value, writing);
  path.pop();
}

function writeOne(
  writer: XmlWriter,
  name: XmlName,
  value: unknown,
  writing: Writing,
): void {
  if (isXmlElement(value)) return writeElement(writer, value);
  if (++writing.depth > writing.limits.maxDepth) throw writing.tooDeep();
  const tag = (localName: string): void => {
    const type = { namespace: XSD_NS, localName, prefix: "xs" };
    if (writing.tagsAll) writer.attribute(XSI_TYPE, writer.qualify(type));
  };
  const scalar = scalarOf(value);
  writer.startElement(name);
  if (scalar) {
    tag(scalar[1]);
    writer.text(scalar[0]);
  } else if (isBytes(value) || value instanceof DataHandler) {
    tag("base64Binary");
    writer.binary(value);
  } else if (value === null) {
    writer.attribute(XSI_NIL, "true");
  } else if (Object.prototype.toString.call(value) === "[object Object]") {
    for (const [localName, child] of Object.entries(value as object)) {
      if (child !== undefined)
        writeUndeclaredElements(writer, { ...name, localName }, child, writing);
    }
  } else {
    throw writing.error(`${describeValue(value)} has no form in XML`);
  }
  writer.endElement();
  writing.depth--;
}
