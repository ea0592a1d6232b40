// Gives each endpoint's own port its address, and the first place.
import type { Element, Node } from "@xmldom/xmldom";
import { childElements, isVisibleText, token } from "../../documents/dom.js";
import { sameName, XMLNS_NS } from "../../runtime/xml/names.js";
import { HTTP_NS } from "../../wsdl/extensions/http-keys.js";
import { soapVersionOf } from "../../wsdl/extensions/soap-messages.js";
import { isWsdl } from "../../wsdl/syntax.js";
import { WSDL_NS } from "../../xsd/namespaces.js";
import type { PortContract } from "../contract.js";
import { firstFree } from "../names.js";
import { publicAddress } from "./privacy.js";
import type { Splices } from "./splices.js";

const SOAP_NS = { "1.1": `${WSDL_NS}soap/`, "1.2": `${WSDL_NS}soap12/` };

/** An element, and the numbers of the ports that it is or holds. */
type Owned = readonly [element: Element, ports: readonly number[]];

/** `roots` are the WSDL documents, the entry first. A port's number is its index, and another WSDL's port is absent. */
export function markServices(
  roots: readonly Element[],
  ports: readonly (PortContract | undefined)[],
  splices: Splices,
): void {
  const services = roots.map((root) =>
    wsdlElements(root, "service").map((service): Owned => {
      const name = {
        namespace: token(root, "targetNamespace") ?? "",
        localName: token(service, "name") ?? "",
      };
      const owned = wsdlElements(service, "port").map((element): Owned => {
        const number = ports.findIndex(
          (port) =>
            port !== undefined &&
            port.name === token(element, "name") &&
            port.service !== undefined &&
            sameName(port.service, name),
        );
        markAddresses(element, ports[number], number, splices);
        return [element, number < 0 ? [] : [number]];
      });
      putOwnFirst(owned, splices);
      return [service, owned.flatMap(([, numbers]) => numbers)];
    }),
  );

  const taken = services.flat().map(([service]) => token(service, "name"));
  for (const [number, port] of ports.entries()) {
    if (!port || port.service) continue;
    const name = firstFree(port.name, (n) => taken.includes(n), "Service");
    const service = serviceFor(port, name, roots[0]!, splices);
    roots[0]!.insertBefore(service, services[0]?.[0]?.[0] ?? null);
    splices.enclose({ only: [number] }, service);
  }
  for (const owned of services) putOwnFirst(owned, splices);
}

function wsdlElements(parent: Element, name: string): Element[] {
  return childElements(parent).filter((child) => isWsdl(child, name));
}

/** `port` is absent where no endpoint is generated for the element. */
function markAddresses(
  element: Element,
  port: PortContract | undefined,
  number: number,
  splices: Splices,
): void {
  const marked = (written: string | null): string => {
    const other = publicAddress(written ?? "");
    if (!port) return other;
    return (
      splices.when({ only: [number] }, splices.link("")) +
      splices.when({ except: [number] }, other)
    );
  };
  if (
    port &&
    !childElements(element).some((child) => isAddressOf(port, child))
  ) {
    const address = addressFor(port, element);
    element.appendChild(address);
    splices.enclose({ only: [number] }, address);
  }
  for (const child of childElements(element)) {
    if (child.localName === "address" || soapVersionOf(child)) {
      child.setAttribute("location", marked(child.getAttribute("location")));
    } else if (child.localName === "EndpointReference") {
      // WCF repeats the address here, and its clients prefer this one.
      for (const part of childElements(child)) {
        if (part.localName === "Address")
          part.textContent = marked(part.textContent);
      }
    }
  }
}

/** Clients call the first port unless told otherwise, and that may be the vendor's. */
function putOwnFirst(siblings: readonly Owned[], splices: Splices): void {
  const [first, ...others] = siblings;
  for (const [element, ports] of others) {
    if (ports.length === 0) continue;
    const parent = element.parentNode!;
    const before = element.previousSibling;
    const margin = before?.nodeName === "#text" && !isVisibleText(before);
    const copies = [element, ...(margin ? [before] : [])].map((node): Node =>
      parent.insertBefore(node.cloneNode(true), first![0]),
    );
    splices.enclose({ only: ports }, copies[0]!, copies.at(-1));
    splices.enclose({ except: ports }, margin ? before : element, element);
  }
}

function isAddressOf({ binding }: PortContract, element: Element): boolean {
  return "httpMethod" in binding.descriptor
    ? element.namespaceURI === HTTP_NS
    : !!soapVersionOf(element);
}

function addressFor(port: PortContract, near: Element): Element {
  const { descriptor } = port.binding;
  if ("httpMethod" in descriptor)
    return near.ownerDocument!.createElementNS(HTTP_NS, "http:address");
  const namespace = SOAP_NS[descriptor.soapVersion];
  return near.ownerDocument!.createElementNS(namespace, "soap:address");
}

/** For a binding that has no port. */
function serviceFor(
  port: PortContract,
  name: string,
  root: Element,
  splices: Splices,
): Element {
  const create = (kind: string, name: string): Element => {
    const tag = root.prefix ? `${root.prefix}:${kind}` : kind;
    const element = root.ownerDocument!.createElementNS(WSDL_NS, tag);
    element.setAttribute("name", name);
    return element;
  };
  const service = create("service", name);
  const element = create("port", port.name);
  const { namespace, localName } = port.binding.name;
  // Some clients look for prefixes on the root alone.
  const declared = [...root.attributes].find(
    ({ prefix, value }) => prefix === "xmlns" && value === namespace,
  )?.localName;
  const prefix =
    declared ??
    firstFree("binding", (name) => root.hasAttribute(`xmlns:${name}`));
  if (namespace && !declared)
    root.setAttributeNS(XMLNS_NS, `xmlns:${prefix}`, namespace);
  element.setAttribute(
    "binding",
    namespace ? `${prefix}:${localName}` : localName,
  );
  const address = addressFor(port, root);
  address.setAttribute("location", splices.link(""));
  service.appendChild(element).appendChild(address);
  return service;
}
