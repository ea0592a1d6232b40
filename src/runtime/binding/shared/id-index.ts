import { END_DOCUMENT, START_ELEMENT, TEXT } from "../../xml/reader.js";
import type { XmlReader } from "../../xml/reader.js";
import type { MessagePart } from "../bindings.js";
import type { ReadContext } from "../context.js";
import { quoteId, soapId, soapReference, wcfKey } from "./markup.js";
import { NODE_WEIGHT } from "./weight.js";

/** An element with an id. */
export interface Target {
  /** Stands on its start. Only its forks may move. */
  readonly reader: XmlReader;
  weight: number;
}

/** What one pass finds out about a part without keeping its elements. */
export interface Survey {
  readonly references: ReadonlySet<string>;
  readonly ids: ReadonlySet<string>;
  readonly duplicates: ReadonlySet<string>;
  readonly weight: number;
}

interface Index {
  readonly targets: ReadonlyMap<string, Target>;
  readonly duplicates: ReadonlySet<string>;
}

/** What the parts of a message have between them. `null` is an id that two have. */
interface Directory {
  readonly owners: ReadonlyMap<string, MessagePart | null>;
  readonly references: ReadonlySet<string>;
  readonly weight: number;
}

// Each of these takes a pass of its own, so it is made only when it is needed.
const surveys = /* @__PURE__ */ new WeakMap<MessagePart, Survey>();
const indexes = /* @__PURE__ */ new WeakMap<MessagePart, Index>();
const directories = /* @__PURE__ */ new WeakMap<object, Directory>();

/** Shows `visit` each event of a part with the weight before it, and returns the whole weight. */
function scan(
  part: MessagePart,
  visit: (reader: XmlReader, weight: number) => void,
): number {
  const reader = part.open();
  let weight = 0;
  if (reader?.event !== START_ELEMENT) return weight;
  const outside = reader.depth - 1;
  do {
    visit(reader, weight);
    weight += weightOfEvent(reader);
  } while (reader.next() !== END_DOCUMENT && reader.depth >= outside);
  return weight;
}

function weightOfEvent(reader: XmlReader): number {
  if (reader.event === TEXT) return reader.text.length;
  if (reader.event !== START_ELEMENT) return 0;
  let weight = NODE_WEIGHT;
  for (let i = 0; i < reader.attributeCount; i++)
    weight += reader.attributeValue(i).length;
  return weight;
}

function hasAttributes(reader: XmlReader): boolean {
  return reader.event === START_ELEMENT && reader.attributeCount > 0;
}

export function surveyOf(part: MessagePart): Survey {
  let survey = surveys.get(part);
  if (survey) return survey;
  const references = new Set<string>();
  const ids = new Set<string>();
  const duplicates = new Set<string>();
  const weight = scan(part, (reader) => {
    if (!hasAttributes(reader)) return;
    const reference = soapReference(reader);
    if (reference) references.add(reference);
    for (const key of [soapId(reader), wcfKey(reader, "Id")])
      if (key) (ids.has(key) ? duplicates : ids).add(key);
  });
  surveys.set(part, (survey = { references, ids, duplicates, weight }));
  return survey;
}

export function indexOf(part: MessagePart): Index {
  let index = indexes.get(part);
  if (index) return index;
  const targets = new Map<string, Target>();
  const duplicates = new Set<string>();
  const open: Target[] = [];
  scan(part, (reader, weight) => {
    const last = open.at(-1);
    if (last && reader.depth < last.reader.depth) open.pop()!.weight += weight;
    if (!hasAttributes(reader)) return;
    const keys = [soapId(reader), wcfKey(reader, "Id")];
    if (!keys[0] && !keys[1]) return;
    reader.spend?.("maxTreeNodes", 2 + (reader.depth >> 4));
    // The weight at the element's end is added to this.
    const target = { reader: reader.fork(), weight: -weight };
    open.push(target);
    for (const key of keys) {
      if (key && targets.has(key)) duplicates.add(key);
      else if (key) targets.set(key, target);
    }
  });
  indexes.set(part, (index = { targets, duplicates }));
  return index;
}

/** Covers `parts`, which by default are all that `part` may refer to. */
export function directoryOf(
  part: MessagePart,
  parts: readonly MessagePart[] | undefined = part.reachable?.(),
): Directory {
  let directory = directories.get(parts ?? part);
  if (directory) return directory;
  const owners = new Map<string, MessagePart | null>();
  const references = new Set<string>();
  let weight = 0;
  for (const each of parts ?? [part]) {
    const survey = surveyOf(each);
    for (const key of survey.ids)
      owners.set(key, owners.has(key) ? null : each);
    for (const key of survey.references) references.add(key);
    weight += survey.weight;
  }
  directories.set(parts ?? part, (directory = { owners, references, weight }));
  return directory;
}

export function duplicateId(key: string, context: ReadContext): Error {
  return context.error(`two elements have the id ${quoteId(key)}`);
}

/** The part with the one element that a reference in `from` means. Its own ids come first. */
export function ownerOf(
  key: string,
  from: MessagePart,
  context: ReadContext,
): MessagePart | undefined {
  let owner: MessagePart | null | undefined = surveyOf(from).ids.has(key)
    ? from
    : undefined;
  // WCF numbers the Header's values and the Body's apart, so siblings come next.
  if (!owner && from.siblings)
    owner = directoryOf(from, from.siblings()).owners.get(key);
  if (owner === undefined) owner = directoryOf(from).owners.get(key);
  if (owner === null || (owner && surveyOf(owner).duplicates.has(key)))
    throw duplicateId(key, context);
  return owner;
}

/** Says why a reference leads nowhere. */
export function describeDangling(key: string, from: MessagePart): string {
  const which = from.signedOnly?.() ? "signed element" : "element";
  return `refers to ${quoteId(key)}, but no ${which} has that id`;
}

/** Whether something in the message refers to the current element's `id`. */
export function isReferredTo(
  reader: XmlReader,
  part: MessagePart | undefined,
): boolean {
  const key = soapId(reader);
  return !!key && !!part && directoryOf(part).references.has(key);
}
