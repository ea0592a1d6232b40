// A few functions that write XSD, to keep the built-in schemas short.

export interface StandardSchema {
  readonly namespace: string;
  /** The customary one. Within `content`, the namespace itself is `tns`. */
  readonly prefix: string;
  /** Mixed types whose elements have properties in generated code, with the text in `$text`. */
  readonly textApart?: RegExp;
  readonly content: () => readonly string[];
}

const OCCURS: Readonly<Record<string, string>> = {
  "?": ' minOccurs="0"',
  "*": ' minOccurs="0" maxOccurs="unbounded"',
  "+": ' maxOccurs="unbounded"',
};

/** A name that ends in `?`, `*` or `+` says how often it occurs. */
function occurring(name: string): [name: string, occurs: string] {
  const occurs = OCCURS[name.slice(-1)];
  return occurs ? [name.slice(0, -1), occurs] : [name, ""];
}

/** Without a type it is a reference. */
export function element(spec: string, type?: string, more = ""): string {
  const [name, occurs] = occurring(spec);
  return type
    ? `<element name="${name}" type="${type}"${occurs} ${more}/>`
    : `<element ref="${name}"${occurs}/>`;
}

/** Without a type it is a reference. A name that ends in `!` is required. */
export function attribute(spec: string, type?: string): string {
  const name = spec.replace("!", "");
  const use = name === spec ? "" : ' use="required"';
  return type
    ? `<attribute name="${name}" type="${type}"${use}/>`
    : `<attribute ref="${name}"${use}/>`;
}

export function sequence(...particles: string[]): string {
  return `<sequence>${particles.join("")}</sequence>`;
}

export function repeatedChoice(...particles: string[]): string {
  return `<choice maxOccurs="unbounded">${particles.join("")}</choice>`;
}

export function complex(name: string, ...content: string[]): string {
  return `<complexType name="${name}">${content.join("")}</complexType>`;
}

/** A type with text of type `base`, and attributes. */
export function text(name: string, base: string, ...more: string[]): string {
  const extension = `<extension base="${base}">${more.join("")}</extension>`;
  return complex(name, `<simpleContent>${extension}</simpleContent>`);
}

export function simple(name: string, base: string, facets = ""): string {
  return `<simpleType name="${name}"><restriction base="${base}">${facets}</restriction></simpleType>`;
}

/** `values` are separated by blanks. Those of a QName are in the schema's namespace. */
export function enumeration(
  name: string,
  base: string,
  values: string,
): string {
  const prefix = base === "QName" ? "tns:" : "";
  const facets = values
    .split(/\s+/)
    .map((value) => `<enumeration value="${prefix}${value}"/>`);
  return simple(name, base, facets.join(""));
}

export function union(name: string, members: string): string {
  return `<simpleType name="${name}"><union memberTypes="${members}"/></simpleType>`;
}

/** Lets the complex type in `definition` have text between its elements. */
export function mixed(definition: string): string {
  return definition.replace("<complexType", '<complexType mixed="true"');
}

export function list(name: string, item: string): string {
  return `<simpleType name="${name}"><list itemType="${item}"/></simpleType>`;
}

export function attributeGroup(name: string, ...content: string[]): string {
  return `<attributeGroup name="${name}">${content.join("")}</attributeGroup>`;
}

export function any(occurs: string, namespace = "##any"): string {
  return `<any namespace="${namespace}" processContents="lax"${OCCURS[occurs] ?? ""}/>`;
}

export const otherAttributes = '<anyAttribute namespace="##other"/>';
export const anyElements = sequence(any("*"));
export const unqualified = 'form="unqualified"';
export const nillable = 'nillable="true"';
