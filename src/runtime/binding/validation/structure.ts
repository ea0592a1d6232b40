// The second pass of `validate: true`. Reading and writing check each value by
// itself, and this checks what only the XML as a whole shows.
import { WebServiceError } from "../../core/errors.js";
import type { XmlElement } from "../../xml/element.js";
import { formatName } from "../../xml/names.js";
import type { QName } from "../../xml/names.js";
import { START_ELEMENT, TEXT } from "../../xml/reader.js";
import type { XmlReader } from "../../xml/reader.js";
import { XmlTreeReader } from "../../xml/tree-reader.js";
import type { BodyBinding, ElementBinding } from "../bindings.js";
import type { ReadOptions, WriteOptions } from "../context.js";
import { derivationOf } from "../derivation.js";
import type { WildcardDescriptor } from "../descriptors.js";
import type {
  ComplexBinding,
  ComplexPlan,
  Shape,
  Slot,
  TypeBinding,
} from "../plan.js";
import { isNil, typeNamed, xsiType } from "../read/attributes.js";
import { Reading } from "../read/reading.js";
import { readAs, readLiteral } from "../read/value.js";
import type { Root } from "../root.js";
import { isReference } from "../shared/markup.js";
import { quote } from "../simple/describe.js";
import {
  advance,
  describeNext,
  leafOf,
  mayEnd,
  pathOf,
  START,
  takes,
} from "./content-model.js";
import type { Leaf, State } from "./content-model.js";
import { Recorder } from "./recorder.js";
import type { Item, ValidationSupport } from "./support.js";

interface Pass {
  readonly reader: XmlReader;
  readonly reading: Reading;
  readonly support: ValidationSupport;
}

/** Adds the second pass to a binding's `read` and `write`. */
export function withStructureCheck<T extends BodyBinding>(
  binding: T,
  root: Root,
): T {
  const write: ElementBinding["write"] = binding.write;
  const checked: Pick<ElementBinding, "read" | "write"> = {
    read(reader, options, part) {
      if (!options.validate) return binding.read(reader, options, part);
      const start = reader.fork();
      const value = binding.read(reader, options, part);
      checkStructure(start, root, options);
      return value;
    },
    write(writer, value, options, decorate) {
      // A request that may depart from the schema cannot be held to it as a whole.
      if (!options.validate || options.unchecked?.length)
        return write(writer, value, options, decorate);
      const recorder = new Recorder(writer);
      write(recorder, value, options, decorate);
      checkWritten(recorder.elements, root, options);
    },
  };
  return { ...binding, ...checked };
}

/** From the start of a root's first element. */
function checkStructure(
  reader: XmlReader,
  root: Root,
  options: ReadOptions,
): void {
  const { support, slot, bare } = root;
  // The first pass has reported all that is worth a notice.
  const reading = new Reading({ ...options, onWarning() {} }, root.types, {
    value: readLiteral,
    support,
    encodedArray: root.encoding?.readArray,
    encoded: false,
  });
  reading.path.push(root.label);
  const pass = { reader, reading, support };
  if (reader.event !== START_ELEMENT) return;
  if (!bare && !root.rpc) return checkElement(pass, slot, undefined);
  if (!bare) reader.nextTag();
  const { members } = bare ?? (slot.type as ComplexBinding).plan().shape;
  for (; reader.event === START_ELEMENT; reader.nextTag()) {
    const part = (members as Leaf[]).find((it) => takes(it, reader));
    if (part) checkLeaf(pass, part, [part.key], undefined);
    else reader.skipElement();
  }
}

function checkWritten(
  elements: readonly XmlElement[],
  root: Root,
  { validate, limits }: WriteOptions,
): void {
  const reader = new XmlTreeReader(elements);
  reader.next();
  try {
    checkStructure(reader, root, {
      validate,
      limits,
      side: "client",
      onWarning() {},
    });
  } catch (error) {
    if (!(error instanceof WebServiceError) || error.code !== "INVALID_MESSAGE")
      throw error;
    throw new WebServiceError("INVALID_VALUE", error.message, {
      path: error.path,
    });
  }
}

/** From an element's start to its end. Without a slot it is only noted for identity constraints. */
function checkElement(
  pass: Pass,
  slot: Slot | undefined,
  parent: Item | undefined,
): void {
  const { reader, reading, support } = pass;
  // What a reference stands for is checked where it is spelled out.
  if (slot && isReference(reader, slot.type)) return reader.skipElement();
  const type = slot && checkType(pass, slot);
  const constraints = slot?.declaration.identities;
  const item =
    parent || constraints
      ? support.identities?.note(reader, slot, type)
      : undefined;
  if (item) parent?.children.push(item);
  const plan = type?.kind === "complex" ? type.plan() : undefined;
  if (isNil(reader)) reader.skipElement();
  else if (plan && !plan.value) checkContent(pass, plan, item);
  else if (type?.kind === "any")
    while (nextChild(reader)) checkOpen(pass, "lax", [reader.localName], item);
  else if (item) while (nextChild(reader)) checkElement(pass, undefined, item);
  else reader.skipElement();
  if (item && constraints)
    support.identities!.check(item, constraints, reading);
}

function nextChild(reader: XmlReader): boolean {
  while (reader.nextTag() === TEXT);
  return reader.event === START_ELEMENT;
}

/** The element's type, or `undefined` if the tables may have left it out. */
function checkType(
  { reader, reading }: Pass,
  slot: Slot,
): TypeBinding | undefined {
  const { type: declared } = slot;
  const text = xsiType(reader);
  if (text === undefined || declared.kind === "array") return declared;
  const { types } = reading;
  const type = typeNamed(text, reader, reading);
  if (!type && (declared.kind === "any" || types.schema.partial))
    return undefined;
  const steps = type && derivationOf(types, type.key, declared.key);
  if (!steps)
    throw reading.error(
      `has the type ${quote(text)}, which is not known to derive from ${declared.key}`,
    );
  const blocked = slot.declaration.block?.find((way) => steps.includes(way));
  if (blocked)
    throw reading.error(
      `has the type ${type.key}, but the contract blocks ${blocked} of ${declared.key} here`,
    );
  // The first pass read it as the declared type. An attachment cannot be read twice.
  if (
    declared.kind === "simple" &&
    type !== declared &&
    declared.simple.builtin !== "base64Binary"
  )
    readAs(reader.fork(), { ...slot, type }, type, reading);
  return type;
}

function checkContent(
  pass: Pass,
  { shape, unordered }: ComplexPlan,
  item: Item | undefined,
): void {
  const { reader, reading } = pass;
  let states = START;
  const seen: (readonly [QName, Leaf])[] = [];
  while (nextChild(reader)) {
    if (unordered) {
      const { namespace, localName } = reader;
      const leaf = shape.named
        .get(localName)
        ?.find((it) => it.kind === "element" && takes(it, reader)) as
        Leaf | undefined;
      if (!leaf) reader.skipElement();
      else {
        seen.push([{ namespace, localName }, leaf]);
        checkLeaf(pass, leaf, [leaf.key], item);
      }
    } else {
      states = step(shape, states, reader, reading);
      const state =
        states.find((it) => leafOf(it).kind === "element") ?? states[0]!;
      checkLeaf(pass, leafOf(state), pathOf(state), item);
    }
  }
  // Wildcards and groups beside xs:all are not XML Schema 1.0, and have no order to check.
  if (unordered && shape.members.some(({ kind }) => kind !== "element")) return;
  for (const [name] of seen.sort((a, b) => a[1].first - b[1].first))
    states = step(shape, states, name, reading);
  if (!states.some((state) => mayEnd(shape, state)))
    throw reading.error(
      `ends too early; expected ${describeNext(shape, states)}`,
    );
}

function step(
  shape: Shape,
  states: readonly State[],
  name: QName,
  reading: Reading,
): State[] {
  const next = advance(shape, states, name);
  if (next.length > 0) return next;
  throw reading.error(
    `has the element ${formatName(name)} out of order or once too often; expected ${describeNext(shape, states)}`,
  );
}

function checkLeaf(
  pass: Pass,
  leaf: Leaf,
  steps: (string | number)[],
  parent: Item | undefined,
): void {
  if (leaf.kind === "any")
    return checkOpen(
      pass,
      (leaf.particle as WildcardDescriptor).process,
      steps,
      parent,
    );
  const { path } = pass.reading;
  path.push(...steps);
  checkElement(pass, leaf.slot, parent);
  path.length -= steps.length;
}

function checkOpen(
  pass: Pass,
  process: WildcardDescriptor["process"],
  steps: (string | number)[],
  parent: Item | undefined,
): void {
  const { reader, reading, support } = pass;
  reading.path.push(...steps);
  checkElement(
    pass,
    process && support.wildcards?.(reader, process, reading),
    parent,
  );
  reading.path.length -= steps.length;
}
