// Identity constraints, whose XPaths are the small subset that XML Schema allows.
import type { Element } from "@xmldom/xmldom";
import { childElements, readName, token } from "../documents/dom.js";
import type {
  IdentityDescriptor,
  IdentityPath,
} from "../runtime/binding/descriptors.js";
import { formatName } from "../runtime/xml/names.js";
import { isNCName } from "../runtime/xml/qname.js";
import { isXsd } from "./namespaces.js";

const KINDS = ["unique", "key", "keyref"] as const;

/** Those of an `xs:element`. One with an XPath outside the subset is left out, and so are the keyrefs to it. */
export function readIdentities(element: Element): IdentityDescriptor[] {
  const unreadable = new Set<string | undefined>();
  const constraints = childElements(element).flatMap((node) => {
    const kind = KINDS.find((it) => it === node.localName);
    if (!kind || !isXsd(node)) return [];
    const name = token(node, "name") ?? "";
    const pathsOf = (part: string) =>
      childElements(node)
        .filter(({ localName }) => localName === part)
        .map(readPaths);
    const [selector] = pathsOf("selector");
    const fields = pathsOf("field");
    const refer = readName(token(node, "refer") ?? "", node).localName;
    if (
      !selector ||
      fields.length === 0 ||
      !fields.every((it) => it !== undefined) ||
      (kind === "keyref" && !refer)
    ) {
      unreadable.add(name);
      return [];
    }
    return {
      kind,
      name,
      selector,
      fields,
      ...(kind === "keyref" && { refer }),
    };
  });
  return constraints.filter(({ refer }) => !unreadable.has(refer));
}

function readPaths(node: Element): IdentityPath[] | undefined {
  const text = (token(node, "xpath") ?? "").replace(/\s+/g, "");
  const paths = text.split("|").map((path) => {
    const descends = path.startsWith(".//");
    const steps = path
      .slice(descends ? 3 : 0)
      .split("/")
      .filter((step) => step !== ".")
      .map((step) => readStep(step, node));
    return descends ? ["//", ...steps] : steps;
  });
  return paths.flat().includes(undefined) ? undefined : (paths as string[][]);
}

function readStep(step: string, node: Element): string | undefined {
  const axis = /^(?:@|attribute::)/.test(step) ? "@" : "";
  const test = step.replace(/^(?:@|attribute::|child::)/, "");
  const { prefix, namespace, localName } = readName(test, node);
  if (namespace === undefined || (localName !== "*" && !isNCName(localName)))
    return undefined;
  // XPath gives a name with no prefix no namespace, whatever the default is.
  return axis + formatName({ namespace: prefix ? namespace : "", localName });
}
