import type { OptionRules } from "../core/options.js";
import { checkLogical, withoutSoap } from "../protocol/http/options.js";
import type { WithoutSoap } from "../protocol/http/options.js";
import type { NoHeaders } from "../protocol/soap/soap-headers.js";
import type { CallOptions } from "./call-options.js";
import { callRules, checkClientOptions, clientRules } from "./check-options.js";
import type { AnyInterceptor } from "./interceptor.js";
import type { ClientOptions } from "./options.js";

/** The options of a client that speaks HTTP with no envelope. */
export type HttpClientOptions<Intercept = AnyInterceptor> = WithoutSoap<
  ClientOptions<NoHeaders, Intercept>
>;
/** The options of one call over HTTP with no envelope. */
export type HttpCallOptions = Omit<CallOptions, "soapHeaders" | "attachments">;

export function checkHttpClientOptions(
  options: HttpClientOptions,
  more: OptionRules = {},
): void {
  checkClientOptions(options, { ...withoutSoap(clientRules), ...more });
  checkLogical(options);
}

export function httpCallRules(more: OptionRules = {}): OptionRules {
  return { ...withoutSoap(callRules), ...more };
}
