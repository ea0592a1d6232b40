// What the SOAP extension hangs on the model, complete from `postFinished` on.
import { ExtensionKey } from "../model.js";
import type { WSDLPart } from "../model.js";

/** What `soap:binding` says: the SOAP version and the transport's URI. */
export interface SoapBinding {
  readonly version: "1.1" | "1.2";
  readonly transport: string;
}

/** What `soap:operation` says: the style and the SOAP action. */
export interface SoapOperation {
  readonly style: "document" | "rpc";
  readonly action: string;
}

/** Where a SOAP binding puts the parts of one message, and how it encodes them. */
export interface SoapMessage {
  readonly use: "literal" | "encoded";
  /** Of an rpc wrapper: `soap:body`'s, else the port type's. */
  readonly namespace: string;
  /** The parts in the Body: not those bound to headers or attachments. */
  readonly body: readonly WSDLPart[];
  readonly headers: readonly SoapHeader[];
  /** The parts that the binding gives no place. */
  readonly unbound: readonly WSDLPart[];
}

/** A message part that `soap:header` puts in the SOAP header. */
export interface SoapHeader {
  readonly part: WSDLPart;
  readonly use: "literal" | "encoded";
  /** Of the header element, where the part has a type and no element. */
  readonly namespace: string;
}

/**
 * The key for the SOAP details of a binding. Other kinds of binding have none.
 *
 * @example
 * const version = port.binding.get(soapBinding)?.version;
 */
export const soapBinding = new ExtensionKey<SoapBinding>("soap:binding");
/** The key for the SOAP details of each operation in a SOAP binding. */
export const soapOperation = new ExtensionKey<SoapOperation>("soap:operation");
/** The key for the SOAP details of each input, output and fault in a SOAP binding. */
export const soapMessage = new ExtensionKey<SoapMessage>("soap:body");
