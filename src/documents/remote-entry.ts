import { isRemote, userAddress } from "./addresses.js";
import type { DocumentSource } from "./document-set.js";

/** The WSDL's address, unless it is on this machine. */
export function remoteEntry(
  wsdl: DocumentSource,
  cwd: string,
): URL | undefined {
  const address =
    typeof wsdl === "string" || "href" in wsdl ? wsdl : wsdl.location;
  const url = address ? userAddress(address, cwd) : undefined;
  return url && isRemote(url) ? url : undefined;
}
