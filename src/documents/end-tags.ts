// xmldom builds one large regular expression anew for every end tag, which is
// a fifth of its time. This module has it built once for a document.
import { createRequire } from "node:module";

type Build = (...parts: unknown[]) => RegExp;

function loadGrammar(): { reg?: Build } {
  try {
    return createRequire(import.meta.url)(
      "@xmldom/xmldom/lib/grammar.js",
    ) as object;
  } catch {
    // Another version may have no such module, and then parses at its own speed.
    return {};
  }
}

const grammar = loadGrammar();

/** Runs a synchronous parse. Other users of xmldom never see the change. */
export function withOneEndTagPattern<T>(parse: () => T): T {
  const { reg } = grammar;
  if (!reg) return parse();
  let last: { parts: unknown[]; pattern: RegExp } | undefined;
  const remembering: Build = (...parts) => {
    if (
      last?.parts.length !== parts.length ||
      last.parts.some((it, index) => it !== parts[index])
    )
      last = { parts, pattern: reg.apply(grammar, parts) };
    return last.pattern;
  };
  Reflect.set(grammar, "reg", remembering);
  try {
    return parse();
  } finally {
    Reflect.set(grammar, "reg", reg);
  }
}
