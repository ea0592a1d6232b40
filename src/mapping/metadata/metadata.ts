// The documents that endpoints publish at `?wsdl`, as plain data.
import type { Element } from "@xmldom/xmldom";
import type { ContractDocument } from "../../documents/document-set.js";
import { token } from "../../documents/dom.js";
import type {
  ServiceDocument,
  ServiceMetadata,
} from "../../runtime/server/metadata/documents.js";
import { formatName } from "../../runtime/xml/names.js";
import { schemaSourcesOf, wsdlFormat } from "../../wsdl/format.js";
import type { WSDLModel } from "../../wsdl/model.js";
import { sourceWsdls } from "../../wsdl/several.js";
import { isWsdl } from "../../wsdl/syntax.js";
import { isSchema } from "../../xsd/namespaces.js";
import { isEncodingNamespace } from "../../xsd/resolver.js";
import { isStandardNamespace } from "../../xsd/standard/index.js";
import type { Contract, PortContract } from "../contract.js";
import {
  isPolicyLink,
  keepIfPublic,
  relinkPolicy,
  removeLocation,
  setLocation,
} from "./links.js";
import { removeAsides } from "./privacy.js";
import { reparse } from "./reparse.js";
import { markServices } from "./services.js";
import { Splices } from "./splices.js";
import {
  addMissingImports,
  isServable,
  standardDocument,
} from "./standards.js";

/** One WSDL with its imports, and the ports whose endpoints publish it. */
export interface Publication {
  readonly ports: readonly PortContract[];
  readonly documents: readonly ServiceDocument[];
}

interface Published {
  readonly query: string;
  readonly root: Element;
  /** A built-in schema has none. */
  readonly source?: ContractDocument | undefined;
}

/** `contract` is the mapping of `model`. All its ports share the result. */
export function mapDocuments(
  model: WSDLModel,
  contract: Contract,
): ServiceDocument[] {
  return publish(model.documents, contract.ports);
}

/** Where the model has several WSDLs, each port publishes the one that defines it. */
export function mapPublications(
  model: WSDLModel,
  contract: Contract,
): Publication[] {
  const { ports } = contract;
  const wsdls = model.get(sourceWsdls);
  if (!wsdls) return [{ ports, documents: mapDocuments(model, contract) }];
  // A WSDL that imports another defines that one's ports too, but has more documents.
  const ranked = [...wsdls].sort(
    (a, b) => a.documents.length - b.documents.length,
  );
  const owners = ports.map(({ service, binding }) => {
    const key = `${service ? "service" : "binding"} ${formatName(service ?? binding.name)}`;
    return ranked.find(({ names }) => names.has(key));
  });
  return wsdls
    .filter((wsdl) => owners.includes(wsdl))
    .map((wsdl) => {
      const own = ports.map((it, at) => (owners[at] === wsdl ? it : undefined));
      return {
        ports: own.filter((port) => port !== undefined),
        documents: publish(wsdl.documents, own),
      };
    });
}

function publish(
  documents: readonly ContractDocument[],
  ports: readonly (PortContract | undefined)[],
): ServiceDocument[] {
  const splices = new Splices();
  const published = new Publisher(documents, splices).linkAll();
  const wsdls = published
    .map(({ root }) => root)
    .filter((root) => isWsdl(root));
  markServices(wsdls, ports, splices);
  return published.map(({ query, root }) => ({
    query,
    parts: splices.cut(root),
  }));
}

/** What the endpoint of one of the contract's ports publishes. */
export function portMetadata(
  contract: Contract,
  port: PortContract,
  documents: readonly ServiceDocument[],
): ServiceMetadata {
  return { name: port.name, port: contract.ports.indexOf(port), documents };
}

/** Gives each document its query, and links the imports to them. */
class Publisher {
  readonly #splices: Splices;
  readonly #published: Published[] = [];
  readonly #counts = { wsdl: -1, xsd: 0 };
  readonly #byUrl = new Map<string | undefined, Published>();
  /** The first document that holds a namespace's schema, as its root or inline. */
  readonly #byNamespace = new Map<string | undefined, Published>();

  constructor(sources: readonly ContractDocument[], splices: Splices) {
    this.#splices = splices;
    for (const source of sources) {
      const root = reparse(source.text);
      const namespace = token(root, "targetNamespace") ?? "";
      // As in the resolver, the built-in SOAP encoding wins over any copy.
      const published =
        isSchema(root) && isEncodingNamespace(namespace)
          ? (this.#byNamespace.get(namespace) ??
            this.#add(standardDocument(namespace)))
          : this.#add(root, source);
      this.#byUrl.set(source.url, published);
    }
  }

  linkAll(): Published[] {
    // The iteration takes in the built-in schemas that are added on the way.
    for (const { root, source } of this.#published) {
      removeAsides(root);
      for (const [index, reference] of wsdlFormat.references(root).entries()) {
        const { element, namespace } = reference;
        const found = source?.imports[index];
        if (isPolicyLink(reference)) {
          const target = found?.loaded && this.#byUrl.get(found.url);
          relinkPolicy(reference, target && this.#splices.link(target.query));
        } else if (found?.loaded)
          this.#link(element, this.#byUrl.get(found.url)!);
        else if (namespace && isStandardNamespace(namespace))
          this.#linkStandard(element, namespace);
        else keepIfPublic(reference);
      }
      for (const element of schemasOf(root).flatMap(addMissingImports)) {
        this.#linkStandard(element, token(element, "namespace")!);
      }
    }
    return this.#published;
  }

  #add(root: Element, source?: ContractDocument): Published {
    const kind = isSchema(root) ? "xsd" : "wsdl";
    const number = ++this.#counts[kind];
    const query = number === 0 ? kind : `${kind}=${number}`;
    const published = { query, root, source };
    this.#published.push(published);
    for (const schema of schemasOf(root)) {
      const namespace = token(schema, "targetNamespace");
      if (!this.#byNamespace.has(namespace))
        this.#byNamespace.set(namespace, published);
    }
    return published;
  }

  #link(element: Element, { query }: Published): void {
    setLocation(element, this.#splices.link(query));
  }

  /** The contract's own copy wins, lest clients find two. */
  #linkStandard(element: Element, namespace: string): void {
    const holder =
      isServable(namespace) &&
      (this.#byNamespace.get(namespace) ??
        this.#add(standardDocument(namespace)));
    if (holder && isSchema(holder.root)) this.#link(element, holder);
    else removeLocation(element);
  }
}

function schemasOf(root: Element): Element[] {
  return isSchema(root) ? [root] : schemaSourcesOf(root).filter(isSchema);
}
