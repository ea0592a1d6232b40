// Contracts in which each of `n` definitions refers twice to the one before.
import { complexType, element, extension, rootOf } from "./contract.js";
import { schemaOf, sequence, wsdlOf } from "./contract.js";

const chain = (n, link) =>
  Array.from({ length: n }, (_, at) => link(at + 1, at)).join("");
const wsdl = (...content) => wsdlOf(schemaOf(content.join("")));
const twice = (text) => text + text;
const rootWith = (type) => rootOf(sequence([element("a", type)]));

const groups =
  (compositor, first = element("a"), occurs = "") =>
  (n) =>
    wsdl(
      `<xs:group name="g0">${sequence([first])}</xs:group>`,
      chain(
        n,
        (i, before) =>
          `<xs:group name="g${i}"><xs:${compositor}>${twice(`<xs:group ref="t:g${before}" ${occurs}/>`)}</xs:${compositor}></xs:group>`,
      ),
      rootOf(`<xs:group ref="t:g${n}"/>`),
    );

const unions = (members) => (n) =>
  wsdl(
    `<xs:simpleType name="u0"><xs:restriction base="xs:int"><xs:maxInclusive value="9"/></xs:restriction></xs:simpleType>`,
    chain(
      n,
      (i, before) =>
        `<xs:simpleType name="u${i}">${members(`t:u${before}`)}</xs:simpleType>`,
    ),
    rootOf(sequence([element("a", `t:u${n}`, 'default="x"')])),
  );

const types = (occurs) => (n) =>
  wsdl(
    complexType("c0", sequence([element("a")])),
    chain(n, (i, before) =>
      complexType(
        `c${i}`,
        sequence(["a", "b"].map((it) => element(it, `t:c${before}`, occurs))),
      ),
    ),
    rootWith(`t:c${n}`),
  );

const policies = (wrap) => (n) =>
  wsdl(rootWith("xs:int"))
    .replace(
      "<types>",
      `<p:Policy Name="p0"><s:IncludeTimestamp/></p:Policy>${chain(
        n,
        (i, before) =>
          `<p:Policy Name="p${i}">${twice(wrap(`<p:PolicyReference URI="p${before}"/>`))}</p:Policy>`,
      )}<types>`,
    )
    .replace("<soap:binding", `<p:PolicyReference URI="p${n}"/><soap:binding`)
    .replace(
      "<definitions",
      '<definitions xmlns:p="http://www.w3.org/ns/ws-policy" xmlns:s="http://docs.oasis-open.org/ws-sx/ws-securitypolicy/200702"',
    );

export const doubling = {
  sequences: groups("sequence"),
  choices: groups("choice"),
  "repeated groups": groups("sequence", element("a"), 'maxOccurs="2"'),
  "empty groups": groups("sequence", ""),
  unions: unions((type) => `<xs:union memberTypes="${type} ${type}"/>`),
  "restricted unions": unions(
    (type) =>
      `<xs:union>${twice(`<xs:simpleType><xs:restriction base="${type}"/></xs:simpleType>`)}</xs:union>`,
  ),
  "attribute groups": (n) =>
    wsdl(
      `<xs:attributeGroup name="g0"><xs:attribute name="a"/><xs:anyAttribute namespace="urn:a urn:b"/></xs:attributeGroup>`,
      chain(
        n,
        (i, before) =>
          `<xs:attributeGroup name="g${i}">${twice(`<xs:attributeGroup ref="t:g${before}"/>`)}</xs:attributeGroup>`,
      ),
      rootOf(`<xs:attributeGroup ref="t:g${n}"/>`),
    ),
  "substitution groups": (n) =>
    wsdl(
      element("a0") + element("b0"),
      chain(n, (i, before) =>
        ["a", "b"]
          .map((it) =>
            element(
              it + i,
              "xs:string",
              `substitutionGroup="t:a${before} t:b${before}"`,
            ),
          )
          .join(""),
      ),
      rootOf(sequence(['<xs:element ref="t:a0"/>'])),
    ),
  "required elements": types(""),
  "optional elements": types('minOccurs="0"'),
  "repeated elements": types('minOccurs="2" maxOccurs="2"'),
  "anonymous types in groups": (n) =>
    wsdl(
      `<xs:group name="g0">${sequence([element("a")])}</xs:group>`,
      chain(
        n,
        (i, before) =>
          `<xs:group name="g${i}">${sequence(["a", "b"].map((it) => `<xs:element name="${it}"><xs:complexType><xs:group ref="t:g${before}"/></xs:complexType></xs:element>`))}</xs:group>`,
      ),
      rootOf(`<xs:group ref="t:g${n}"/>`),
    ),
  "derived types": (n) =>
    wsdl(
      complexType("c0", ""),
      chain(n, (i, before) =>
        complexType(
          `c${i}`,
          extension(
            `t:c${before}`,
            sequence([element(`a${i}`, `t:c${before}`)]),
          ),
        ),
      ),
      rootWith(`t:c${n}`),
    ),
  "wildcards before doubled types": (n) =>
    types("")(n).replace(
      element("a"),
      '<xs:any namespace="##targetNamespace"/>',
    ),
  policies: policies((it) => it),
  "nested policies": policies((it) => `<s:Layout>${it}</s:Layout>`),
};
