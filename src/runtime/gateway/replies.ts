import type { Issue } from "../core/errors.js";
import type { TransportReply } from "../transport/endpoint.js";
import { textReply } from "../transport/http/host/replies.js";

type HeaderValues = Readonly<Record<string, string>>;

/** The body of every reply that is no success. */
export interface ErrorBody {
  readonly code: string;
  readonly message: string;
  readonly issues?: readonly Issue[] | undefined;
  readonly fault?: unknown;
}

export function jsonReply(
  status: number,
  json: unknown,
  headers?: HeaderValues,
): TransportReply {
  return textReply(status, JSON.stringify(json), headers, "application/json");
}

/** A failure whose every word is meant for the gateway's caller. */
export class ErrorReply extends Error {
  readonly reply: TransportReply;

  constructor(status: number, body: ErrorBody, headers?: HeaderValues) {
    super(body.message);
    this.reply = jsonReply(status, body, headers);
  }
}

/** A request of a million wrong values must not get a reply that is larger still. */
const MAX_ISSUES = 1000;

export function invalidInput(issues: readonly Issue[]): ErrorReply {
  const { length } = issues;
  const count = length === 1 ? "1 problem" : `${length} problems`;
  const listed =
    length > MAX_ISSUES ? `, of which the first ${MAX_ISSUES} are listed` : "";
  return new ErrorReply(400, {
    code: "INVALID_VALUE",
    message: `The input has ${count}${listed}. Nothing was sent.`,
    issues: issues.slice(0, MAX_ISSUES),
  });
}
