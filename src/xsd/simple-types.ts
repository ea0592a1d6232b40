import type { Element } from "@xmldom/xmldom";
import type { QName } from "../runtime/xml/names.js";
import type { Builder } from "./builder.js";
import { anySimpleType, anyType } from "./builtin-types.js";
import type { SimpleType, Type } from "./components.js";
import type { Scope } from "./definitions.js";
import { FACETS, restrictionOf } from "./facets.js";
import { mentionOf } from "./resolver.js";
import type { Mention } from "./resolver.js";
import { componentOf, words } from "./syntax.js";

const ANY_TEXT = "any text is taken";

export function readSimpleType(
  builder: Builder,
  node: Element,
  scope: Scope,
  name?: QName,
): SimpleType {
  const derivation = readDerivation(builder, node, scope);
  const type: SimpleType = {
    kind: "simple",
    name,
    ...componentOf(node),
    derivation,
  };
  const inherited =
    derivation.by === "restriction" &&
    builder.contentTypes.get(derivation.base);
  if (inherited) builder.contentTypes.set(type, inherited);
  return type;
}

function readDerivation(
  builder: Builder,
  node: Element,
  scope: Scope,
): SimpleType["derivation"] {
  const [step] = builder.children(node, ["restriction", "list", "union"]);
  if (!step) {
    builder.warn(
      "INCOMPLETE_DEFINITION",
      `The simple type has no definition, so ${ANY_TEXT}.`,
      node,
    );
    return restrictionOf(builder, anySimpleType, []);
  }
  const restricts = step.localName === "restriction";
  const children = builder.children(step, [
    "simpleType",
    ...(restricts ? FACETS : []),
  ]);
  const inline = children
    .filter(({ localName }) => localName === "simpleType")
    .map((child) => builder.readType(child, scope) as SimpleType);
  const named = (mention: Mention): SimpleType =>
    asSimple(builder, builder.baseAt(mention, ANY_TEXT), mention);
  const orText = (type: SimpleType | undefined): SimpleType => {
    if (!type) {
      builder.warn(
        "INCOMPLETE_DEFINITION",
        `<${step.tagName}> names no type, so ${ANY_TEXT}.`,
        step,
      );
    }
    return type ?? anySimpleType;
  };

  if (step.localName === "union") {
    const list = mentionOf(step, "memberTypes", scope);
    const listed = words(list?.text).map((text) => named({ ...list!, text }));
    const [first, ...rest] = [...listed, ...inline];
    return { by: "union", members: [orText(first), ...rest] };
  }
  const mention = mentionOf(step, restricts ? "base" : "itemType", scope);
  const type = orText(mention ? named(mention) : inline[0]);
  return restricts
    ? restrictionOf(builder, type, children)
    : { by: "list", item: type };
}

/** The type of an attribute. */
export function simpleTypeAt(builder: Builder, mention: Mention): SimpleType {
  const name = builder.resolver.require("type", mention, ANY_TEXT);
  return asSimple(builder, name && builder.type(name), mention);
}

function asSimple(
  builder: Builder,
  type: Type | undefined,
  { text, node }: Mention,
): SimpleType {
  if (!type || type === anyType) return anySimpleType;
  if (type.kind === "simple") return type;
  builder.complete(type);
  const consequence = type.value ? "the type of its text is used" : ANY_TEXT;
  builder.warn(
    "INVALID_DERIVATION",
    `${text} is not a simple type, so ${consequence}.`,
    node,
  );
  return type.value ?? anySimpleType;
}
