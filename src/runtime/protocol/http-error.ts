import { brand } from "../core/brand.js";
import { WebServiceError } from "../core/errors.js";
import type { TransportHeaders } from "../pipeline/transport-headers.js";

/** The response that an `HttpError` describes. */
export interface HttpErrorInit {
  /** The response's HTTP status. */
  readonly status: number;
  /** The text after the status in the response's first line. */
  readonly statusText?: string | undefined;
  /** The response's headers. */
  readonly headers: Headers;
  /** The start of the response's body. */
  readonly body: string;
  /** The error that reading the response gave. */
  readonly cause?: unknown;
}

/** The server answered, but not with the SOAP message that was due. */
export class HttpError extends WebServiceError {
  /** The name of the error's class. */
  override name = "HttpError";
  /** The runtime's error code. The HTTP code is `status`. */
  declare readonly code: "HTTP_ERROR";
  /** The response's HTTP status. */
  readonly status: number;
  /** The text after the status, such as `Not Found`, or `""` if there was none. */
  readonly statusText: string;
  /** The response's headers, without cookies and other credentials. */
  readonly headers: Headers;
  /** The start of the body. */
  readonly body: string;

  constructor(message: string, init: HttpErrorInit) {
    super("HTTP_ERROR", message, { cause: init.cause });
    this.status = init.status;
    this.statusText = init.statusText ?? "";
    this.headers = init.headers;
    this.body = init.body;
  }
}
brand(HttpError, "HttpError");

export function toWebHeaders(entries: TransportHeaders["entries"]): Headers {
  const headers = new Headers();
  for (const [name, value] of entries) {
    try {
      headers.append(name, value);
    } catch {
      // `insecureHTTPParser` lets headers through that `Headers` cannot hold.
    }
  }
  return headers;
}
