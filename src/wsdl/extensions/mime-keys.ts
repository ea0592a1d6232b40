// What the MIME extension hangs on the model, complete from `postFinished` on.
import { ExtensionKey } from "../model.js";
import type { WSDLPart } from "../model.js";

export const MIME_NS = "http://schemas.xmlsoap.org/wsdl/mime/";

/** A message part that a binding sends as a MIME attachment. */
export interface MimePart {
  readonly part: WSDLPart;
  /** The alternatives, as written. They may be ranges, such as `image/*`. */
  readonly types: readonly string[];
}

/**
 * The key for the MIME attachments of a bound input or output, in the binding's
 * order. It is set only where there are some.
 */
export const mimeParts = new ExtensionKey<readonly MimePart[]>("mime:content");
