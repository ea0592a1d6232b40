// Declarations and literal names. An ancestor may come to declare a prefix after its
// descendants were written, and tables go by document order, so these are written last.
import type { PrefixedName, XmlName } from "../../spi.js";
import {
  DECLARATION,
  ELEMENT_INDEX,
  HAS_DECLARATIONS,
  HAS_NAMESPACE,
  HAS_PREFIX,
  INDEX,
  INDEXED,
  LITERAL_ATTRIBUTE,
  LITERAL_ELEMENT,
  NAME_LENGTH,
  TERMINATOR,
} from "./format.js";
import type { OctetOutput } from "./octet-output.js";
import type { WriteTable, WriteVocabulary } from "./write-vocabulary.js";

/** A name with its place in the tables. */
export interface BoundName extends PrefixedName {
  /** The name's index in its table, or -1 until that is known. */
  index: number;
  /**
   * How many more of this element's texts were new to the table than were found
   * in it.
   */
  misses: number;
  /** The element that came after it last time, as it was given and as it was bound. */
  nextGiven: XmlName | undefined;
  next: BoundName | undefined;
}

export interface NameItem {
  /** An element's first bits. Absent for an attribute. */
  readonly lead?: number;
  readonly declarations?: ReadonlyMap<string, string> | undefined;
  /** An index, or the name where it is new to the table. */
  readonly name: number | BoundName;
}

/** The name's index, or -1 if it must be spelled out, which adds it to the table. */
export function lookUp(table: WriteTable, name: BoundName): number {
  if (name.index >= 0) return name.index;
  const key = `${name.prefix}:${name.localName} ${name.namespace}`;
  const index = table.indexOf(key);
  name.index = index < 0 && table.add(key) ? table.size - 1 : index;
  return index;
}

function writeIdentifier(
  output: OctetOutput,
  table: WriteTable,
  text: string,
): void {
  const index = table.indexOf(text);
  if (index >= 0) return output.index(INDEXED, index, INDEX);
  table.add(text);
  output.string(0, text, NAME_LENGTH);
}

function writeBinding(
  output: OctetOutput,
  vocabulary: WriteVocabulary,
  first: number,
  prefix: string,
  namespace: string,
): void {
  output.byte(
    first | (prefix ? HAS_PREFIX : 0) | (namespace ? HAS_NAMESPACE : 0),
  );
  if (prefix) writeIdentifier(output, vocabulary.prefixes, prefix);
  if (namespace) writeIdentifier(output, vocabulary.namespaces, namespace);
}

export function writeName(
  output: OctetOutput,
  vocabulary: WriteVocabulary,
  { lead, declarations, name }: NameItem,
): void {
  if (declarations?.size) {
    output.byte(lead! | HAS_DECLARATIONS);
    for (const [prefix, namespace] of declarations)
      writeBinding(output, vocabulary, DECLARATION, prefix, namespace);
    output.byte(TERMINATOR);
    lead = 0;
  }
  if (typeof name === "number") return output.index(lead!, name, ELEMENT_INDEX);
  const first = lead === undefined ? LITERAL_ATTRIBUTE : lead | LITERAL_ELEMENT;
  writeBinding(output, vocabulary, first, name.prefix, name.namespace);
  writeIdentifier(output, vocabulary.localNames, name.localName);
}
