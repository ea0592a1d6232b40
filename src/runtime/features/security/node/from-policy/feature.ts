// `wsSecurity({ fromPolicy })`: each call goes through an ordinary wsSecurity, set up as its policy asks.
import {
  acceptHeaderParts,
  credentialsKey,
  hasAttachments,
  invalidOption,
  messageOf,
  parseUrl,
} from "../../../../spi.js";
import type { Feature, FeatureContext, Packet, Tube } from "../../../../spi.js";
import {
  hasHttpCredentials,
  hasSecurityHeader,
  policyOf,
  ruleFor,
} from "../../../policy/index.js";
import type {
  SecurityAlternative,
  SecurityPolicy,
} from "../../../policy/index.js";
import { memoryNonceCache } from "../../nonce-cache.js";
import { checkSecurityOptions } from "../option-rules.js";
import type { WsSecurityOptions } from "../options.js";
import {
  basicUser,
  choose,
  credentialsUsed,
  exposesPassword,
  rank,
} from "./choose.js";
import { loadCredentials, pinnedCertificate } from "./credentials.js";
import type { Credentials } from "./credentials.js";
import { checkEncryptable, requiringEncryption } from "./encrypted-parts.js";
import { knownHeaders } from "./headers.js";
import { optionsFor } from "./translate.js";

function requirePolicy(context: FeatureContext): SecurityPolicy {
  if (context.side === "server")
    throw invalidOption(
      "fromPolicy is for clients. An endpoint takes passwordOf, verify and the other options of wsSecurity.",
    );
  const policy = policyOf(context);
  if (!policy)
    throw invalidOption(
      "fromPolicy needs a security policy, and the generated code has none for this port. If the WSDL has one, generate again. If not, give wsSecurity its options by hand, such as usernameToken.",
    );
  if (!policy.rules[0]?.alternatives)
    throw invalidOption(
      "fromPolicy needs the whole security policy, which code from an older wsimport does not hold. Generate the client again.",
    );
  return policy;
}

/** Credentials that no call would ever send are a mistake, which must not pass for protection. */
function checkUsed({ rules }: SecurityPolicy, credentials: Credentials): void {
  const { user, client, server, token } = credentials;
  const all = rules.flatMap(({ alternatives = [] }) => alternatives);
  if (
    !(user ?? client ?? server[0] ?? token) ||
    all.some((it) => credentialsUsed(it, credentials) > 0) ||
    // The calls of these are refused, with more to say.
    rules.every(({ alternatives = [] }) =>
      alternatives.every((it) => it.unmet ?? hasSecurityHeader(it)),
    )
  )
    return;
  const needs = rules.find((it) => it.needs)?.needs ?? "nothing";
  throw invalidOption(
    `The port's security policy has no use for the credentials in fromPolicy. It asks for ${needs}. To send them all the same, give wsSecurity its options by hand.`,
  );
}

function addBasicCredentials(request: Packet, credentials: Credentials): void {
  const auth = basicUser(credentials);
  if (!auth || hasHttpCredentials(request)) return;
  const origin = parseUrl(request.address)?.origin;
  request.set(credentialsKey, { auth, origin });
}

/** `ordinary` is `wsSecurity` itself, which makes the tube for each alternative. */
export function policyFeature(
  options: WsSecurityOptions,
  ordinary: (options: WsSecurityOptions) => Feature,
): Feature {
  checkSecurityOptions(options);
  const { fromPolicy = {}, ...rest } = options;
  const loaded = loadCredentials(fromPolicy);
  // All operations share one cache, so that none accepts another's replay.
  const given = { ...rest, nonceCache: rest.nonceCache ?? memoryNonceCache() };

  function tubeFor(context: FeatureContext): Tube {
    const policy = requirePolicy(context);
    const { serverFingerprint: pin } = fromPolicy;
    const credentials = pin
      ? { ...loaded, server: [pinnedCertificate(policy, pin)] }
      : loaded;
    checkUsed(policy, credentials);
    const known = knownHeaders(context);
    const ranked = new Map(
      policy.rules.map((it) => [it, rank(it.alternatives ?? [], credentials)]),
    );
    const createTube = (it: SecurityAlternative): Tube => {
      try {
        const feature = ordinary(optionsFor(it, credentials, given, known));
        return feature.tubes!(context).security!;
      } catch (error) {
        // The error names an option that the user did not write.
        throw invalidOption(
          `The options that fromPolicy makes of the security policy are refused, so nothing was sent: ${messageOf(error)}`,
        );
      }
    };
    // Equal alternatives share a tube, and so a conversation or an issued token.
    const byText = new Map<string, Tube>();
    const byAlternative = new Map<SecurityAlternative, Tube>();
    const tubeOf = (it: SecurityAlternative): Tube => {
      let tube = byAlternative.get(it);
      if (tube) return tube;
      const text = JSON.stringify(it);
      tube = byText.get(text) ?? createTube(it);
      byText.set(text, tube);
      byAlternative.set(it, tube);
      return tube;
    };
    return {
      // Only a binding for the message verifies or decrypts a reply's Body.
      headersOnly: ![...ranked.values()].flat().some(({ binding }) => binding),
      async process(request, next) {
        const alternatives = ranked.get(ruleFor(policy, request)!)!;
        const chosen = choose(alternatives, credentials, request);
        checkEncryptable(chosen, request, known);
        if (exposesPassword(chosen, request))
          request.warn({
            code: "PASSWORD_EXPOSED",
            path: request.operation?.name ?? "",
            message:
              "The policy sends the password in the clear, and this address is not HTTPS. Set the endpoint option to an https: address.",
          });
        if (chosen.logins?.includes("httpBasic"))
          addBasicCredentials(request, credentials);
        if (hasSecurityHeader(chosen))
          return tubeOf(chosen).process(
            request,
            requiringEncryption(chosen, next),
          );
        const response = await next(request);
        if (response.message && hasAttachments(response.message.attachments))
          await acceptHeaderParts(response.message, context);
        return response;
      },
      async dispose() {
        await Promise.all(
          [...byText.values()].map(async (it) => it.dispose?.()),
        );
      },
    };
  }

  return {
    name: "wsSecurity",
    inlinesHeaderParts: true,
    tubes: (context) => ({ security: tubeFor(context) }),
  };
}
