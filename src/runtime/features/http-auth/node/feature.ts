import { checkOptions, invalidOption } from "../../../spi.js";
import type { Feature, FeatureContext, Rules } from "../../../spi.js";
import { AUTH_SCHEMES, isSpn, SPN_FORM } from "../schemes.js";
import type { AuthScheme } from "../schemes.js";
import { Authenticator } from "./authenticator.js";
import { Negotiator } from "./negotiate.js";
import type { NegotiateOptions } from "./negotiate.js";

const NEGOTIATE_RULES: Rules<NegotiateOptions> = {
  spn: [SPN_FORM, isSpn],
  principal: ["a string", (it) => typeof it === "string"],
  requireMutual: ["a boolean", (it) => typeof it === "boolean"],
  kerberos: ["the kerberos package", (it) => "initializeClient" in Object(it)],
};

/**
 * A client's feature: sends the password of `auth` by HTTP Digest or NTLMv2, in
 * place of Basic. With `negotiate` it logs in by Kerberos, which needs the
 * `kerberos` package and no `auth`. Only that scheme takes `options`.
 *
 * @example
 * createShopPortClient({
 *   auth: { username, password },
 *   features: [httpAuth("ntlm")],
 * });
 */
export function httpAuth(
  scheme: AuthScheme,
  options?: NegotiateOptions,
): Feature {
  if (!AUTH_SCHEMES.includes(scheme))
    throw invalidOption(`httpAuth takes one of ${AUTH_SCHEMES.join(", ")}.`);
  if (options !== undefined && scheme !== "negotiate")
    throw invalidOption('Only httpAuth("negotiate") takes options.');
  checkOptions(options, NEGOTIATE_RULES);
  // Clients differ in whom they trust, so they share no connections.
  const byClient = new WeakMap<FeatureContext, Authenticator | Negotiator>();
  return {
    name: "httpAuth",
    httpFilter(context) {
      const { plainHttp } = context;
      const authenticator =
        scheme === "negotiate"
          ? new Negotiator(options ?? {}, plainHttp)
          : new Authenticator({ scheme, plainHttp });
      byClient.set(context, authenticator);
      return authenticator.filter;
    },
    tubes(context) {
      if (context.side === "server")
        throw invalidOption(
          "httpAuth is for clients. An endpoint has authenticate.",
        );
      return {
        logging: {
          headersOnly: true,
          process: (request, next) => next(request),
          dispose: () => byClient.get(context)?.close(),
        },
      };
    },
  };
}
