import { invalidOption } from "../../../spi.js";
import type { Feature, FeatureContext } from "../../../spi.js";
import { AUTH_SCHEMES } from "../schemes.js";
import type { AuthScheme } from "../schemes.js";
import { Authenticator } from "./authenticator.js";

/**
 * A client's feature: sends the password of `auth` by HTTP Digest or NTLMv2, in
 * place of Basic.
 *
 * @example
 * createShopPortClient({
 *   auth: { username, password },
 *   features: [httpAuth("ntlm")],
 * });
 */
export function httpAuth(scheme: AuthScheme): Feature {
  if (!AUTH_SCHEMES.includes(scheme))
    throw invalidOption(`httpAuth takes one of ${AUTH_SCHEMES.join(", ")}.`);
  // Clients differ in whom they trust, so they share no connections.
  const byClient = new WeakMap<FeatureContext, Authenticator>();
  return {
    name: "httpAuth",
    httpFilter(context) {
      const { plainHttp } = context;
      const authenticator = new Authenticator({ scheme, plainHttp });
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
          process: (request, next) => next(request),
          dispose: () => byClient.get(context)?.close(),
        },
      };
    },
  };
}
