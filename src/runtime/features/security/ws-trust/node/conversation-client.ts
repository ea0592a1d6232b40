// The client's side of WS-SecureConversation.
import { randomBytes } from "node:crypto";
import {
  addSecrets,
  excerpt,
  SoapFault,
  textOf,
  WebServiceError,
} from "../../../../spi.js";
import type {
  Message,
  Next,
  Packet,
  Tube,
  XmlElement,
} from "../../../../spi.js";
import { readAddressing, versionIn } from "../../../addressing/index.js";
import { bytesOf, element, idOf, refused } from "../../elements.js";
import { wsse } from "../../names.js";
import type { SecureConversationOptions } from "../../node/conversation-options.js";
import { pSha1 } from "../../node/derived-key.js";
import { securityHeader } from "../../node/inbound.js";
import type { SecretToken } from "../../node/secret-token.js";
import type { Settings } from "../../node/settings.js";
import {
  contextReference,
  entropyElement,
  entropyOf,
  keyBytesOf,
  lifetimeOf,
  nameInToken,
  specificCode,
  wrapped,
} from "../messages.js";
import { TokenCache } from "../token-cache.js";
import type { RequestLimits } from "../token-cache.js";
import { VOCABULARIES } from "../versions.js";
import type { Vocabulary } from "../versions.js";
import { endorsingToo } from "./context-signature.js";
import {
  httpLoginOf,
  requireHttps,
  rethrowAs,
  tokenRequest,
  tokenResponse,
} from "./request.js";
import type { Issuer, SecuredSend } from "./request.js";

/** A security context, as a client holds it. */
interface Context {
  readonly identifier: string;
  readonly endorser: SecretToken;
  /** The reference by which a renewal or a cancellation names it. */
  readonly target: XmlElement;
  renewAt: number;
  readonly expiresAt: number;
  /** The latest call's way to the service, which the cancellation takes. */
  route: Route;
}

interface Route {
  readonly issuer: Issuer;
  readonly next: Next;
  readonly timeoutMs: number;
}

/** The part of a key's life after which a call renews it, as in WCF. */
const RENEW_AFTER = 0.75;

/** The longest that a service which does not answer can delay a client's close. */
const MAX_CANCEL_MS = 5000;

/** The action of the faults that WCF's session layer sends in place of running a call. */
const SESSION_FAULT =
  "http://schemas.microsoft.com/ws/2006/05/security/SecureConversationFault";

/** The way to the service of a call, with the HTTP headers that a gateway before it may need. */
function routeOf(call: Packet, next: Next, vocabulary: Vocabulary): Route {
  const message = call.message!;
  const version = versionIn(message);
  const issuer: Issuer = {
    address: call.address,
    soapVersion: message.soapVersion,
    vocabulary,
    addressing: version && {
      version,
      to: readAddressing(message, version).headers.to,
    },
    httpHeaders: [...call.transportHeaders].filter(
      ([name]) => !/^(soapaction|content-type|idempotency-key)$/i.test(name),
    ),
    httpLogin: httpLoginOf(call),
  };
  return { issuer, next, timeoutMs: call.timeoutMs };
}

/** The context's key, which comes from both sides' entropy, from the service's alone, or from ours alone. */
function keyOf(
  response: XmlElement,
  vocabulary: Vocabulary,
  ours: Uint8Array,
): Uint8Array {
  const proof = wrapped(response, vocabulary.wst("RequestedProofToken"));
  if (!proof) return ours;
  if (proof.localName === "BinarySecret") {
    const key = bytesOf(proof);
    if (key.length >= 16) return key;
    throw refused("The context's key has fewer than 128 bits.");
  }
  const theirs = entropyOf(response, vocabulary);
  const method = textOf(proof).trim();
  if (
    proof.localName !== "ComputedKey" ||
    method !== vocabulary.uri("CK/PSHA1")
  )
    throw refused(
      `The context's key comes as ${excerpt(proof.localName)}. Only a BinarySecret and a ComputedKey with PSHA1 are supported.`,
    );
  if (!theirs) throw refused("The context's ComputedKey has no Entropy.");
  return pSha1(ours, theirs, keyBytesOf(response, vocabulary) ?? ours.length);
}

/**
 * What a reply says of the context that its request was sent in. `"unknown"`
 * proves that the call has not run, and `"refused"` does not.
 */
function verdictOf(
  reply: Message | undefined,
  { wsc }: Vocabulary,
  role: string | undefined,
): "unknown" | "refused" | undefined {
  if (!reply?.isFault) return undefined;
  const version = versionIn(reply);
  const action = version && readAddressing(reply, version).headers.action;
  // A method's own fault has a Security header, and may have any code.
  if (securityHeader(reply, role) && action !== SESSION_FAULT) return undefined;
  const { namespace, localName = "" } = specificCode(reply) ?? {};
  if (namespace === wsc("").namespace)
    return /^(BadContextToken|RenewNeeded)$/.test(localName)
      ? "unknown"
      : "refused";
  return action === SESSION_FAULT || namespace === wsse("").namespace
    ? "refused"
    : undefined;
}

/** Whether a handshake failed on its way or at a busy server, which says nothing about the context. */
function isOutage(error: unknown): boolean {
  if (error instanceof SoapFault) return error.status === 503;
  return (
    error instanceof WebServiceError &&
    /^(CONNECTION_FAILED|HTTP_ERROR|TIMEOUT)$/.test(error.code)
  );
}

/**
 * Sends each call within a security context. `bootstrap` sends a request with the
 * user's credentials, and `send` one that a context's key alone vouches for.
 */
export function conversationClient(
  options: SecureConversationOptions,
  settings: Settings,
  bootstrap: SecuredSend,
  send: SecuredSend,
): Tube {
  const {
    version = "2005/02",
    keySize = 256,
    algorithm = "hmac-sha1",
  } = options;
  const vocabulary = VOCABULARIES[version];
  const { wst, uri, contextType } = vocabulary;
  const derivedKeys = options.derivedKeys
    ? version === "1.3"
      ? "200512"
      : version
    : undefined;
  const contexts = new TokenCache<Context>();
  const notOpened = rethrowAs(
    (cause) =>
      `The service did not open a secure conversation of version ${version}: ${cause}`,
  );

  /** Opens a context, or gives `old` a new key. */
  async function handshake(
    route: Route,
    limits: RequestLimits,
    old?: Context,
  ): Promise<Context> {
    const entropy = randomBytes(keySize / 8);
    const children = [
      element(wst("TokenType"), {}, contextType),
      element(wst("RequestType"), {}, uri(old ? "Renew" : "Issue")),
      entropyElement(vocabulary, entropy),
      element(wst("KeySize"), {}, `${keySize}`),
      ...(old ? [element(wst("RenewTarget"), {}, [old.target])] : []),
    ];
    const action = old ? "RST/SCT/Renew" : "RST/SCT";
    const request = tokenRequest(route.issuer, action, children, limits);
    addSecrets(request, [entropy.toString("base64")]);
    const startedAt = Date.now();
    const response = tokenResponse(
      await (old && settings.signer
        ? bootstrap(request, endorsingToo(old.endorser, settings, route.next))
        : bootstrap(request, route.next, { endorser: old?.endorser })),
      route.issuer,
    );

    const token = wrapped(response, wst("RequestedSecurityToken"));
    if (token?.localName !== "SecurityContextToken")
      throw refused("The service's reply has no SecurityContextToken.");
    const { identifier, instance } = nameInToken(token, vocabulary);
    const target =
      wrapped(response, wst("RequestedUnattachedReference")) ??
      contextReference(vocabulary, identifier, instance);
    const id = idOf(token);
    const reference =
      wrapped(response, wst("RequestedAttachedReference")) ??
      (id ? contextReference(vocabulary, `#${id}`) : target);
    // The length of the life is used and not its end, so that the two clocks need not agree.
    const { created = settings.now?.() ?? Date.now(), expires = Infinity } =
      lifetimeOf(response, vocabulary);
    return {
      identifier,
      endorser: {
        secret: keyOf(response, vocabulary, entropy),
        element: token,
        reference,
        algorithm,
        derivedKeys,
        derivedKeyLength: Math.min(keySize / 8, 24),
      },
      target,
      renewAt: startedAt + (expires - created) * RENEW_AFTER,
      expiresAt: startedAt + (expires - created),
      route,
    };
  }

  async function obtain(
    route: Route,
    limits: RequestLimits,
    old: Context | undefined,
  ): Promise<Context> {
    if (!old || Date.now() >= old.expiresAt) return handshake(route, limits);
    return handshake(route, limits, old).catch((error: unknown) => {
      if (isOutage(error)) {
        const left = old.expiresAt - Date.now();
        if (left <= 0) throw error;
        // The old key still serves, so the call need not fail with the renewal.
        old.renewAt = Date.now() + left / 2;
        return old;
      }
      if (!(error instanceof SoapFault)) throw error;
      // A service that has forgotten a context, or renews none, may still open another.
      contexts.forget(route.issuer.address, old);
      return handshake(route, limits);
    });
  }

  async function cancel({ route, target, endorser }: Context): Promise<void> {
    const children = [
      element(wst("RequestType"), {}, uri("Cancel")),
      element(wst("CancelTarget"), {}, [target]),
    ];
    const timeoutMs = Math.min(route.timeoutMs, MAX_CANCEL_MS);
    const request = tokenRequest(route.issuer, "RST/SCT/Cancel", children, {
      signal: undefined,
      timeoutMs,
    });
    const { message } = await send(request, route.next, { endorser });
    message?.attachments.close();
  }

  return {
    async process(call, next) {
      if (!call.message) return next(call);
      requireHttps(call, "secureConversation");
      const { address } = call;
      const route = routeOf(call, next, vocabulary);
      const attempt = async (): Promise<[Packet, mayRepeat: boolean]> => {
        const context = await contexts.get(
          address,
          call,
          address,
          (limits, old) => obtain(route, limits, old).catch(notOpened),
        );
        context.route = route;
        addSecrets(call, [context.identifier]);
        const response = await send(call, next, { endorser: context.endorser });
        const verdict = verdictOf(
          response.message,
          vocabulary,
          settings.options.role,
        );
        if (verdict) contexts.forget(address, context);
        return [response, verdict === "unknown"];
      };
      const [first, mayRepeat] = await attempt();
      if (!mayRepeat) return first;
      first.message?.attachments.close();
      try {
        return (await attempt())[0];
      } catch (error) {
        // The first try consumed a stream, so its fault is the one to report.
        if (
          error instanceof WebServiceError &&
          error.code === "MESSAGE_CONSUMED"
        )
          return first;
        throw error;
      }
    },

    async dispose() {
      // A context expires by itself, so a failure to cancel it does not fail the close.
      await Promise.allSettled(
        contexts
          .takeAll()
          .filter((it) => Date.now() < it.expiresAt)
          .map(cancel),
      );
    },
  };
}
