import type { Element as DomElement } from "@xmldom/xmldom";
import type { Diagnostics } from "../documents/diagnostics.js";
import type { DocumentLimits } from "../documents/limits.js";
import { XSD_NS } from "../runtime/xml/names.js";
import { Builder } from "./builder.js";
import { fillComplexType } from "./complex-types.js";
import type { Element, SchemaSet, Type } from "./components.js";
import { Definitions } from "./definitions.js";
import type { Kind, Links } from "./definitions.js";
import { elementAt, impliedElement, readGlobalElement } from "./elements.js";
import { checkExpansion } from "./expansion.js";
import { isSchema } from "./namespaces.js";
import { choosePrefixes } from "./prefixes.js";
import { Resolver } from "./resolver.js";
import type { Mention } from "./resolver.js";
import { readSimpleType } from "./simple-types.js";
import { isStandardNamespace } from "./standard/index.js";
import { linkSubstitutes } from "./substitution.js";

export interface SchemaSources {
  /** Schema elements, and imports that may lead to schemas. */
  readonly nodes: readonly DomElement[];
  /** Enclosing elements, for the prefixes that they declare. */
  readonly containers: readonly DomElement[];
  readonly links: Links;
  /** Standard namespaces whose definitions are listed, though nothing may refer to them. */
  readonly listed?: readonly string[];
}

export interface Schemas {
  readonly set: SchemaSet;
  /** Resolves a reference from outside the schemas, and reports its defects. */
  lookUp(
    kind: "element" | "type",
    mention: Mention,
  ): { element?: Element; type: Type };
}

export function buildSchemas(
  { nodes, containers, links, listed = [] }: SchemaSources,
  limits: DocumentLimits,
  diagnostics: Diagnostics,
): Schemas {
  const definitions = new Definitions(links, diagnostics);
  for (const node of nodes) {
    if (isSchema(node)) definitions.addSchema(node);
    else definitions.addImport(node);
  }
  const resolver = new Resolver(
    definitions,
    diagnostics,
    listed.includes(XSD_NS),
  );
  const readers = {
    simpleType: readSimpleType,
    fillComplexType,
    globalElement: readGlobalElement,
  };
  const builder = new Builder(resolver, readers, limits, diagnostics);

  const own = definitions
    .all()
    .filter(
      ({ name: { namespace } }) =>
        !isStandardNamespace(namespace) || listed.includes(namespace),
    );
  const ofKind = (kind: Kind): typeof own =>
    own.filter((definition) => definition.kind === kind);
  const types: Type[] = [];
  const elements: Element[] = [];
  for (const { kind, name } of own) {
    if (kind === "type") types.push(builder.finish(builder.type(name)!));
    else if (kind === "element") {
      elements.push(builder.finish(builder.element(name)!));
    }
  }
  linkSubstitutes(builder, ofKind("element"));
  checkExpansion(builder.types, limits);

  return {
    set: {
      types,
      elements,
      type: (name) => builder.finish(builder.type(name)),
      element: (name) => builder.finish(builder.element(name)),
      prefixes: choosePrefixes([...containers, ...definitions.roots.keys()]),
    },
    lookUp: (kind, mention) => builder.finish(lookUp(builder, kind, mention)),
  };
}

/** Hand-written contracts confuse `element=` and `type=`. */
function lookUp(
  builder: Builder,
  kind: "element" | "type",
  mention: Mention,
): { element?: Element; type: Type } {
  const { resolver } = builder;
  const name = resolver.nameOf(mention);
  const other = kind === "type" ? "element" : "type";
  const confused = !resolver.has(kind, name) && resolver.has(other, name);
  if (confused) {
    const message = `${kind}="${mention.text}" names ${other === "type" ? "a type" : "an element"}, and is read as such.`;
    builder.warn("REFERENCE_REPLACED", message, mention.node);
  }
  if ((confused ? other : kind) === "element") {
    const element = elementAt(builder, mention);
    return { element, type: element.type };
  }
  const type = builder.typeAt(mention);
  // The author expects an element of the name that they wrote.
  return confused && name.namespace !== XSD_NS
    ? { element: impliedElement(name, type, mention), type }
    : { type };
}
