import * as xs from "./notation.js";
import type { StandardSchema } from "./notation.js";

const { attribute, attributeGroup, complex, element, enumeration, simple } = xs;

const SIMPLE_LINK = "type href role arcrole title show actuate";

function uses(specs: string): string[] {
  return specs.split(" ").map((spec) => attribute(`tns:${spec}`));
}

/** One kind of link, as an attribute group, a model group and a type. */
function link(
  kind: string,
  type: string,
  attributes: string[],
  model?: string,
  occurs = "",
): string[] {
  const content = `<group ref="tns:${kind}Model"${occurs}/><attributeGroup ref="tns:${kind}Attrs"/>`;
  return [
    attributeGroup(`${kind}Attrs`, ...attributes),
    `<group name="${kind}Model">${model ?? xs.anyElements}</group>`,
    model ? complex(type, content) : xs.mixed(complex(type, content)),
  ];
}

function content(): string[] {
  const titles = xs.sequence(element("tns:title*"));
  const parts = ["title", "resource", "locator", "arc"];
  const typeOf = (part: string): string =>
    part === "title" ? "titleEltType" : `${part}Type`;
  return [
    // Generated code has these as plain strings, so they do not take the types below.
    ...`${SIMPLE_LINK} label from to`
      .split(" ")
      .map((name) =>
        attribute(name, /href|role/.test(name) ? "anyURI" : "string"),
      ),
    enumeration(
      "typeType",
      "token",
      "simple extended title resource locator arc",
    ),
    enumeration("showType", "token", "new replace embed other none"),
    enumeration("actuateType", "token", "onLoad onRequest other none"),
    ...["href", "role", "arcrole"].map((name) =>
      simple(`${name}Type`, "anyURI"),
    ),
    ...["label", "from", "to"].map((name) => simple(`${name}Type`, "NCName")),
    simple("titleAttrType", "string"),
    attributeGroup("simpleLink", ...uses(SIMPLE_LINK)),
    ...link("simple", "simple", uses(SIMPLE_LINK)),
    ...link(
      "extended",
      "extended",
      uses("type! role title"),
      `<choice>${parts.map((part) => element(`tns:${part}`)).join("")}</choice>`,
      ' minOccurs="0" maxOccurs="unbounded"',
    ),
    ...link("title", typeOf("title"), [
      ...uses("type!"),
      attribute("xml:lang"),
    ]),
    ...link("resource", typeOf("resource"), uses("type! role title label")),
    ...link(
      "locator",
      typeOf("locator"),
      uses("type! href! role title label"),
      titles,
    ),
    ...link(
      "arc",
      typeOf("arc"),
      uses("type! arcrole title show actuate from to"),
      titles,
    ),
    ...parts.map((part) =>
      element(part, `tns:${typeOf(part)}`, 'abstract="true"'),
    ),
  ];
}

export const xlinkSchema: StandardSchema = {
  namespace: "http://www.w3.org/1999/xlink",
  prefix: "xlink",
  content,
};
