// Reads the external binding files of JAXB and JAX-WS.
import { posix } from "node:path";
import type { Element } from "@xmldom/xmldom";
import { bareUrl, resolveLocation } from "../../documents/addresses.js";
import { fail } from "../../documents/diagnostics.js";
import type { Diagnostics } from "../../documents/diagnostics.js";
import type { DocumentSet } from "../../documents/document-set.js";
import {
  attributeNode,
  childElements,
  isTrue,
  locate,
  token,
} from "../../documents/dom.js";
import type { XmlDocument } from "../../documents/reader.js";
import { isSchema } from "../../xsd/namespaces.js";
import { schemaSourcesOf } from "../format.js";
import type { Customization } from "./customization.js";
import { selectNodes } from "./xpath.js";

const NAMESPACES =
  /^(http:\/\/java\.sun\.com|https:\/\/jakarta\.ee)\/xml\/ns\/(jaxb|jaxws)$/;

const KINDS = new Map<string | undefined, Customization["kind"]>([
  ["class", "class"],
  ["typesafeEnumClass", "class"],
  ["property", "property"],
  ["method", "method"],
]);

const HINTS = new Map<string | undefined, string>([
  ["package", "Choose the folder with -d or -p."],
  [
    "schemaBindings",
    "All types are in one module. Choose its folder with -d or -p.",
  ],
  [
    "globalBindings",
    "--long, --decimal and --date-time choose how values are held.",
  ],
  ["javaType", "--long, --decimal and --date-time choose how values are held."],
  ["enableAsyncMapping", "Every method returns a promise."],
  ["enableWrapperStyle", "A method takes and returns one object."],
]);

/** The local name of an element of JAXB or JAX-WS. */
function nameOf({ namespaceURI, localName }: Element): string | undefined {
  return NAMESPACES.test(namespaceURI ?? "") ? localName! : undefined;
}

interface Reading {
  readonly file: XmlDocument;
  readonly set: DocumentSet;
  readonly diagnostics: Diagnostics;
}

export function readBindingFiles(
  set: DocumentSet,
  diagnostics: Diagnostics,
): Customization[] {
  return set.companions.flatMap((file) => {
    if (nameOf(file.root) === "bindings")
      return readBindings(file.root, set.entry.root, {
        file,
        set,
        diagnostics,
      });
    diagnostics.report(
      "IGNORED_CUSTOMIZATION",
      "This is neither a binding file nor a schema, and is ignored.",
      locate(file.root),
    );
    return [];
  });
}

function readBindings(
  bindings: Element,
  context: Element,
  reading: Reading,
): Customization[] {
  if (token(bindings, "scd")) {
    reading.diagnostics.report(
      "IGNORED_CUSTOMIZATION",
      "Schema component designators are not supported, so these bindings are ignored.",
      locate(attributeNode(bindings, "scd")),
      "Select the target with schemaLocation and node.",
    );
    return [];
  }
  return targetsOf(bindings, context, reading).flatMap((target) =>
    childElements(bindings).flatMap((child) =>
      nameOf(child) === "bindings"
        ? readBindings(child, target, reading)
        : readDeclaration(child, target, reading.diagnostics),
    ),
  );
}

function targetsOf(
  bindings: Element,
  context: Element,
  reading: Reading,
): Element[] {
  const roots = documentsOf(bindings, reading) ?? [context];
  if (!token(bindings, "node")) return roots;
  const found = roots.flatMap((root) => selectNodes(bindings, root));
  const location = locate(attributeNode(bindings, "node"));
  if (found.length === 0 && roots.length > 0 && !isOptional(bindings)) {
    fail("INVALID_CUSTOMIZATION", "The XPath selects no element.", {
      location,
      hint: `It is looked for in ${locate(roots[0]!).file}. Mend it, or add required="false".`,
    });
  }
  if (found.length > roots.length && !isTrue(token(bindings, "multiple"))) {
    fail(
      "INVALID_CUSTOMIZATION",
      `The XPath selects ${found.length} elements.`,
      {
        location,
        hint: 'Narrow it, or add multiple="true".',
      },
    );
  }
  return found;
}

function isOptional(bindings: Element): boolean {
  return /^(false|0)$/.test(token(bindings, "required") ?? "");
}

/** The roots that `wsdlLocation` or `schemaLocation` names, if there is one. */
function documentsOf(
  bindings: Element,
  { file, set }: Reading,
): Element[] | undefined {
  const name = token(bindings, "wsdlLocation")
    ? "wsdlLocation"
    : "schemaLocation";
  const written = token(bindings, name);
  if (written === undefined) return undefined;
  const schemasOf = ({ root }: XmlDocument): Element[] =>
    isSchema(root) ? [root] : schemaSourcesOf(root).filter(isSchema);
  if (written === "*") return set.documents.flatMap(schemasOf);

  // `shop.wsdl#types?schema2` is the second schema in the WSDL.
  const [, address = "", inline] =
    /^(.*?)(?:#types(?:\?schema)?(\d+))?$/s.exec(written) ?? [];
  const document = findDocument(resolveLocation(address, file.url), set);
  const root =
    document &&
    (inline ? schemasOf(document)[Number(inline) - 1] : document.root);
  if (root) return [root];
  if (isOptional(bindings)) return [];
  const files = set.documents.slice(0, 10).map((it) => it.file);
  fail(
    "INVALID_CUSTOMIZATION",
    `The ${name} names no document of this contract.`,
    {
      location: locate(attributeNode(bindings, name)),
      hint: `It has: ${files.join(", ")}.`,
    },
  );
}

/** A catalog or a redirect moves a document, so its last name will do if no other has it. */
function findDocument(
  url: URL | undefined,
  { documents }: DocumentSet,
): XmlDocument | undefined {
  if (!url) return undefined;
  const last = (it: URL): string => posix.basename(it.pathname) + it.search;
  const alike = documents.filter((it) => last(it.url) === last(url));
  return alike.length === 1
    ? alike[0]
    : alike.find((it) => bareUrl(it.url).href === bareUrl(url).href);
}

function readDeclaration(
  element: Element,
  target: Element,
  diagnostics: Diagnostics,
): Customization[] {
  const kind = KINDS.get(nameOf(element));
  const name = token(element, "name");
  const ignore = (it: Element): void =>
    diagnostics.report(
      "IGNORED_CUSTOMIZATION",
      `<${it.tagName}> has no equivalent, and is ignored.`,
      locate(it),
      HINTS.get(nameOf(it)),
    );
  if (!kind || name === undefined) {
    ignore(element);
    return [];
  }
  childElements(element).forEach(ignore);
  for (const attribute of element.attributes) {
    if (/^(name$|xmlns)/.test(attribute.name)) continue;
    const message = `The attribute ${attribute.name} has no equivalent, and is ignored.`;
    diagnostics.report("IGNORED_CUSTOMIZATION", message, locate(attribute));
  }
  // The class of an element is that of the type which it defines.
  const inner =
    kind === "class" &&
    childElements(target).find((it) =>
      /^(complex|simple)Type$/.test(it.localName!),
    );
  const owner = target.localName === "element" && inner ? inner : target;
  return [{ kind, name, target: locate(owner), location: locate(element) }];
}
