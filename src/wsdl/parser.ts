import type { Element } from "@xmldom/xmldom";
import { Diagnostics } from "../documents/diagnostics.js";
import type {
  DocumentSet,
  DocumentSource,
  LoadOptions,
} from "../documents/document-set.js";
import { childElements, locate, token } from "../documents/dom.js";
import { limitsOf } from "../documents/load.js";
import { sameDefinition } from "../documents/same-definition.js";
import { formatName } from "../runtime/xml/names.js";
import type { QName } from "../runtime/xml/names.js";
import type { Mutable } from "../xsd/builder.js";
import { currentNamespace, isSchema } from "../xsd/namespaces.js";
import { buildSchemas } from "../xsd/schemas.js";
import { readBinding } from "./bindings.js";
import { customizations } from "./customizations/customization.js";
import type { WSDLParserExtension } from "./extension.js";
import { ExtensionHost } from "./extension-host.js";
import { additionalHeadersExtension } from "./extensions/additional-headers.js";
import { addressingExtension } from "./extensions/addressing.js";
import { binaryXmlExtension } from "./extensions/binary-xml.js";
import { dimeExtension } from "./extensions/dime.js";
import { httpExtension } from "./extensions/http.js";
import { mimeExtension } from "./extensions/mime.js";
import { mtomExtension } from "./extensions/mtom.js";
import { policyExtension } from "./extensions/policy.js";
import { securityPolicyExtension } from "./extensions/security-policy.js";
import { soapExtension } from "./extensions/soap.js";
import { schemaSourcesOf } from "./format.js";
import { readMessage } from "./messages.js";
import type { WSDLModel } from "./model.js";
import { NameTable } from "./name-table.js";
import type { Warn } from "./name-table.js";
import { readPortType } from "./port-types.js";
import type { Reading } from "./reading.js";
import { readService } from "./services.js";
import { loadWsdls, schemasAlone, sourceWsdls } from "./several.js";
import { isWsdl, requiredName, wsdlChildren, wsdlObject } from "./syntax.js";

/** The options of `RuntimeWSDLParser.parse`. */
export interface ParseOptions extends LoadOptions {
  /** They are asked in order, before the built-in ones. */
  readonly extensions?: readonly WSDLParserExtension[] | undefined;
  /** Makes a header of each message part that the binding gives no place. */
  readonly additionalHeaders?: boolean | undefined;
  /** Receives the warnings. */
  readonly diagnostics?: Diagnostics | undefined;
  /** Makes every warning an error. */
  readonly strict?: boolean | undefined;
}

const SECTIONS = [
  "import",
  "types",
  "message",
  "portType",
  "binding",
  "service",
];

/**
 * Reads a WSDL into a `WSDLModel`, without generating code.
 *
 * @example
 * const model = await RuntimeWSDLParser.parse("shop.wsdl");
 * for (const service of model.services) console.log(service.name.localName);
 */
export class RuntimeWSDLParser {
  /** Reads a WSDL 1.1 document with all that it imports, or several as one contract. */
  static async parse(
    source: DocumentSource | readonly DocumentSource[],
    options: ParseOptions = {},
  ): Promise<WSDLModel> {
    const diagnostics = options.diagnostics ?? new Diagnostics();
    const warn: Warn = (code, message, node) =>
      diagnostics.report(code, message, locate(node));
    const { set, wsdls } = await loadWsdls(
      [source].flat(),
      options,
      diagnostics,
    );
    const roots = set.documents
      .map(({ root }) => root)
      .filter((root) => isWsdl(root));
    const sections = roots.flatMap((root) =>
      wsdlChildren(root, SECTIONS, diagnostics),
    );
    checkTypes(sections, warn);
    const nodes = [
      ...roots.flatMap(schemaSourcesOf),
      ...set.added.map(({ root }) => root).filter(isSchema),
    ];
    const schemas = buildSchemas(
      { nodes, containers: roots, links: set, listed: listedNamespaces(set) },
      limitsOf(options),
      diagnostics,
    );

    const { root } = set.entry;
    const model: Mutable<WSDLModel> = {
      ...wsdlObject(root),
      targetNamespace: token(root, "targetNamespace") ?? "",
      documents: set.records,
      schemas: schemas.set,
      messages: [],
      portTypes: [],
      bindings: [],
      services: [],
    };
    if (isSchema(root)) model.set(schemasAlone, listedNamespaces(set));
    if (wsdls) model.set(sourceWsdls, wsdls);
    if (set.companions.length > 0) {
      // XPath is slow to load, and few need it.
      const files = await import("./customizations/binding-files.js");
      model.set(customizations, files.readBindingFiles(set, diagnostics));
    }
    const extensions = [
      ...(options.extensions ?? []),
      httpExtension(),
      soapExtension(),
      mimeExtension(),
      dimeExtension(),
      addressingExtension(),
      mtomExtension,
      binaryXmlExtension,
      securityPolicyExtension,
      policyExtension(set),
      ...(options.additionalHeaders ? [additionalHeadersExtension] : []),
    ];
    const host = new ExtensionHost(extensions, model, root, diagnostics);
    const reading: Reading = {
      schemas,
      host,
      diagnostics,
      warn,
      messages: new NameTable("message", warn),
      portTypes: new NameTable("port type", warn),
      bindings: new NameTable("binding", warn),
      leftOut: new Set(),
    };

    await host.stage("start");
    for (const definitions of roots)
      host.visit("definitions", model, definitions);
    // Each kind refers only to the one before it, whatever the documents' order.
    const all = { reading, sections };
    model.messages = readAll(all, "message", readMessage, reading.messages);
    model.portTypes = readAll(all, "portType", readPortType, reading.portTypes);
    model.bindings = readAll(all, "binding", readBinding, reading.bindings);
    model.services = readAll(all, "service", readService);
    await host.stage("finished");
    await host.stage("postFinished");
    if (options.strict) diagnostics.failOnWarnings();
    return model;
  }
}

function readAll<T>(
  { reading, sections }: { reading: Reading; sections: readonly Element[] },
  kind: string,
  read: (reading: Reading, element: Element, name: QName) => T | undefined,
  table?: NameTable<T>,
): T[] {
  const objects: T[] = [];
  const seen = new Map<string, Element>();
  for (const element of sections) {
    if (element.localName !== kind) continue;
    const localName = requiredName(element, reading.diagnostics);
    if (localName === undefined) continue;
    const definitions = element.parentNode as Element;
    const namespace = token(definitions, "targetNamespace") ?? "";
    const name = { namespace, localName };
    const first = seen.get(formatName(name));
    if (!first) {
      seen.set(formatName(name), element);
      const object = read(reading, element, name);
      table?.add(name, object);
      if (object) objects.push(object);
    } else if (!sameDefinition(first, element)) {
      const { file, line } = locate(first);
      const message = `The ${kind} ${localName} is defined again, differently; the one at ${file}:${line} is used.`;
      reading.warn("DUPLICATE_DEFINITION", message, element);
    }
  }
  return objects;
}

/** Whoever names a standard's own schema, such as XML Signature's, wants all its types. */
function listedNamespaces({ entry, added }: DocumentSet): string[] {
  return isSchema(entry.root)
    ? added.map(({ root }) =>
        currentNamespace(token(root, "targetNamespace") ?? ""),
      )
    : [];
}

/** A schema in the wrong namespace would else show only as missing types. */
function checkTypes(sections: readonly Element[], warn: Warn): void {
  for (const types of sections.filter((node) => isWsdl(node, "types"))) {
    const read = new Set(schemaSourcesOf(types.parentNode as Element));
    for (const node of childElements(types)) {
      if (read.has(node) || node.localName === "documentation") continue;
      const message = `<${node.tagName}> of ${node.namespaceURI ?? "no namespace"} is not an XML Schema, and is ignored.`;
      warn("UNEXPECTED_ELEMENT", message, node);
    }
  }
}
