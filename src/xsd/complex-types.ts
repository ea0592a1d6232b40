import type { Element } from "@xmldom/xmldom";
import { childElements, isTrue, token } from "../documents/dom.js";
import { formatName } from "../runtime/xml/names.js";
import { ATTRIBUTES, readAttributes } from "./attributes.js";
import type { Builder, Mutable } from "./builder.js";
import { anyContent, anySimpleType, anyType } from "./builtin-types.js";
import type { Attribute, ComplexType, Particle } from "./components.js";
import type { SimpleType, Type } from "./components.js";
import type { Scope } from "./definitions.js";
import { readEncodedArray } from "./encoded-arrays.js";
import { FACETS, restrictionOf } from "./facets.js";
import { isXsd } from "./namespaces.js";
import {
  COMPOSITORS,
  isEmpty,
  PARTICLES,
  readParticle,
  sequenceOf,
} from "./particles.js";
import { mentionOf } from "./resolver.js";
import { keepsTextApart } from "./standard/index.js";
import { blockedDerivations, documentationOf } from "./syntax.js";
import { unite } from "./wildcards.js";

const DERIVATIONS = ["extension", "restriction"];
const CONTENT = ["simpleContent", "complexContent"];
const BODY = [...PARTICLES, ...ATTRIBUTES];
const SIMPLE_BODY = [...BODY, ...FACETS, "simpleType"];

/** The elements that make up one `xs:complexType`. */
interface Layout {
  /** `xs:simpleContent` or `xs:complexContent`. */
  readonly content: Element | undefined;
  /** `xs:extension` or `xs:restriction`, else the type itself. */
  readonly body: Element;
  readonly members: readonly Element[];
}

export function fillComplexType(
  builder: Builder,
  type: Mutable<ComplexType>,
  node: Element,
  scope: Scope,
): void {
  const { content, body, members } = layoutOf(builder, node);
  const simple = content?.localName === "simpleContent";
  const mention = mentionOf(body, "base", scope);
  const base =
    mention &&
    builder.baseAt(mention, `any ${simple ? "text" : "content"} is taken`);
  if (!mention && body !== node) {
    builder.warn(
      "INCOMPLETE_DEFINITION",
      `<${body.tagName}> names no base.`,
      body,
    );
  }
  const extension =
    (token(body, "derivedBy") ?? body.localName) === "extension";

  type.documentation ??=
    (content && documentationOf(content)) ?? documentationOf(body);
  type.abstract = isTrue(token(node, "abstract"));
  Object.assign(type, blockedDerivations(node, scope.root));
  type.mixed = isTrue(
    (content && token(content, "mixed")) ?? token(node, "mixed"),
  );
  if (type.mixed && keepsTextApart(node, scope.targetNamespace)) {
    type.mixed = false;
    type.keepsText = true;
  }
  type.derivedBy = extension ? "extension" : "restriction";
  type.particle = readContent(builder, members, scope);
  // Who adds elements to anyType means a plain type, as Java and .NET read it.
  const plain = base === anyType && (!extension || simple || !!type.particle);
  if (plain && !simple) type.derivedBy = "restriction";
  if (base?.kind === "complex" && !plain) type.base = base;

  readValue(builder, type, base, simple, { content, body, members }, scope);
  inheritAttributes(builder, type, members, scope, body);
  if (extension && type.base?.mixed && !type.value) type.mixed = true;
  if (extension && type.base?.keepsText && !type.mixed) type.keepsText = true;
  if (extension && mention && !base) {
    type.anyAttribute = "*";
    const own = type.particle ? [type.particle] : [];
    if (!type.value) type.particle = sequenceOf([anyContent, ...own]);
  }
  type.array = readEncodedArray(builder, type, body, scope);
  // arrayType, offset, id and href are the encoding's business.
  if (type.array) type.attributes = [];
  if (type.base && !type.base.name) absorbOriginal(type, type.base);
  const contentTypes = base && builder.contentTypes.get(base);
  if (contentTypes && !builder.contentTypes.has(type)) {
    builder.contentTypes.set(type, contentTypes);
  }
}

function layoutOf(builder: Builder, node: Element): Layout {
  const children = builder.children(node, [
    ...BODY,
    ...CONTENT,
    ...DERIVATIONS,
  ]);
  const named = (nodes: Element[], names: readonly string[]): Element[] =>
    nodes.filter(({ localName }) => names.includes(localName!));
  const [content] = named(children, CONTENT);
  const inner = content
    ? builder.children(content, [...DERIVATIONS, ...BODY])
    : [];
  const [body] = named([...inner, ...children], DERIVATIONS);
  const outside = named([...inner, ...children], BODY);
  if (!body) return { content, body: node, members: outside };
  if (!content) {
    const message = `<${body.tagName}> belongs in <complexContent>, and is read as if it were there.`;
    builder.warn("MISPLACED_ELEMENT", message, body);
  }
  for (const member of outside) {
    const message = `<${member.tagName}> belongs in <${body.tagName}>, and is read as if it were there.`;
    builder.warn("MISPLACED_ELEMENT", message, member);
  }
  const allowed = content?.localName === "simpleContent" ? SIMPLE_BODY : BODY;
  const members = [...builder.children(body, allowed), ...outside];
  return { content, body, members };
}

function readContent(
  builder: Builder,
  members: readonly Element[],
  scope: Scope,
): Particle | undefined {
  const nodes = members.filter((node) => PARTICLES.includes(node.localName!));
  const particles = nodes
    .flatMap((node) => readParticle(builder, node, scope) ?? [])
    .filter((particle) => !isEmpty(particle));
  const loose =
    nodes.find(({ localName }) => /^(element|any)$/.test(localName!)) ??
    nodes[1];
  if (!loose || particles.length === 0) return particles[0];
  const message = `<${loose.tagName}> belongs in one sequence with the rest of the content, and is read so.`;
  builder.warn("MISPLACED_ELEMENT", message, loose);
  return sequenceOf(particles);
}

/** Sets the simple content. The base decides where it and the wrapper disagree. */
function readValue(
  builder: Builder,
  type: Mutable<ComplexType>,
  base: Type | undefined,
  simple: boolean,
  { body, members }: Layout,
  scope: Scope,
): void {
  let value = base?.kind === "simple" ? base : base?.value;
  if (!value && simple) {
    const takesText = !type.base || type.base.mixed;
    if (takesText && !(type.base && type.derivedBy === "extension")) {
      value = anySimpleType;
    } else if (!takesText) {
      const message = "The base has no simple content, so this type has none.";
      builder.warn("INVALID_DERIVATION", message, body);
    }
  }
  if (!value) return;
  if (type.particle) {
    const message =
      "A type with simple content cannot have elements; it is read as mixed content.";
    builder.warn("INVALID_DERIVATION", message, body);
    if (type.base) type.derivedBy = "restriction";
    type.mixed = true;
    return;
  }
  const inline = members.find(({ localName }) => localName === "simpleType");
  if (inline) value = builder.readType(inline, scope) as SimpleType;
  type.mixed = false;
  type.value = members.some(({ localName }) => FACETS.includes(localName!))
    ? {
        kind: "simple",
        location: type.location,
        derivation: restrictionOf(builder, value, members),
      }
    : value;
}

function strayAttributes(
  builder: Builder,
  members: readonly Element[],
): Element[] {
  const strays = members
    .filter(({ localName }) => COMPOSITORS.includes(localName!))
    .flatMap(childElements)
    .filter((node) => isXsd(node) && ATTRIBUTES.includes(node.localName!));
  for (const node of strays) {
    const message = `<${node.tagName}> belongs after the group that holds it, and is read as if it were there.`;
    builder.warn("MISPLACED_ELEMENT", message, node);
  }
  return strays;
}

function inheritAttributes(
  builder: Builder,
  type: Mutable<ComplexType>,
  members: readonly Element[],
  scope: Scope,
  body: Element,
): void {
  const { uses, wildcard } = readAttributes(
    builder,
    [...strayAttributes(builder, members), ...members],
    scope,
  );
  const extension = type.derivedBy === "extension";
  const all = new Map<string, Attribute>(
    type.base?.attributes.map((use) => [formatName(use.name), use]),
  );
  for (const [key, use] of uses) {
    const inherited = all.get(key);
    if (extension && inherited) {
      if (use && use !== inherited) {
        const message = `The base already has the attribute ${key}; its declaration is used.`;
        builder.warn("DUPLICATE_DEFINITION", message, body);
      }
    } else if (use) all.set(key, use);
    else all.delete(key);
  }
  type.attributes = [...all.values()];
  const inherited = extension ? type.base?.anyAttribute : undefined;
  type.anyAttribute =
    inherited && wildcard
      ? unite(inherited, wildcard)
      : (inherited ?? wildcard);
}

/** A redefined type takes the place of its original, which nothing else sees. */
function absorbOriginal(
  type: Mutable<ComplexType>,
  original: ComplexType,
): void {
  type.base = original.base;
  type.documentation ??= original.documentation;
  if (type.derivedBy === "restriction") return;
  type.derivedBy = original.derivedBy;
  if (!original.particle) return;
  type.particle = type.particle
    ? sequenceOf([original.particle, type.particle])
    : original.particle;
}
