import type { WSDLParserExtension } from "../extension.js";
import { claim, endpointsOf, switchOn } from "../policy/subjects.js";
import type { PolicyAssertion } from "./policy-keys.js";

const MSB_NS = "http://schemas.microsoft.com/ws/06/2004/mspolicy/netbinary1";

const isBinaryEncoding = ({ name }: PolicyAssertion): boolean =>
  name.namespace === MSB_NS && name.localName === "BinaryEncoding";

/** Switches `binaryXml()` on where a policy asks for .NET's binary encoding or offers it. */
export const binaryXmlExtension: WSDLParserExtension = {
  name: "binaryXml",
  postFinished(model) {
    const ports = model.services.flatMap((service) => service.ports);
    for (const endpoint of endpointsOf(model)) {
      if (claim(endpoint.holder, isBinaryEncoding).found.length === 0) continue;
      // A net.tcp port has the assertion too, but cannot be called, and is warned of elsewhere.
      const port = ports.find((it) => it === endpoint.holder);
      if (/^net\./i.test(port?.address ?? "")) continue;
      switchOn(endpoint, {
        module: "wsimport/runtime/binary-xml",
        name: "binaryXml",
      });
    }
  },
};
