import {
  ReadContext,
  WriteContext,
} from "../../../src/runtime/binding/context.js";
import { builtinType } from "../../../src/runtime/binding/simple/builtins.js";
import { derivedType } from "../../../src/runtime/binding/simple/derived.js";
import { everyDerivation } from "../../../src/runtime/binding/simple/derivations.js";
import { clientLimits } from "../../../src/runtime/core/limits.js";

/** A built-in's name, or a descriptor that holds its bases in place of keys. */
function build(type, representation) {
  return typeof type === "string"
    ? builtinType(type, representation)
    : derivedType(type, {
        resolve: (base) => build(base, representation),
        ...everyDerivation,
      });
}

export function simple(
  type,
  { validate = false, side = "client", limits = {}, ...representation } = {},
) {
  const built = build(type, representation);
  const warnings = [];
  const options = {
    validate,
    side,
    limits: { ...clientLimits, ...limits },
    onWarning: ({ code }) => warnings.push(code),
  };
  const at = (context) => {
    context.path.push("field");
    return context;
  };
  return {
    warnings,
    read: (text) =>
      built.parse(text, at(new ReadContext(options)), {
        resolvePrefix: (prefix) => ({ "": "", p: "urn:p", q: "urn:p" })[prefix],
      }),
    write: (value) =>
      built.format(value, at(new WriteContext(options)), {
        qualify: ({ namespace, localName }) =>
          namespace ? `p:${localName}` : localName,
      }),
  };
}

const escape = (text) =>
  text.replace(/[&<"\t\n\r]/g, (c) => `&#${c.charCodeAt(0)};`);

/** The same type as an anonymous xs:simpleType. */
function toXsd(type) {
  if (typeof type === "string")
    return `<xs:simpleType><xs:restriction base="xs:${type}"/></xs:simpleType>`;
  const { restricts, list, union, ...facets } = type;
  const constraints = Object.entries(facets).flatMap(([facet, values]) =>
    [values]
      .flat()
      .map((value) => `<xs:${facet} value="${escape(`${value}`)}"/>`),
  );
  const [kind, bases] = list
    ? ["list", [list]]
    : union
      ? ["union", union]
      : ["restriction", [restricts]];
  return `<xs:simpleType><xs:${kind}>${bases.map(toXsd).join("")}${constraints.join("")}</xs:${kind}></xs:simpleType>`;
}

/** A schema with an element `t<index>` for each type. */
export function schemaOf(types) {
  const elements = types.map(
    (type, index) => `<xs:element name="t${index}">${toXsd(type)}</xs:element>`,
  );
  return `<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema">${elements.join("\n")}</xs:schema>`;
}

export function documentOf(index, text) {
  return `<t${index} xmlns:p="urn:p">${escape(text)}</t${index}>`;
}
