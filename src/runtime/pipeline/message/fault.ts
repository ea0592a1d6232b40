import { brand } from "../../core/brand.js";
import { WebServiceError } from "../../core/errors.js";
import type { XmlElement } from "../../xml/element.js";
import type { QName } from "../../xml/names.js";
import { SOAP11_NS } from "./soap-version.js";

export interface SoapFaultInit<Detail = unknown> {
  /** Default: SOAP 1.1's `Server`, which SOAP 1.2 calls `Receiver`. */
  readonly faultCode?: QName | undefined;
  readonly rawCode?: string | undefined;
  readonly subcodes?: readonly QName[] | undefined;
  readonly role?: string | undefined;
  readonly node?: string | undefined;
  readonly detail?: Detail;
  readonly status?: number | undefined;
  readonly element?: XmlElement | undefined;
  readonly headers?: readonly XmlElement[] | undefined;
  readonly cause?: unknown;
}

/** A SOAP fault. Those that a WSDL declares are subclasses. */
export class SoapFault<Detail = unknown> extends WebServiceError {
  override name = "SoapFault";
  declare readonly code: "SOAP_FAULT";
  /** Its namespace is `""` if the sender did not declare the prefix. */
  readonly faultCode: QName;
  /** The code as it was spelled, such as `soap:Server`. */
  readonly rawCode: string;
  /** SOAP 1.2's, outermost first. */
  readonly subcodes: readonly QName[];
  readonly reason: string;
  /** SOAP 1.1's `faultactor`, or SOAP 1.2's `Role`. */
  readonly role: string | undefined;
  readonly node: string | undefined;
  /** Typed for a declared fault; else the detail's elements, if it has any. */
  readonly detail: Detail;
  /** The HTTP status that it came with. */
  readonly status: number | undefined;
  /** The whole Fault, as received. */
  declare readonly element: XmlElement | undefined;
  /** The SOAP headers that came with it. */
  declare readonly headers: readonly XmlElement[];

  constructor(reason: string, init: SoapFaultInit<Detail> = {}) {
    super("SOAP_FAULT", reason, { cause: init.cause });
    this.faultCode = init.faultCode ?? {
      namespace: SOAP11_NS,
      localName: "Server",
    };
    this.rawCode = init.rawCode ?? this.faultCode.localName;
    this.subcodes = init.subcodes ?? [];
    this.reason = reason;
    this.role = init.role;
    this.node = init.node;
    this.detail = init.detail as Detail;
    this.status = init.status;
    // Kept out of what a logger prints: they are long, and may hold tokens.
    Object.defineProperties(this, {
      element: { value: init.element },
      headers: { value: init.headers ?? [] },
    });
  }
}
brand(SoapFault, "SoapFault");
