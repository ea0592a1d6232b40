import type { Element as DomElement } from "@xmldom/xmldom";
import { isTrue, token } from "../documents/dom.js";
import type { QName } from "../runtime/xml/names.js";
import type { Builder, Mutable } from "./builder.js";
import { anyType } from "./builtin-types.js";
import type { Element, Type } from "./components.js";
import type { Definition, Scope } from "./definitions.js";
import { readIdentities } from "./identities.js";
import { mentionOf } from "./resolver.js";
import type { Mention } from "./resolver.js";
import { componentOf, expectedContentTypesOf } from "./syntax.js";
import { blockedDerivations, lexicalValue, words } from "./syntax.js";

/** The name of a local element or attribute on the wire. */
export function localNameOf(
  node: DomElement,
  localName: string,
  { root, targetNamespace }: Scope,
): QName {
  const form =
    token(node, "form") ?? token(root, `${node.localName}FormDefault`);
  const namespace =
    token(node, "targetNamespace") ??
    (form === "qualified" ? targetNamespace : "");
  return { namespace, localName };
}

export function readGlobalElement(
  builder: Builder,
  definition: Definition,
): Element {
  const { node, scope, name } = definition;
  return readElement(builder, node, scope, name, true, () => {
    const [head] = headsOf(builder, definition);
    return head && builder.element(head)?.type;
  });
}

/** The elements that a global one may stand in for directly. */
export function headsOf(
  builder: Builder,
  { node, scope }: Definition,
): QName[] {
  const list = mentionOf(node, "substitutionGroup", scope);
  const consequence = "nothing stands in for it";
  return words(list?.text).flatMap(
    (text) =>
      builder.resolver.require("element", { ...list!, text }, consequence) ??
      [],
  );
}

/** A local declaration or a reference. */
export function readElementUse(
  builder: Builder,
  node: DomElement,
  scope: Scope,
): Element | undefined {
  const mention = mentionOf(node, "ref", scope);
  if (mention) return elementAt(builder, mention);
  const localName = token(node, "name");
  if (localName) {
    const name = localNameOf(node, localName, scope);
    return readElement(builder, node, scope, name, false);
  }
  builder.warn(
    "INCOMPLETE_DEFINITION",
    "The element has neither name nor ref, and is ignored.",
    node,
  );
  return undefined;
}

/** The element that is mentioned, or else one of that name with any content. */
export function elementAt(builder: Builder, mention: Mention): Element {
  const { resolver } = builder;
  const name = resolver.require("element", mention, "any content is taken");
  return (
    (name && builder.element(name)) ??
    impliedElement(resolver.nameOf(mention), anyType, mention)
  );
}

/** Stands for a declaration that the contract forgot. */
export function impliedElement(
  name: QName,
  type: Type,
  { element }: Mention,
): Element {
  return {
    kind: "element",
    name,
    ...componentOf(element),
    type,
    global: true,
    nillable: false,
    abstract: false,
    substitutes: [],
  };
}

function readElement(
  builder: Builder,
  node: DomElement,
  scope: Scope,
  name: QName,
  global: boolean,
  inheritedType?: () => Type | undefined,
): Element {
  const [inline] = builder.children(node, ["complexType", "simpleType"]);
  const mention = mentionOf(node, "type", scope);
  if (inline && mention) {
    const message = `The element ${name.localName} both names and defines a type; the definition is used.`;
    builder.warn("DUPLICATE_DEFINITION", message, mention.node);
  }
  const type = inline
    ? builder.readType(inline, scope)
    : mention
      ? builder.typeAt(mention)
      : (inheritedType?.() ?? anyType);
  const identities = readIdentities(node);
  const element: Mutable<Element> = {
    kind: "element",
    name,
    ...componentOf(node),
    type,
    global,
    // The drafts said "nullable".
    nillable: isTrue(token(node, "nillable") ?? token(node, "nullable")),
    abstract: global && isTrue(token(node, "abstract")),
    ...blockedDerivations(node, scope.root),
    ...(identities.length > 0 && { identities }),
    substitutes: [],
  };
  builder.later(() => {
    builder.complete(type);
    Object.assign(element, valueTraits(builder, node, type));
  });
  return element;
}

type ValueTraits = Pick<Element, "default" | "fixed" | "expectedContentTypes">;

/** What an element or attribute says about its value; only what is given. */
export function valueTraits(
  builder: Builder,
  node: DomElement,
  type: Type,
): ValueTraits {
  const traits: Mutable<ValueTraits> = {};
  const simple = type.kind === "simple" ? type : type.value;
  for (const name of ["default", "fixed"] as const) {
    const text = node.getAttribute(name);
    if (text !== null) traits[name] = lexicalValue(text, simple, node);
  }
  const expected =
    expectedContentTypesOf(node) ?? builder.contentTypes.get(type);
  if (expected) traits.expectedContentTypes = expected;
  return traits;
}
