// Compares the built-in schemas with those that the standards publish, which are read in place.
import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { DOMParser } from "@xmldom/xmldom";
import { childElements } from "../../src/documents/dom.js";
import { standardDefinition } from "../../src/xsd/standard/index.js";
import { describeWith } from "../support/available.js";
import { corpus } from "../support/corpus.js";
import { definitions, parse, schema, shape } from "../support/parse.js";
import { temporaryFolder } from "../support/workspace.js";

const folderOf = (name) =>
  dirname(corpus.find((it) => it.name.startsWith(name))?.wsdl ?? "/none/none");
/** Where the Debian packages are installed or unpacked. */
const ROOT = process.env.WSIMPORT_SCHEMA_ROOT ?? "/";
const XMLTOOLING = join(ROOT, "usr/share/xml/xmltooling");
const FILES = [
  ...["xmldsig-core-schema.xsd", "soap-envelope.xsd", "xml.xsd"].map((name) =>
    join(XMLTOOLING, name),
  ),
  ...["include", "xmlmime", "ws-addr.xsd"].map((name) =>
    join(folderOf("onvif"), name),
  ),
  join(folderOf("xroad-tor"), "ext/swaref.xsd"),
  join(ROOT, "usr/lib/python3/dist-packages/xmlschema/schemas/XLINK/xlink.xsd"),
];

const OPEN =
  "Generated code has the children in $any, which takes all that is valid.";
const REGROUPED = "The same content is grouped in another way.";
/** Where a built-in schema departs from the official one on purpose, and why. */
const DEPARTURES: Record<string, string> = {
  SignatureMethodType: OPEN,
  TransformType: OPEN,
  PGPDataType: OPEN,
  SPKIDataType: OPEN,
  SignaturePropertyType: OPEN,
  ObjectType: REGROUPED,
  X509DataType: REGROUPED,
  DSAKeyValueType:
    "P and Q, and Seed and PgenCounter, are optional one by one.",
  RetrievalMethodType: "URI is optional, and generated code may leave it out.",
  X509IssuerSerialType: "The serial number is an integer in generated code.",
  RelatesToType: "The open enumeration takes any URI.",
};

const KINDS = {
  attribute: "attribute",
  group: "group",
  attributeGroup: "attribute group",
} as const;

const simpleName = (type) =>
  type.name?.localName ??
  (type.derivation.base
    ? simpleName(type.derivation.base)
    : type.derivation.by);

/** What decides the values of a type. */
function outline(type) {
  if (type.kind === "simple") {
    const { by, base, item, facets } = type.derivation;
    return `${by} ${base || item ? simpleName(base ?? item) : ""} ${facets?.enumeration ?? ""}`;
  }
  const attributes = type.attributes.map(
    ({ name, required, type }) =>
      // XLink's attributes are plain strings in generated code.
      `@${name.localName}${required ? "!" : ""}:${name.namespace.endsWith("xlink") ? "" : simpleName(type)}`,
  );
  return [
    (type.mixed || type.keepsText) && "mixed",
    type.value && simpleName(type.value),
    shape(type.particle),
    ...attributes.sort(),
    type.anyAttribute && "@*",
  ]
    .filter(Boolean)
    .join(" ");
}

describeWith(
  "xmltooling-schemas, python3-xmlschema and the WSDL corpus",
  FILES.every((it) => existsSync(it)),
)("the built-in schemas", () => {
  test.each(FILES.map((file) => [file.split("/").pop(), file]))(
    "agree with %s",
    async (_name, file) => {
      const text = readFileSync(file, "utf8");
      const [, namespace] = /targetNamespace\s*=\s*["']([^"']+)/.exec(text);
      // The contract's own copy wins over the built-in one, which an empty contract gets.
      const types = `<types>${schema(`<xs:import namespace="${namespace}" schemaLocation="o.xsd"/>`)}</types>`;
      const cwd = temporaryFolder({
        "s.wsdl": definitions(types),
        "o.xsd": text,
      });
      const [official, ours] = [
        await parse("s.wsdl", { cwd }),
        await parse({ text: definitions() }),
      ];
      expect(official.model.documents).toHaveLength(2);
      const differences = [];
      const globals =
        /<(?:\w+:)?(element|simpleType|complexType)\s[^>]*?name=["'](\w+)/g;
      for (const [, tag, localName] of text.matchAll(globals)) {
        const [wanted, got] = [official, ours].map((set) => {
          const found = set[tag === "element" ? "element" : "type"](
            localName,
            namespace,
          );
          return (
            found &&
            (found.type
              ? (found.type.name?.localName ?? outline(found.type))
              : outline(found))
          );
        });
        const essence = (it) =>
          DEPARTURES[localName] ? it?.startsWith("mixed") : it;
        if (essence(wanted) !== essence(got))
          differences.push(`${tag} ${localName}: ${wanted} <> ${got}`);
      }
      const root = new DOMParser().parseFromString(
        text.replace(/<!DOCTYPE[^]*?\]\s*>/, "").trim(),
        "text/xml",
      ).documentElement;
      for (const node of childElements(root)) {
        const kind = KINDS[node.localName];
        const localName = node.getAttribute("name");
        if (kind && !standardDefinition(kind, { namespace, localName }))
          differences.push(`${kind} ${localName} is missing`);
      }
      expect(differences).toEqual([]);
    },
  );
});
