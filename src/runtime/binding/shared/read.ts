// References in literal messages: `id` and `href` as PHP writes them, and
// `z:Id` and `z:Ref` as WCF does.
import { limitExceeded } from "../../core/limits.js";
import { SOAP12_ENC_NS } from "../../xml/names.js";
import { END_ELEMENT } from "../../xml/reader.js";
import type { XmlReader } from "../../xml/reader.js";
import type { MessagePart } from "../bindings.js";
import type { Slot, TypeBinding } from "../plan.js";
import { typeNamed, xsiType } from "../read/attributes.js";
import type { Reading } from "../read/reading.js";
import { admits } from "../shape.js";
import {
  describeDangling,
  directoryOf,
  indexOf,
  ownerOf,
  surveyOf,
} from "./id-index.js";
import { fits, knownValuesOf, valueFor } from "./known-values.js";
import type { KnownValue } from "./known-values.js";
import {
  quoteId,
  referenceFields,
  soapReference,
  WCF_NS,
  wcfKey,
} from "./markup.js";
import {
  checkExpansion,
  markReceivedShared,
  NODE_WEIGHT,
  weigh,
} from "./weight.js";

/** The steps of reading an element that has no reference. */
export interface PlainReader {
  actualType(
    reader: XmlReader,
    declared: TypeBinding,
    reading: Reading,
  ): TypeBinding;
  readAs(
    reader: XmlReader,
    slot: Slot,
    type: TypeBinding,
    reading: Reading,
    onCreate?: (value: unknown) => void,
  ): unknown;
}

/** Whether a type has an attribute of this local name, or a wildcard that takes it. */
function allowance(
  type: TypeBinding,
  localName: string,
): "declared" | "wildcard" | undefined {
  if (type.kind === "any") return "wildcard";
  if (type.kind !== "complex") return undefined;
  const { attributes, anyAttribute } = type.plan();
  for (const { slot } of attributes)
    if (slot.name.localName === localName) return "declared";
  return anyAttribute && admits(anyAttribute, "") ? "wildcard" : undefined;
}

/** A reference has no content, and no attribute of the schema's beside its `href`. */
function isHollow(reader: XmlReader): boolean {
  for (let i = 0; i < reader.attributeCount; i++) {
    const name = reader.attributeLocalName(i);
    if (reader.attributeNamespace(i) === "" && name !== "href") return false;
  }
  return reader.fork().nextTag() === END_ELEMENT;
}

/** Follows the references of one read. */
export class LiteralReferences {
  readonly #reading: Reading;
  readonly #plain: PlainReader;
  /** How many references are being followed, one within the other. */
  #hops = 0;
  /** The weight of the text that was repeated and of the elements that were read again. */
  #copies = 0;
  /** On a server, what each object that was referred to weighs when spelled out. */
  #weights: Map<unknown, number> | undefined;

  constructor(reading: Reading, plain: PlainReader) {
    this.#reading = reading;
    this.#plain = plain;
  }

  /** Reads an element that may be a reference, or have an id. */
  read(reader: XmlReader, slot: Slot, part: MessagePart): unknown {
    const key = this.#referenceAt(reader, slot, part);
    if (key === undefined)
      return valueFor(this.#readInPlace(reader, slot, part), slot);
    const known = this.#resolve(key, slot, part);
    reader.skipElement();
    if (!known) {
      this.#reading.warn("MISSING_VALUE", describeDangling(key, part));
      return undefined;
    }
    this.#account(known, reader, part);
    return valueFor(known, slot);
  }

  #referenceAt(
    reader: XmlReader,
    slot: Slot,
    part: MessagePart,
  ): string | undefined {
    const wcf = wcfKey(reader, "Ref");
    if (wcf) return reader.fork().nextTag() === END_ELEMENT ? wcf : undefined;
    const key = soapReference(reader);
    if (!key) return undefined;
    const allowed =
      reader.attribute(SOAP12_ENC_NS, "ref") === undefined
        ? allowance(
            typeNamed(xsiType(reader), reader, this.#reading) ?? slot.type,
            "href",
          )
        : undefined;
    if (allowed === "declared" || !isHollow(reader)) return undefined;
    // Under a wildcard an `href` is data, unless it leads to an id that cannot be.
    if (allowed && (knownValuesOf(part).get(key)[0]?.declared ?? true))
      return undefined;
    return key;
  }

  #readInPlace(reader: XmlReader, slot: Slot, part: MessagePart): KnownValue {
    const reading = this.#reading;
    const { actualType, readAs } = this.#plain;
    const wcfId = reader.attribute(WCF_NS, "Id");
    const marked = wcfId ?? reader.attribute(SOAP12_ENC_NS, "id");
    const id = marked ?? reader.attribute("", "id");
    const type = actualType(reader, slot.type, reading);
    const values = knownValuesOf(part);
    const convention = wcfId === undefined ? "#" : "z";
    if (values.fetched && id !== undefined) {
      const key = convention + id;
      const earlier =
        !surveyOf(part).duplicates.has(key) &&
        values.get(key).find((it) => it.type === type && fits(it, slot));
      if (earlier) {
        reader.skipElement();
        return earlier;
      }
    }
    const known: KnownValue = {
      id: id ?? "",
      convention,
      declared: marked === undefined && allowance(type, "id") !== undefined,
      parameter: reading.path[1],
      slot,
      type,
      value: undefined,
      open: true,
    };
    if (id !== undefined) values.add(known);
    const onCreate = id === undefined ? undefined : values.onCreate;
    known.value = readAs(reader, slot, type, reading, onCreate);
    known.open = false;
    return known;
  }

  #resolve(key: string, slot: Slot, from: MessagePart): KnownValue | undefined {
    const reading = this.#reading;
    // WCF numbers each parameter's objects afresh, and refers only backwards.
    const own = knownValuesOf(from).get(key);
    const last = own.at(-1);
    if (
      last?.convention === "z" &&
      last.parameter === reading.path[1] &&
      (own.length === 1 || own.at(-2)!.parameter !== last.parameter) &&
      fits(last, slot)
    )
      return last;

    const part = ownerOf(key, from, reading);
    if (!part) return undefined;
    const values = knownValuesOf(part);
    const found = values.get(key).find((it) => fits(it, slot));
    if (found) return found;
    const [first] = values.get(key);
    if (first) this.#checkOtherType(key, first.type, slot.type);
    return this.#fetch(key, slot, part);
  }

  #checkOtherType(key: string, found: TypeBinding, wanted: TypeBinding): void {
    if (found === wanted || found.kind === "any" || wanted.kind === "any")
      return;
    const flaw = `refers to ${quoteId(key)}, whose type is ${found.key} and not ${wanted.key}`;
    if (found.kind !== wanted.kind) throw this.#reading.error(flaw);
    // PHP shares one object between places of different types.
    if (found.kind === "complex")
      this.#reading.warn("UNKNOWN_TYPE", `${flaw}; it is read as the latter`);
  }

  /** Reads a target that comes later, was skipped, or was read as another type. */
  #fetch(key: string, slot: Slot, part: MessagePart): KnownValue {
    const reading = this.#reading;
    const { limits, path, part: current } = reading;
    if (++this.#hops + path.length > limits.maxDepth)
      throw limitExceeded("The depth of references", limits, "maxDepth");
    const target = indexOf(part).targets.get(key)!;
    this.#copy(target.weight, part);
    knownValuesOf(part).fetched = true;
    reading.part = part;
    const known = this.#readInPlace(target.reader.fork(), slot, part);
    reading.part = current;
    this.#hops--;
    return known;
  }

  #copy(weight: number, part: MessagePart): void {
    const original = (): number => directoryOf(part).weight;
    checkExpansion((this.#copies += weight), original, this.#reading);
  }

  /** Keeps a reference from standing for more than its message could have held. */
  #account(known: KnownValue, reader: XmlReader, part: MessagePart): void {
    const reading = this.#reading;
    const { type, value } = known;
    // A writer can tell that an object is repeated, but not that a text is.
    if (type.kind === "simple") this.#copy(weigh(value), part);
    else markReceivedShared(value);
    if (reading.options.side === "client") return;

    // An implementation expects a tree, unless its contract speaks of references.
    const weights = (this.#weights ??= new Map<unknown, number>());
    if (referenceFields(type)) return void weights.set(value, 0);
    if (known.open)
      throw reading.error(
        `refers to an object that contains it, but ${type.key} does not declare z:Id and z:Ref`,
      );
    const weight = weights.get(value) ?? weigh(value, (it) => weights.get(it));
    if (typeof value === "object") weights.set(value, weight);
    reading.charge(reader, Math.floor(weight / NODE_WEIGHT));
    if (type.kind !== "simple") this.#copy(weight, part);
  }
}
