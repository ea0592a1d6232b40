// Recognises an element under another name, where only one thing can be meant:
// the only wrapper, a wrapper's only part, or the items of a list.
import { SOAP12_ENC_NS, SOAP_ENC_NS } from "../../xml/names.js";
import { END_ELEMENT, START_ELEMENT, TEXT } from "../../xml/reader.js";
import type { XmlReader } from "../../xml/reader.js";
import type { ComplexBinding, ElementMember, Slot } from "../plan.js";
import { getProperty } from "../properties.js";
import { Trial } from "../simple/trial.js";
import { standsFor } from "../type-table.js";
import { isNil, typeNamed, xsiType } from "./attributes.js";
import type { Frame } from "./matching.js";
import type { Reading } from "./reading.js";

/** A server that reports a failure in place of a result must not seem to have succeeded. */
const FAILURE = /fault|error|exception|failure|^html$/i;
const RESULT = /(result|return|response|out|output)$/i;
const ITEM = /^(item|struct|element|entry|value|member|row|anytype)\d*$/i;

/** Each level of renamed lists looks ahead over all that is below it. */
const MAX_RENAMED_DEPTH = 32;

/**
 * Moves from an element's start to its end, and tells how well its content
 * suits a slot. Names that match are evidence, and mere text is not.
 */
function suitability(
  reader: XmlReader,
  slot: Slot,
  reading: Reading,
): "evident" | "possible" | undefined {
  const named = typeNamed(xsiType(reader), reader, reading);
  const type =
    slot.type.kind === "complex" && named?.kind === "complex"
      ? named
      : slot.type;
  if (type !== slot.type && !standsFor(type, slot.type as ComplexBinding))
    return undefined;
  if (type.kind === "any" || type.kind === "array" || isNil(reader)) {
    reader.skipElement();
    return "possible";
  }
  const plan = type.kind === "complex" ? type.plan() : undefined;
  let evident = !!plan?.attributes.some(
    ({ slot: { name } }) =>
      reader.attribute(name.namespace, name.localName) !== undefined,
  );
  const content = plan ? plan.value?.type : type;
  if (content?.kind === "simple") {
    const text = reader.readText();
    const trial = new Trial(false, reading.limits);
    if (text === undefined) return undefined;
    if (text && trial.parse(content.simple, text, reader) === undefined)
      return undefined;
  } else {
    for (let event; (event = reader.nextTag()) !== END_ELEMENT;) {
      if (event === TEXT && plan!.mixed) continue;
      if (event !== START_ELEMENT || !plan!.shape.named.has(reader.localName))
        return undefined;
      evident = true;
      reader.skipElement();
    }
  }
  return evident ? "evident" : "possible";
}

/** Whether the Body's only element is the expected one in all but its name. */
export function isRenamedWrapper(
  reader: XmlReader,
  slot: Slot,
  reading: Reading,
): boolean {
  const { localName } = reader;
  if (!reading.repairs || FAILURE.test(localName)) return false;
  if (reading.options.isOtherMessage?.(localName)) return false;
  const scout = reader.fork();
  const found = suitability(scout, slot, reading);
  if (!found || scout.nextTag() === START_ELEMENT) return false;
  const stem = (name: string): string => name.replace(RESULT, "").toLowerCase();
  return (
    found === "evident" ||
    stem(localName) === stem(slot.name.localName) ||
    (slot.type.kind === "simple" && RESULT.test(localName))
  );
}

/** The member that an element with an unknown name is read as, if there is one. */
export function renamedMember(
  reader: XmlReader,
  frame: Frame,
  reading: Reading,
): ElementMember | undefined {
  const { members } = frame.shape;
  const [member] = members;
  if (members.length !== 1 || member?.kind !== "element") return undefined;
  // The first unknown child decides for all its siblings.
  frame.renamed ??=
    reading.repairs &&
    frame.cursor < 0 &&
    getProperty(frame.value, member) === undefined &&
    (member.repeated || reading.path.length === 1) &&
    reading.path.length < MAX_RENAMED_DEPTH &&
    !FAILURE.test(reader.localName) &&
    areRenamed(reader, member, reading);
  return frame.renamed ? member : undefined;
}

/** Whether this element and all its later siblings can be nothing but the member. */
function areRenamed(
  reader: XmlReader,
  member: ElementMember,
  reading: Reading,
): boolean {
  const { localName, namespace } = reader;
  // A multiRef is read through the references to it.
  if (reading.encoded && reader.attribute("", "id") !== undefined) return false;
  const scout = reader.fork();
  let count = 0;
  let evident = false;
  do {
    if (scout.localName !== localName || scout.namespace !== namespace)
      return false;
    const found = suitability(scout, member.slot, reading);
    if (!found || (++count > 1 && !member.repeated)) return false;
    evident ||= found === "evident";
  } while (scout.nextTag() === START_ELEMENT);
  if (scout.event === TEXT) return false;
  // An optional member may simply be absent, beside a field that the contract lacks.
  return (
    evident ||
    (member.slot.type.kind !== "complex" && (count > 1 || !member.emptiable)) ||
    suggests(reader, member, reading)
  );
}

/** Whether a name is one that toolkits give to such a member. */
function suggests(
  { localName, namespace }: XmlReader,
  { slot, repeated }: ElementMember,
  { path }: Reading,
): boolean {
  const name = localName.toLowerCase();
  const { type } = slot;
  const own = [
    slot.name.localName,
    type.kind === "simple" ? type.simple.builtin : type.name?.localName,
  ];
  if (own.some((it) => it?.toLowerCase() === name)) return true;
  if (path.length === 1 && RESULT.test(name)) return true;
  return (
    repeated &&
    (ITEM.test(name) ||
      namespace === SOAP_ENC_NS ||
      namespace === SOAP12_ENC_NS ||
      [`${name}s`, `${name}list`].includes(String(path.at(-1)).toLowerCase()))
  );
}
