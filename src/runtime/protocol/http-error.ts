import { brand } from "../core/brand.js";
import { WebServiceError } from "../core/errors.js";
import type { TransportHeaders } from "../pipeline/transport-headers.js";

export interface HttpErrorInit {
  readonly status: number;
  readonly headers: Headers;
  readonly body: string;
  readonly cause?: unknown;
}

/** The server answered, but not with the SOAP message that was due. */
export class HttpError extends WebServiceError {
  override name = "HttpError";
  declare readonly code: "HTTP_ERROR";
  readonly status: number;
  /** Without cookies and other credentials. */
  readonly headers: Headers;
  /** The start of the body. */
  readonly body: string;

  constructor(message: string, init: HttpErrorInit) {
    super("HTTP_ERROR", message, { cause: init.cause });
    this.status = init.status;
    this.headers = init.headers;
    this.body = init.body;
  }
}
brand(HttpError, "HttpError");

export function toWebHeaders(entries: TransportHeaders["entries"]): Headers {
  const headers = new Headers();
  for (const [name, value] of entries) headers.append(name, value);
  return headers;
}
