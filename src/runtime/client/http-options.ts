import { callRules, checkClientOptions, clientRules } from "./check-options.js";
import type { Rule } from "./check-options.js";
import type { CallOptions, ClientOptions } from "./options.js";
import { invalidOption } from "../core/errors.js";
import type { LogicalHandler } from "../protocol/handlers/handler.js";
import type { HandlerOptions } from "../protocol/handlers/options.js";

type Rules = Record<string, Rule>;

/** Options less those that need an envelope. */
export type WithoutSoap<Options> = Omit<
  Options,
  "soapHeaders" | keyof HandlerOptions
> & {
  readonly handlers?: readonly LogicalHandler[] | undefined;
};

export type HttpClientOptions = WithoutSoap<ClientOptions>;
export type HttpCallOptions = Omit<CallOptions, "soapHeaders" | "attachments">;

export function withoutSoap(rules: Rules): Rules {
  const soapOnly = ["soapHeaders", "attachments", "roles", "understoodHeaders"];
  return Object.fromEntries(
    Object.entries(rules).filter(([name]) => !soapOnly.includes(name)),
  );
}

export function checkLogical({ handlers = [] }: HandlerOptions): void {
  if (handlers.some((it) => it.kind !== "logical"))
    throw invalidOption(
      'Plain HTTP has no envelope, so handlers must have kind: "logical".',
    );
}

export function checkHttpClientOptions(
  options: HttpClientOptions,
  more: Rules = {},
): void {
  checkClientOptions(options, { ...withoutSoap(clientRules), ...more });
  checkLogical(options);
}

export function httpCallRules(more: Rules = {}): Rules {
  return { ...withoutSoap(callRules), ...more };
}
