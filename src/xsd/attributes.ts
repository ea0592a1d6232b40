import type { Element } from "@xmldom/xmldom";
import { locate, token } from "../documents/dom.js";
import type { NamespaceConstraint } from "../runtime/binding/descriptors.js";
import { formatName } from "../runtime/xml/names.js";
import type { QName } from "../runtime/xml/names.js";
import type { Builder } from "./builder.js";
import { anySimpleType } from "./builtin-types.js";
import type { Attribute, SimpleType } from "./components.js";
import type { Scope } from "./definitions.js";
import { localNameOf, valueTraits } from "./elements.js";
import { mentionOf } from "./resolver.js";
import { simpleTypeAt } from "./simple-types.js";
import { componentOf, documentationOf } from "./syntax.js";
import { intersect, readNamespaces } from "./wildcards.js";

export const ATTRIBUTES = ["attribute", "attributeGroup", "anyAttribute"];

export interface AttributeUses {
  /** By `formatName`; `undefined` for one that is prohibited. */
  readonly uses: ReadonlyMap<string, Attribute | undefined>;
  readonly wildcard: NamespaceConstraint | undefined;
}

const UNKNOWN: AttributeUses = { uses: new Map(), wildcard: "*" };

/** Reads the attributes, attribute groups and wildcard among `nodes`. */
export function readAttributes(
  builder: Builder,
  nodes: readonly Element[],
  scope: Scope,
): AttributeUses {
  const uses = new Map<string, Attribute | undefined>();
  let wildcard: NamespaceConstraint | undefined;
  const narrow = (other: NamespaceConstraint | undefined): void => {
    wildcard =
      wildcard && other ? intersect(wildcard, other) : (wildcard ?? other);
  };
  const add = (key: string, use: Attribute | undefined, at: Element): void => {
    const known = uses.get(key);
    if (!known) uses.set(key, use);
    else if (use && use !== known) {
      const message = `The attribute ${key} is declared twice; the first is used.`;
      builder.warn("DUPLICATE_DEFINITION", message, at);
    }
  };
  for (const node of nodes) {
    if (node.localName === "anyAttribute") narrow(readNamespaces(node, scope));
    else if (node.localName === "attributeGroup") {
      const group = referencedGroup(builder, node, scope) ?? UNKNOWN;
      for (const [key, use] of group.uses) add(key, use, node);
      narrow(group.wildcard);
    } else if (node.localName === "attribute") {
      const use = readUse(builder, node, scope);
      const prohibited = token(node, "use") === "prohibited";
      if (use) add(formatName(use.name), prohibited ? undefined : use, node);
    }
  }
  return { uses, wildcard };
}

function referencedGroup(
  builder: Builder,
  node: Element,
  scope: Scope,
): AttributeUses | undefined {
  const consequence = "any attributes are taken";
  const group = builder.referencedGroup(
    "attribute group",
    node,
    scope,
    consequence,
  );
  if (!group) return undefined;
  return builder.once(group, () => {
    const children = builder.children(group.node, ATTRIBUTES);
    return readAttributes(builder, children, group.scope);
  });
}

function readUse(
  builder: Builder,
  node: Element,
  scope: Scope,
): Attribute | undefined {
  const mention = mentionOf(node, "ref", scope);
  if (!mention) {
    const localName = token(node, "name");
    if (localName) {
      const name = localNameOf(node, localName, scope);
      return readDeclaration(builder, node, scope, name);
    }
    const message = "The attribute has neither name nor ref, and is ignored.";
    builder.warn("INCOMPLETE_DEFINITION", message, node);
    return undefined;
  }
  const global = builder.referenced("attribute", mention, "any text is taken");
  const declared =
    global &&
    builder.once(global, () =>
      readDeclaration(builder, global.node, global.scope, global.name),
    );
  if (!declared) {
    const name = builder.resolver.nameOf(mention);
    return readDeclaration(builder, node, scope, name);
  }
  return {
    ...declared,
    ...valueTraits(builder, node, declared.type),
    documentation: documentationOf(node) ?? declared.documentation,
    required: isRequired(node),
    referencedAt: locate(node),
  };
}

function readDeclaration(
  builder: Builder,
  node: Element,
  scope: Scope,
  name: QName,
): Attribute {
  const [inline] = builder.children(node, ["simpleType"]);
  const mention = mentionOf(node, "type", scope);
  const type = inline
    ? (builder.readType(inline, scope) as SimpleType)
    : mention
      ? simpleTypeAt(builder, mention)
      : anySimpleType;
  return {
    name,
    ...componentOf(node),
    type,
    required: isRequired(node),
    ...valueTraits(builder, node, type),
  };
}

function isRequired(node: Element): boolean {
  return token(node, "use") === "required";
}
