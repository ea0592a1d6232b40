// XML's white space is four characters; String.prototype.trim takes more.
import { replaceInPieces } from "../../core/long-text.js";
import type { WhiteSpace } from "./simple-type.js";

const uncollapsed = /[\t\n\r]|^ | $| {2}/;

export function collapse(text: string): string {
  return uncollapsed.test(text)
    ? replaceInPieces(text, /[ \t\n\r]+/g, " ")
        .replace(/ {2,}/g, " ")
        .replace(/^ | $/g, "")
    : text;
}

export function normalize(text: string, rule: WhiteSpace): string {
  if (rule === "preserve") return text;
  return rule === "collapse"
    ? collapse(text)
    : replaceInPieces(text, /[\t\n\r]/g, " ");
}
