import { withMarshaller } from "../../src/runtime/pipeline/attachments/marshaller.js";
import { Unmarshaller } from "../../src/runtime/pipeline/attachments/unmarshaller.js";
import { isDate } from "../../src/runtime/binding/simple/describe.js";
import { isBytes } from "../../src/runtime/core/bytes.js";
import {
  bytesInMemory,
  DataHandler,
} from "../../src/runtime/core/data-handler.js";
import { clientLimits as limits } from "../../src/runtime/core/limits.js";
import { attachmentSet } from "../../src/runtime/pipeline/message/attachments.js";
import { formatName, xmlName } from "../../src/runtime/xml/names.js";
import { XmlTextReader } from "../../src/runtime/xml/text-reader.js";
import { XmlTextWriter } from "../../src/runtime/xml/text-writer.js";
import { isXmlElement } from "../../src/runtime/xml/tree.js";

/** One line for each leaf, so that two values compare as sets of lines. */
export function lines(value, path = "value", into = new Set<string>()) {
  if (value instanceof DataHandler)
    into.add(`${path} = data ${bytesInMemory(value)}`);
  else if (isBytes(value)) into.add(`${path} = bytes ${value}`);
  else if (isDate(value)) into.add(`${path} = date ${+value}`);
  else if (typeof value !== "object" || !value)
    into.add(`${path} = ${typeof value} ${value}`);
  else if (isXmlElement(value)) {
    // Prefixes are the writer's to choose.
    const attributes = Object.fromEntries(
      value.attributes.map((each) => [formatName(each), each.value]),
    );
    lines(
      { attributes, children: value.children },
      `${path}<${formatName(value)}>`,
      into,
    );
  } else {
    into.add(`${path} = ${Array.isArray(value) ? "array" : "object"}`);
    for (const [key, each] of Object.entries(value))
      lines(each, `${path}.${key}`, into);
  }
  return into;
}

/** The value as the content of an element `root`, which stands for the Body. */
export function encode(
  binding,
  value,
  root: string,
  attachments = attachmentSet(),
): string {
  const writer = new XmlTextWriter();
  writer.startElement(xmlName("", root));
  binding.write(
    writer,
    value,
    withMarshaller({ validate: true, limits }, attachments),
  );
  writer.endElement();
  return writer.toString();
}

/** Throws unless a client and a validating server both read `value`, with no warning. */
export function expectDecoded(
  binding,
  xml: string,
  value,
  attachments = attachmentSet(),
) {
  const sent = lines(value);
  for (const [side, validate] of [
    ["client", false],
    ["server", true],
  ]) {
    const reader = new XmlTextReader(xml);
    reader.next();
    reader.nextTag();
    const onWarning = ({ code, path, message }) => {
      throw new Error(`warning ${code} at ${path}: ${message}`);
    };
    const unmarshaller = new Unmarshaller(attachments, limits);
    const read = lines(
      binding.read(reader, { side, validate, limits, onWarning, unmarshaller }),
    );
    const lost = [...sent].find((line) => !read.has(line));
    const gained = [...read].find((line) => !sent.has(line));
    if (lost || gained)
      throw new Error(`read back changed: lost ${lost}, gained ${gained}`);
  }
}
