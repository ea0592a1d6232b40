// The first pass: which element of which document defines each global name.
import type { Element } from "@xmldom/xmldom";
import type { Diagnostics } from "../documents/diagnostics.js";
import type { DocumentSet, Reference } from "../documents/document-set.js";
import {
  attributeNode,
  childElements,
  locate,
  token,
} from "../documents/dom.js";
import { sameDefinition } from "../documents/same-definition.js";
import { formatName } from "../runtime/xml/names.js";
import type { QName } from "../runtime/xml/names.js";
import { currentNamespace, isSchema, isXsd } from "./namespaces.js";
import { checkSpelling, locationAttribute } from "./spelling.js";
import { schemaChildren } from "./syntax.js";

/** XSD's symbol spaces, worded for messages. */
export type Kind =
  "type" | "element" | "attribute" | "group" | "attribute group";

const KINDS = new Map<string | null, Kind>([
  ["simpleType", "type"],
  ["complexType", "type"],
  ["element", "element"],
  ["attribute", "attribute"],
  ["group", "group"],
  ["attributeGroup", "attribute group"],
]);
const DEFINITIONS = [...KINDS.keys()] as string[];
const COMPOSITION = ["import", "include", "redefine", "override"];

/** One schema element, read for one target namespace. */
export interface Scope {
  readonly root: Element;
  readonly targetNamespace: string;
  /** It has no target namespace of its own, and took its includer's. */
  readonly chameleon: boolean;
}

export interface Definition {
  readonly kind: Kind;
  readonly name: QName;
  readonly node: Element;
  readonly scope: Scope;
  /** What it redefines. */
  readonly previous?: Definition | undefined;
}

export type Links = Pick<DocumentSet, "targets" | "failed">;

/** The reference that an `xs:import`, `xs:include` or the like makes. */
export function schemaReference(element: Element): Reference[] {
  if (!isXsd(element) || !COMPOSITION.includes(element.localName!)) return [];
  const attribute = locationAttribute(element);
  const node = attributeNode(element, attribute);
  const location = token(element, attribute);
  return [{ element, node, location, namespace: token(element, "namespace") }];
}

export function schemaReferences(schema: Element): Reference[] {
  return childElements(schema).flatMap(schemaReference);
}

export class Definitions {
  /** Namespaces of which a document could not be loaded. */
  readonly incomplete = new Set<string>();
  readonly roots = new Map<Element, Set<string>>();
  readonly #byName = new Map<string, Definition>();
  readonly #byLocalName = new Map<string, QName[]>();
  readonly #links: Links;
  readonly #diagnostics: Diagnostics;

  constructor(links: Links, diagnostics: Diagnostics) {
    this.#links = links;
    this.#diagnostics = diagnostics;
  }

  get(kind: Kind, name: QName): Definition | undefined {
    return this.#byName.get(`${kind} ${formatName(name)}`);
  }

  /** The names of this kind and local name, in any namespace. */
  named(kind: Kind, localName: string): readonly QName[] {
    return this.#byLocalName.get(`${kind} ${localName}`) ?? [];
  }

  all(): Definition[] {
    return [...this.#byName.values()];
  }

  /** Adds a schema and all that it reaches. One with no namespace takes `adopted`. */
  addSchema(root: Element, adopted = ""): void {
    const own = token(root, "targetNamespace");
    const targetNamespace = currentNamespace(own ?? adopted);
    const read = this.roots.get(root) ?? new Set();
    if (read.has(targetNamespace)) return;
    this.roots.set(root, read.add(targetNamespace));
    const scope = { root, targetNamespace, chameleon: !own && adopted !== "" };
    checkSpelling(root, this.#diagnostics);
    const allowed = [...DEFINITIONS, ...COMPOSITION];
    for (const node of schemaChildren(root, allowed, this.#diagnostics)) {
      if (KINDS.has(node.localName)) this.#define(node, scope);
      else if (node.localName === "import") this.addImport(node);
      else this.#include(node, scope);
    }
  }

  /** Follows an `xs:import` or a `wsdl:import`, if it leads to a schema. */
  addImport(node: Element): void {
    const namespace = token(node, "namespace") ?? "";
    const schema = this.#target(node, namespace);
    if (!schema) return;
    // wsdl:import must name a namespace, even for a schema that has none.
    const adopts =
      isXsd(node) && namespace && !token(schema, "targetNamespace");
    if (adopts) {
      this.#diagnostics.report(
        "NAMESPACE_MISMATCH",
        `The imported schema has no target namespace, so it takes ${namespace}.`,
        locate(node),
      );
    }
    this.addSchema(schema, adopts ? namespace : "");
  }

  #target(node: Element, namespace: string): Element | undefined {
    if (this.#links.failed.has(node)) this.incomplete.add(namespace);
    const root = this.#links.targets.get(node)?.root;
    return root && isSchema(root) ? root : undefined;
  }

  #include(node: Element, scope: Scope): void {
    const schema = this.#target(node, scope.targetNamespace);
    const other = schema && token(schema, "targetNamespace");
    if (other && currentNamespace(other) !== scope.targetNamespace) {
      this.#diagnostics.report(
        "NAMESPACE_MISMATCH",
        `The included schema is for another namespace, ${other}, so it is imported instead.`,
        locate(node),
      );
    }
    if (schema) this.addSchema(schema, scope.targetNamespace);
    for (const child of schemaChildren(node, DEFINITIONS, this.#diagnostics)) {
      this.#define(child, scope, node.localName);
    }
  }

  #define(node: Element, scope: Scope, within?: string | null): void {
    const kind = KINDS.get(node.localName)!;
    const localName = token(node, "name");
    if (!localName) {
      const message = `A global <${node.tagName}> has no name, and is ignored.`;
      return this.#diagnostics.report(
        "INCOMPLETE_DEFINITION",
        message,
        locate(node),
      );
    }
    const name = { namespace: scope.targetNamespace, localName };
    const known = this.get(kind, name);
    if (known && !within) return this.#duplicate(known, node);
    // A second copy of a schema must not apply its redefinitions again.
    if (
      known?.previous &&
      known.node !== node &&
      sameDefinition(known.node, node)
    )
      return;
    const previous = within === "redefine" ? known : undefined;
    const definition = { kind, name, node, scope, previous };
    this.#byName.set(`${kind} ${formatName(name)}`, definition);
    if (known) return;
    const names = this.#byLocalName.get(`${kind} ${localName}`);
    if (names) names.push(name);
    else this.#byLocalName.set(`${kind} ${localName}`, [name]);
  }

  #duplicate(known: Definition, node: Element): void {
    for (let it: Definition | undefined = known; it; it = it.previous)
      if (sameDefinition(it.node, node)) return;
    const { file, line } = locate(known.node);
    this.#diagnostics.report(
      "DUPLICATE_DEFINITION",
      `The ${known.kind} ${formatName(known.name)} is defined again, differently; the one at ${file}:${line} is used.`,
      locate(node),
    );
  }
}
