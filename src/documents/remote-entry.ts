import { isRemote, userAddress } from "./addresses.js";
import type { DocumentSource } from "./document-set.js";

/** The addresses of those WSDLs that are not on this machine. */
export function remoteEntries(
  wsdls: DocumentSource | readonly DocumentSource[],
  cwd: string,
): URL[] {
  return [wsdls].flat().flatMap((wsdl) => {
    const address =
      typeof wsdl === "string" || "href" in wsdl ? wsdl : wsdl.location;
    const url = address ? userAddress(address, cwd) : undefined;
    return url && isRemote(url) ? [url] : [];
  });
}
