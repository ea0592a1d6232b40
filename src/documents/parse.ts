import { DOMParser } from "@xmldom/xmldom";
import type { Document, Element } from "@xmldom/xmldom";
import { XSI_NS } from "../runtime/xml/names.js";
import { fail } from "./diagnostics.js";
import type { Diagnostics, SourceLocation } from "./diagnostics.js";
import { isElement, locate, setOrigin } from "./dom.js";
import { withOneEndTagPattern } from "./end-tags.js";
import { expandEntities } from "./entities.js";
import { FetchError } from "./fetcher.js";
import { LimitError } from "./limits.js";
import type { DocumentLimits } from "./limits.js";
import { offsetAt, positionAt } from "./lines.js";
import { readProlog } from "./prolog.js";
import { fallbackNamespaces, mendPrefixes } from "./undeclared-prefixes.js";

const UNDECLARED = "a prefix in this tag is not declared";

/** Faults after which xmldom reads on without losing anything. */
const HARMLESS: readonly (readonly [RegExp, string])[] = [
  [/^Extra content at the end/, "Text after the root element is ignored."],
  [/^attribute space is required/, "A blank is missing between attributes."],
];

/**
 * Text → the root element, whose nodes `locate` can place. What is not XML
 * at all is a `FetchError`: the wrong thing was fetched.
 */
export function parseDocument(
  text: string,
  file: string,
  limits: DocumentLimits,
  diagnostics: Diagnostics,
): Element {
  const source = { text };
  const at = (offset: number): SourceLocation => ({
    file,
    ...positionAt(source, offset),
    source,
  });
  if (text.trim() === "") throw new FetchError("it is empty");
  const prolog = readProlog(withoutPadding(text));
  if (looksLikeHtml(text, prolog.text)) throw new FetchError(htmlPage(text));
  if (!text.includes("<") || /^\s*[{[]/.test(text)) {
    const start = JSON.stringify(text.trimStart().slice(0, 60));
    throw new FetchError(`it is not XML: it starts with ${start}`);
  }
  const xml = expandEntities(prolog, limits, diagnostics, at);

  let fault: { message: string; location: SourceLocation } | undefined;
  const parserWith = (fallbacks: Record<string, string>): DOMParser =>
    new DOMParser({
      // Editors add xsi:schemaLocation, which is not read, without declaring it.
      xmlns: { ...fallbacks, xsi: XSI_NS },
      // xmldom's default also takes XML 1.1's line ends, which are text here.
      normalizeLineEndings: (input) => input.replace(/\r\n?/g, "\n"),
      onError(_level, message, { locator }: { locator: Locator }) {
        if (message.startsWith("Unicode replacement character")) return;
        const { lineNumber, columnNumber = 1 } = locator;
        const last = offsetAt(source, lineNumber, columnNumber);
        const [offset, reason] = explain(message, text, last);
        const harmless = HARMLESS.find(([pattern]) => pattern.test(message));
        if (harmless)
          return diagnostics.report("MALFORMED_XML", harmless[1], at(offset));
        fault ??= { message: reason, location: at(offset) };
        throw new Error(message);
      },
    });
  let document: Document;
  let lacksPrefix = false;
  try {
    try {
      document = withOneEndTagPattern(() =>
        parserWith({}).parseFromString(xml, "text/xml"),
      );
    } catch (error) {
      lacksPrefix = fault?.message === UNDECLARED;
      if (!lacksPrefix) throw error;
      fault = undefined;
      const parser = parserWith(fallbackNamespaces(xml));
      document = parser.parseFromString(xml, "text/xml");
    }
  } catch (cause) {
    fail(
      "MALFORMED_XML",
      `The XML is not well-formed: ${fault?.message ?? String(cause)}.`,
      {
        location: fault?.location ?? { file },
        hint: "Download the document again, as its source and not as a browser shows it, or mend this place.",
        cause,
      },
    );
  }
  setOrigin(document, { file, source });
  const root = document.documentElement!;
  checkDepth(root, limits);
  if (lacksPrefix) mendPrefixes(root, diagnostics);
  return root;
}

/** Some tools fill a file up with zeros, or end it with DOS's end-of-file mark. */
function withoutPadding(text: string): string {
  let end = text.length;
  while (end > 0 && text.charCodeAt(end - 1) <= 0x20) end--;
  return text.slice(0, end);
}

interface Locator {
  readonly lineNumber: number;
  readonly columnNumber?: number;
}

/** xmldom's locator stops at the last start tag or text, before some faults. */
function explain(
  message: string,
  text: string,
  last: number,
): [offset: number, reason: string] {
  const end = text.trimEnd().length;
  const mismatch = /tag mismatch: "(.*)" != "([^"]*)"/.exec(message);
  if (mismatch) {
    const [, open, close] = mismatch;
    const offset = Math.max(text.indexOf(`</${close}>`, last), last);
    return [offset, `</${close}> does not close <${open}>`];
  }
  if (message.startsWith("unclosed xml tag")) {
    const open = message.split(" ").at(-1);
    return [end, `the document ends before <${open}> is closed`];
  }
  if (message.startsWith("Extra content")) {
    const tail = text.slice(text.lastIndexOf(">") + 1);
    return [text.length - tail.trimStart().length, message];
  }
  if (/NamespaceError.*prefix/.test(message)) {
    return [last, UNDECLARED];
  }
  if (message.startsWith("Unexpected content outside root")) {
    return [last, "there is text outside the root element"];
  }
  const reason = message.replace(/^element parse error: (Error: )?/, "");
  return [last, reason.slice(0, 200)];
}

function looksLikeHtml(text: string, body: string): boolean {
  return (
    /^\s*<(!doctype\s+html|html|head|body|title|meta|script|h1|div|br|p)[\s/>]/i.test(
      body,
    ) || /^\s*<!doctype\s+html/i.test(text)
  );
}

function htmlPage(text: string): string {
  const title = /<title[^>]{0,80}>([^<]{1,120})/i.exec(text)?.[1]?.trim();
  return `it is an HTML page${title ? ` (${JSON.stringify(title)})` : ""}`;
}

function checkDepth(root: Element, limits: DocumentLimits): void {
  let level = [root];
  for (let depth = 1; level[0]; depth++) {
    if (depth > limits.maxDepth) {
      const what = "The nesting depth";
      throw new LimitError(what, limits, "maxDepth", locate(level[0]));
    }
    const next: Element[] = [];
    for (const parent of level)
      for (let node = parent.firstChild; node; node = node.nextSibling)
        if (isElement(node)) next.push(node);
    level = next;
  }
}
