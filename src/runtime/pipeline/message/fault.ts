import { brand } from "../../core/brand.js";
import { WebServiceError } from "../../core/errors.js";
import type { XmlElement } from "../../xml/element.js";
import type { QName } from "../../xml/names.js";
import { SOAP11_NS } from "./soap-version.js";

/** The parts of a new `SoapFault` besides its reason. */
export interface SoapFaultInit<Detail = unknown> {
  /**
   * The SOAP fault code. Default: SOAP 1.1's `Server`, which SOAP 1.2 calls
   * `Receiver`.
   */
  readonly faultCode?: QName | undefined;
  /** The code as it was spelled, such as `soap:Server`. */
  readonly rawCode?: string | undefined;
  /** The subcodes of a SOAP 1.2 fault, outermost first. */
  readonly subcodes?: readonly QName[] | undefined;
  /** SOAP 1.1's `faultactor`, or SOAP 1.2's `Role`. */
  readonly role?: string | undefined;
  /** The URI of the node that raised a SOAP 1.2 fault. */
  readonly node?: string | undefined;
  /** The fault's detail. */
  readonly detail?: Detail;
  /** The text that a received fault has directly in its detail. */
  readonly detailText?: string | undefined;
  /** The HTTP status that a received fault came with. */
  readonly status?: number | undefined;
  /** The whole Fault element, as received. */
  readonly element?: XmlElement | undefined;
  /** The SOAP headers that travel with the fault. */
  readonly headers?: readonly XmlElement[] | undefined;
  /** The error that led to the fault. */
  readonly cause?: unknown;
}

/** A detail may be a whole stack trace, of which a message quotes this much. */
const DETAIL_CHARACTERS = 300;

function withDetail(reason: string, detailText = ""): string {
  if (reason.includes(detailText)) return reason;
  const start = detailText
    .slice(0, DETAIL_CHARACTERS)
    .replace(/[\s\p{Cc}]+/gu, " ");
  const more = detailText.length > DETAIL_CHARACTERS ? "…" : "";
  return `${reason} (detail: ${start}${more})`.trimStart();
}

/**
 * A SOAP fault. Those that a WSDL declares are subclasses.
 *
 * @example
 * try {
 *   await shop.placeOrder(order);
 * } catch (error) {
 *   if (!(error instanceof SoapFault)) throw error;
 *   console.error(error.faultCode.localName, error.reason);
 * }
 */
export class SoapFault<Detail = unknown> extends WebServiceError {
  /** The name of the error's class. */
  override name = "SoapFault";
  /** The runtime's error code. The SOAP code is `faultCode`. */
  declare readonly code: "SOAP_FAULT";
  /**
   * The SOAP fault code. Its namespace is `""` if the sender did not declare
   * the prefix.
   */
  readonly faultCode: QName;
  /** The code as it was spelled, such as `soap:Server`. */
  readonly rawCode: string;
  /** The subcodes of a SOAP 1.2 fault, outermost first. */
  readonly subcodes: readonly QName[];
  /**
   * The explanation for people: SOAP 1.1's `faultstring`, or SOAP 1.2's
   * `Reason`.
   */
  readonly reason: string;
  /** SOAP 1.1's `faultactor`, or SOAP 1.2's `Role`. */
  readonly role: string | undefined;
  /** The URI of the node that raised a SOAP 1.2 fault. */
  readonly node: string | undefined;
  /**
   * The fault's detail: a typed value for a declared fault, and otherwise its
   * elements, if it has any.
   */
  readonly detail: Detail;
  /**
   * The text that a received fault has directly in its detail, outside any
   * element. The message quotes its start.
   */
  declare readonly detailText?: string;
  /** The HTTP status that it came with. */
  readonly status: number | undefined;
  /** The whole Fault, as received. */
  declare readonly element: XmlElement | undefined;
  /** The SOAP headers that came with it. */
  declare readonly headers: readonly XmlElement[];

  constructor(reason: string, init: SoapFaultInit<Detail> = {}) {
    const { detailText } = init;
    super("SOAP_FAULT", withDetail(reason, detailText), { cause: init.cause });
    if (detailText !== undefined) this.detailText = detailText;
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
    // The element and headers are hidden from loggers, since they are long and
    // may hold tokens.
    Object.defineProperties(this, {
      element: { value: init.element },
      headers: { value: init.headers ?? [] },
    });
  }
}
brand(SoapFault, "SoapFault");
