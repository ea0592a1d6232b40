// Turns what a reader passes back into XML text, with the sender's prefixes.
// Unlike a writer it refuses nothing, and it stops growing at a bound.
import { END_DOCUMENT, START_ELEMENT, TEXT } from "./reader.js";
import type { XmlReader } from "./reader.js";

const entities: Readonly<Record<string, string>> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
};

const prefixed = (prefix: string, name: string): string =>
  prefix ? `${prefix}:${name}` : name;

class Markup {
  text = "";
  readonly #room: number;
  /** Whether a default namespace from outside is declared, as outer prefixes always are. */
  readonly #declaresDefault: boolean;
  readonly #open: { name: string; prefixes: string[] }[] = [];
  /** How many of the open elements declare each prefix. */
  readonly #declared = new Map<string, number>();
  #justStarted = false;

  constructor(room: number, declaresDefault: boolean) {
    this.#room = room;
    this.#declaresDefault = declaresDefault;
  }

  get full(): boolean {
    return this.text.length > this.#room;
  }

  characters(text: string, special: RegExp = /[&<>\r]/g): void {
    if (this.full) return;
    this.#justStarted = false;
    this.text += text
      .slice(0, this.#room + 1)
      .replace(special, (it) => entities[it] ?? `&#${it.charCodeAt(0)};`);
  }

  /** Adds what the reader stands on. */
  add(reader: XmlReader): void {
    if (this.full) return;
    if (reader.event === TEXT) return this.characters(reader.text);
    if (reader.event === START_ELEMENT) return this.#start(reader);
    const { name, prefixes } = this.#open.pop()!;
    for (const it of prefixes)
      this.#declared.set(it, this.#declared.get(it)! - 1);
    this.text += this.#justStarted ? "/>" : `</${name}>`;
    this.#justStarted = false;
  }

  /** Ends the last start tag, once its element turns out to have content. */
  beforeContent(): void {
    if (this.#justStarted) this.text += ">";
    this.#justStarted = false;
  }

  #attribute(name: string, value: string): void {
    if (this.full) return;
    this.text += ` ${name}="`;
    this.characters(value, /[&<"\t\n\r]/g);
    this.text += '"';
  }

  #start(reader: XmlReader): void {
    const name = prefixed(reader.prefix, reader.localName);
    const prefixes: string[] = [];
    this.#open.push({ name, prefixes });
    this.text += `<${name}`;
    const declare = (prefix: string, namespace: string): void => {
      prefixes.push(prefix);
      this.#declared.set(prefix, (this.#declared.get(prefix) ?? 0) + 1);
      this.#attribute(prefix ? `xmlns:${prefix}` : "xmlns", namespace);
    };
    const use = (prefix: string, namespace: string | undefined): void => {
      if (namespace && prefix !== "xml" && !this.#declared.get(prefix))
        declare(prefix, namespace);
    };
    for (const own of Object.entries(reader.declaredNamespaces() ?? {}))
      declare(...own);
    if (reader.prefix || this.#declaresDefault)
      use(reader.prefix, reader.namespace);
    for (let i = 0; i < reader.attributeCount; i++) {
      const prefix = reader.attributePrefix(i);
      const value = reader.attributeValue(i);
      use(prefix, reader.attributeNamespace(i));
      // A value may be a QName, as that of `xsi:type` is.
      const inValue = /^([\w.-]+):[\w.-]+$/.exec(value)?.[1];
      if (inValue) use(inValue, reader.resolvePrefix(inValue));
      this.#attribute(prefixed(prefix, reader.attributeLocalName(i)), value);
    }
    this.#justStarted = true;
  }
}

/** Adds events, from the current one until the reader has closed the element at `depth`. */
function copy(reader: XmlReader, markup: Markup, depth: number): void {
  for (
    ;
    reader.depth >= depth && reader.event !== END_DOCUMENT;
    reader.next()
  ) {
    if (reader.event === TEXT || reader.event === START_ELEMENT)
      markup.beforeContent();
    markup.add(reader);
  }
}

/**
 * Moves from an element's start to its end, and gives its XML. A result that is
 * longer than `room` is incomplete.
 */
export function elementMarkup(reader: XmlReader, room: number): string {
  const markup = new Markup(room, true);
  copy(reader, markup, reader.depth);
  markup.add(reader);
  return markup.text;
}

/**
 * Moves from where `readText` met a child to the parent's end, and gives the
 * parent's content. A result that is longer than `room` is incomplete.
 */
export function innerMarkup(reader: XmlReader, room: number): string {
  const markup = new Markup(room, false);
  markup.characters(reader.text);
  copy(reader, markup, reader.depth - 1);
  return markup.text;
}

/** The XML of a document, from a reader before its root and as far as it can be read. */
export function documentMarkup(reader: XmlReader, room: number): string {
  const markup = new Markup(room, true);
  try {
    reader.nextTag();
    copy(reader, markup, 1);
    markup.add(reader);
  } catch {
    // The text before a flaw is still of use.
  }
  return markup.text;
}
