// The global names that a document defines and uses, read before any model exists.
import type { Element } from "@xmldom/xmldom";
import type { GlobalNames } from "../documents/document-set.js";
import { childElements, readName, token } from "../documents/dom.js";
import { isSchema } from "../xsd/namespaces.js";

/** The symbol space that an attribute refers to. That of `ref` is its element's name. */
const SPACES: ReadonlyMap<string, string> = new Map([
  ["type", "type"],
  ["base", "type"],
  ["itemType", "type"],
  ["memberTypes", "type"],
  ["arrayType", "type"],
  ["substitutionGroup", "element"],
  ["element", "element"],
  ["message", "message"],
  ["binding", "binding"],
]);

/** A schema with no target namespace has `inherited`, that of the schema that includes it. */
export function globalNames(root: Element, inherited: string): GlobalNames {
  const defined: GlobalNames["defined"][number][] = [];
  const used: string[] = [];
  const read = (parent: Element, namespace: string): void => {
    for (const element of childElements(parent)) {
      const kind = element.localName ?? "";
      const name = token(element, "name");
      if (isSchema(element))
        read(element, token(element, "targetNamespace") ?? "");
      else if (/^(types|redefine|override)$/.test(kind))
        read(element, namespace);
      else if (name) {
        const space = kind.replace(/^(simple|complex)Type$/, "type");
        defined.push({
          key: keyOf(space, namespace, name),
          namespace,
          element,
        });
      }
    }
  };
  const own = token(root, "targetNamespace");
  read(root, own ?? inherited);

  for (const element of Array.from(root.getElementsByTagName("*"))) {
    for (const { localName, value } of Array.from(element.attributes)) {
      const space = spaceOf(element.localName ?? "", localName ?? "");
      if (!space) continue;
      for (const text of value.replace(/\[.*/, "").match(/\S+/g) ?? []) {
        const name = readName(text, element);
        const namespace = name.namespace || (own ? "" : inherited);
        used.push(keyOf(space, namespace, name.localName));
      }
    }
  }
  return { defined, used };
}

function spaceOf(element: string, attribute: string): string | undefined {
  if (attribute === "ref") return element;
  if (element === "binding" && attribute === "type") return "portType";
  return SPACES.get(attribute);
}

function keyOf(space: string, namespace: string, name: string): string {
  return `${space} {${namespace}}${name}`;
}
