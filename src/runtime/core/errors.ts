import { brand } from "./brand.js";

/** What went wrong. Messages may be reworded; codes stay. */
export type ErrorCode =
  /** An option is missing or unusable. */
  | "INVALID_OPTION"
  /** A value to send does not fit the contract. Nothing was sent. */
  | "INVALID_VALUE"
  /** Received bytes are not well-formed XML. */
  | "MALFORMED_XML"
  /** A received message is not SOAP, or does not fit the contract. */
  | "INVALID_MESSAGE"
  /** A reply has a `mustUnderstand` header that nobody processes. */
  | "NOT_UNDERSTOOD"
  | "UNSUPPORTED_MEDIA_TYPE"
  | "MESSAGE_CONSUMED"
  | "LIMIT_EXCEEDED"
  /** A received message does not pass the checks of `wsSecurity` or of Negotiate. */
  | "SECURITY_FAILED"
  | "SOAP_FAULT"
  | "HTTP_ERROR"
  | "CONNECTION_FAILED"
  | "TIMEOUT"
  | "ABORTED"
  | "CLIENT_CLOSED"
  /** A tube, a hook or a source of data threw. `cause` is what it threw. */
  | "CALL_FAILED";

/** One problem with a value. */
export interface Issue {
  /** The value at fault, such as `Order.line[0].sku`. */
  readonly path: string;
  /** The cause, without the path. */
  readonly message: string;
}

/** The optional details of a `WebServiceError`. */
export interface WebServiceErrorOptions {
  /** The error that led to this one. */
  readonly cause?: unknown;
  /** The value at fault, such as `placeOrder.line[0].sku`. */
  readonly path?: string | undefined;
}

/**
 * The base of every error that the runtime throws.
 *
 * @example
 * if (error instanceof WebServiceError && error.code === "TIMEOUT") tryLater();
 */
export class WebServiceError extends Error {
  /** The name of the error's class. */
  override name = "WebServiceError";
  /**
   * The kind of failure. Test this and not the message, which may be reworded.
   */
  readonly code: ErrorCode;
  /** The value at fault, such as `placeOrder.line[0].sku`, where there is one. */
  declare readonly path?: string;
  /** Every problem that was found, where `fromJson` refused its input. */
  declare readonly issues?: readonly Issue[];
  /**
   * The text of the reply that could not be read, up to 1,048,576 characters,
   * with the request's credentials masked. It is not enumerable, so it stays
   * out of logs and JSON unless you ask for it.
   */
  declare readonly reply?: string;
  /** The name of the client's method whose call failed. */
  declare readonly operation?: string;
  /** The URL that the failed call was for, without user information and query. */
  declare readonly endpoint?: string;

  constructor(
    code: ErrorCode,
    message: string,
    options: WebServiceErrorOptions = {},
  ) {
    super(message, { cause: options.cause });
    this.code = code;
    if (options.path !== undefined) this.path = options.path;
  }
}
brand(WebServiceError, "WebServiceError");

/**
 * Makes the `INVALID_OPTION` error for an option that is missing or unusable.
 */
export function invalidOption(message: string): WebServiceError {
  return new WebServiceError("INVALID_OPTION", message);
}

/** The message of anything thrown, from whatever realm. */
export function messageOf(thrown: unknown): string {
  const message = (thrown as { message?: unknown } | undefined)?.message;
  return typeof message === "string" ? message : String(thrown);
}

/** Wraps what a user's code threw in a `WebServiceError`, unless it is one. */
export function toWebServiceError(thrown: unknown): WebServiceError {
  return thrown instanceof WebServiceError
    ? thrown
    : new WebServiceError("CALL_FAILED", messageOf(thrown), { cause: thrown });
}

/**
 * The kinds of flaw that a `Warning` reports. Messages may be reworded; codes
 * stay.
 */
export type WarningCode =
  | "MISSING_VALUE"
  | "EMPTY_VALUE"
  | "UNEXPECTED_NIL"
  | "UNEXPECTED_TEXT"
  | "UNKNOWN_ELEMENT"
  | "UNKNOWN_ATTRIBUTE"
  | "UNKNOWN_TYPE"
  | "UNKNOWN_ENUMERATION_VALUE"
  | "WRONG_NAMESPACE"
  | "REPEATED_ELEMENT"
  | "CONFLICTING_CHOICE"
  | "NONSTANDARD_VALUE"
  | "INVALID_VALUE"
  | "PRECISION_LOST"
  | "TYPE_DROPPED"
  | "TOO_MANY_WARNINGS"
  | "HANDLER_CLOSE_FAILED"
  | "ATTACHMENT_RELABELLED"
  | "ATTACHMENT_NOT_SENT"
  | "UNSIGNED_CONTENT"
  | "POLICY_NOT_MET"
  | "NOT_STREAMED"
  | "PASSWORD_EXPOSED"
  | "REPLY_REPAIRED"
  | "FORBIDDEN_CHARACTER";

/** Something in a received message that was tolerated. */
export interface Warning {
  /** The kind of flaw. */
  readonly code: WarningCode;
  /** The value concerned, such as `placeOrderResponse.line[0].sku`. */
  readonly path: string;
  /** The cause, without the path. */
  readonly message: string;
  /**
   * What was skipped or replaced: an element as XML, or else the text as sent.
   * Beyond 65,536 characters it is cut, and ends in `…`.
   */
  readonly content?: string;
}
