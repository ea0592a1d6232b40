import type { Element } from "@xmldom/xmldom";
import type { Diagnostics } from "./diagnostics.js";
import { isElement, isVisibleText, locate } from "./dom.js";

/**
 * The child elements for which `judge` gives true. A string is why one is
 * ignored, and is reported, as is stray text.
 */
export function judgedChildren(
  parent: Element,
  diagnostics: Diagnostics,
  judge: (child: Element) => boolean | string,
): Element[] {
  const children: Element[] = [];
  for (let node = parent.firstChild; node; node = node.nextSibling) {
    let defect: string | undefined;
    if (isElement(node)) {
      const verdict = judge(node);
      if (verdict === true) children.push(node);
      else if (verdict) defect = `<${node.tagName}> ${verdict}, and`;
    } else if (isVisibleText(node)) {
      defect = `Stray text in <${parent.tagName}>`;
    }
    if (defect)
      diagnostics.report(
        "UNEXPECTED_ELEMENT",
        `${defect} is ignored.`,
        locate(node),
      );
  }
  return children;
}
