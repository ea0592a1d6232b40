// Decides whether a received message is accepted.
import type { X509Certificate } from "node:crypto";
import {
  acceptHeaderParts,
  hasAttachments,
  messageOf,
  readFault,
  sameName,
  signedKey,
  WebServiceError,
} from "../../../spi.js";
import type {
  FeatureContext,
  Message,
  Packet,
  Warning,
  XmlElement,
} from "../../../spi.js";
import { optionalChild, refused, requiredChild } from "../elements.js";
import { wsse, wsu, xenc } from "../names.js";
import { checkFreshness } from "../timestamp.js";
import { UnverifiedFault } from "../unverified-fault.js";
import { distinguishedName } from "./certificate-names.js";
import {
  checkDestination,
  checkEndorsement,
  refersToBody,
} from "./endorsement.js";
import { checkConfirmations, exchangeKey } from "./exchange.js";
import type { Exchange } from "./exchange.js";
import { IncludedParts } from "./included-parts.js";
import type { SecretResolver } from "./secret-token.js";
import { sameSecret } from "./secrets.js";
import type { Once } from "./secrets.js";
import type { Settings } from "./settings.js";
import type { SecurityPrincipal, Signatory } from "./signatory.js";
import { answering, replySecret, requestSecret } from "./symmetric.js";
import { keepSigned, pruneSecurityHeader, unseal } from "./unseal.js";
import type { Unsealed } from "./unseal.js";
import { readUsernameToken } from "./username-token.js";
import type { PresentedToken } from "./username-token.js";
import type { CheckedSigner } from "./verify.js";

/** What one message must prove, in place of what the options ask of every message. */
export interface Expected {
  /** Requires an endorsing HMAC over HTTPS, and gives its secret. `passwordOf` and `verify` are then not asked. */
  readonly endorser?: SecretResolver | undefined;
  /** Accepts that HMAC more than once. WCF makes the same one for all its calls within a tick of its clock. */
  readonly allowRepeats?: boolean | undefined;
}

interface Claims {
  readonly signatory?: Signatory | undefined;
  /** Whether a signature covers the Body. */
  readonly isSigned?: boolean;
  /** What an endpoint's reply needs of the request. */
  readonly exchange?: Exchange | undefined;
  readonly token: PresentedToken | undefined;
  readonly once: readonly (Once | undefined)[];
  readonly warnings: readonly Warning[];
}

/** The Security header that is meant for us, which is marked as understood. */
export function securityHeader(
  message: Message,
  role: string | undefined,
): XmlElement | undefined {
  const ours = message.headers
    .addressedTo(role === undefined ? [] : [role])
    .filter((it) => sameName(it.name, wsse("Security")));
  if (ours.length > 1)
    throw refused("The message has more than one Security header.");
  for (const header of ours) header.understood = true;
  return ours[0]?.toElement();
}

/** Whether the Security header that is meant for us has a Timestamp. */
export function hasTimestamp(message: Message, { options }: Settings): boolean {
  const security = securityHeader(message, options.role);
  return !!security && !!optionalChild(security, wsu("Timestamp"));
}

/** All the checks that need nothing but the message and the keys. `approve` asks `verify.accept`. */
async function examine(
  packet: Packet,
  message: Message,
  settings: Settings,
  context: FeatureContext,
  approve: (signatory: Signatory) => Promise<void>,
): Promise<Claims> {
  const { side, limits } = context;
  const { options, symmetric, decryptionKey, allowUnsigned } = settings;
  const needsSignature = !!(settings.trust ?? symmetric);
  const server = side === "server";
  const security = securityHeader(message, options.role);
  const { timestamp: dated = needsSignature, passwordOf } = options;
  const needsTime = dated && (server || needsSignature);
  if (
    !security &&
    (server || !message.isFault) &&
    (needsSignature || passwordOf || needsTime)
  )
    throw refused("The message has no Security header.");

  const parts = new IncludedParts(message.attachments, limits);
  if (security) await parts.inlineKeyMaterial(security);
  const untimed = (): Error =>
    refused("The signature does not cover the Timestamp.");
  // Freshness is checked early, or one captured signature could make us read
  // large parts indefinitely.
  const admit = (signer: CheckedSigner): Promise<void> => {
    if (signer.timestamp) checkFreshness(signer.timestamp, settings);
    else if (needsTime) throw untimed();
    return approve(signer.signatory);
  };

  const { payloadName } = message;
  const encrypted =
    !!payloadName && sameName(payloadName, xenc("EncryptedData"));
  const request = server ? undefined : packet.get(exchangeKey);
  const secret =
    symmetric && security && server
      ? requestSecret(security, settings)
      : request?.shared && replySecret(request.shared);
  const unsealed: Unsealed =
    needsSignature || decryptionKey || encrypted
      ? await unseal(message, security, parts, admit, secret, settings, context)
      : { verified: undefined, confidential: false };
  const { verified, confidential, endorsement } = unsealed;
  // A server that refuses a request cannot protect its answer.
  const excused = !server && message.isFault;
  if (needsSignature && !verified) {
    if (!excused)
      throw refused(
        symmetric
          ? "The message is not signed with the symmetric key."
          : "The message is not signed.",
      );
    const { reason, ...rest } = readFault(message);
    throw new UnverifiedFault(reason, { ...rest, status: packet.status });
  }
  if (settings.needsEncryption && !confidential && !excused)
    throw refused("The Body is not encrypted.");
  if (!security || !(server || verified))
    return { token: undefined, once: [], warnings: [] };

  const isTimestamp = (it: XmlElement): boolean =>
    sameName(it, wsu("Timestamp"));
  const stated = (needsTime ? requiredChild : optionalChild)(
    security,
    wsu("Timestamp"),
  );
  // Moving a signed Timestamp aside must not lift its expiry, or allow a replay.
  const timestamp =
    needsTime || (stated && verified?.signed.has(stated))
      ? stated
      : ([...(verified?.signed ?? [])].find(isTimestamp) ?? stated);
  const untilMs = timestamp && checkFreshness(timestamp, settings);
  const tokenElement =
    passwordOf && requiredChild(security, wsse("UsernameToken"));
  const token = tokenElement && readUsernameToken(tokenElement, settings);
  if (!verified) return { token, once: [token?.once], warnings: [] };

  const { signed, value, hash } = verified;
  // Both sides sign with one secret, so a request that is sent back would pass for its own reply.
  if (request?.shared && request.signatures.some((it) => sameSecret(it, value)))
    throw refused("The reply is the request, sent back.");
  if (!server && options.signatureConfirmation)
    checkConfirmations(security, signed, request?.signatures ?? []);
  if (endorsement)
    checkDestination(
      message.headers.items
        .map((it) => it.toElement())
        .filter((it) => signed.has(it)),
      signed,
      packet,
      settings,
    );
  const timed = !!timestamp && signed.has(timestamp);
  if (needsTime && !timed) throw untimed();
  if (
    tokenElement &&
    !signed.has(tokenElement) &&
    !allowUnsigned.includes("usernameToken")
  )
    throw refused(
      'The signature does not cover the UsernameToken. To accept that, add "usernameToken" to allowUnsigned.',
    );
  pruneSecurityHeader(security, verified, tokenElement, settings);
  const path = packet.operation?.name ?? "";
  const roles = [context.roles ?? [], options.role ?? []].flat();
  return {
    signatory: (endorsement ?? verified).signatory,
    isSigned: true,
    exchange: {
      signatures: endorsement ? [value, endorsement.value] : [value],
      shared:
        server && secret
          ? answering(secret, verified, unsealed, settings)
          : undefined,
    },
    token,
    once: [
      timed ? { what: "message", hash, untilMs: untilMs! } : undefined,
      token?.once,
    ],
    warnings: await keepSigned(
      message,
      security,
      parts,
      verified,
      settings,
      roles,
      path,
    ),
  };
}

/** `examine`, for a request in which an endorsing signature may stand for `verify`. */
async function examineEndorsed(
  packet: Packet,
  message: Message,
  settings: Settings,
  context: FeatureContext,
  approve: (signatory: Signatory) => Promise<void>,
  { endorser, allowRepeats }: Expected,
): Promise<Claims> {
  const { options } = settings;
  const security = securityHeader(message, options.role);
  if (!security) throw refused("The message has no Security header.");
  if (!endorser && packet.secure && refersToBody(security, message))
    return examine(packet, message, settings, context, approve);
  await new IncludedParts(
    message.attachments,
    context.limits,
  ).inlineKeyMaterial(security);
  const { signatory, value, once, checkHeaders } = await checkEndorsement(
    packet,
    message,
    security,
    endorser,
    settings,
    context.limits,
  );
  await approve(signatory);
  const rest: Settings = {
    ...settings,
    trust: undefined,
    options: endorser ? { ...options, passwordOf: undefined } : options,
  };
  const claims = await examine(packet, message, rest, context, approve);
  if (settings.decryptionKey) checkHeaders();
  return {
    ...claims,
    signatory,
    exchange: { signatures: [value] },
    once: [
      (endorser ? allowRepeats : options.verify?.allowRepeats)
        ? undefined
        : once,
      ...claims.once,
    ],
  };
}

/**
 * Reports unreadable XML as an ordinary security failure, since a distinct
 * error would be a decryption oracle.
 */
function asSecurityFailure(error: unknown): unknown {
  const kept =
    /^(SECURITY_FAILED|SOAP_FAULT|ABORTED|TIMEOUT|CONNECTION_FAILED|INVALID_OPTION)$/;
  return error instanceof WebServiceError && kept.test(error.code)
    ? error
    : refused(messageOf(error), error);
}

/**
 * Checks a received message. It leaves the message readable and gives its
 * sender, or throws.
 */
export async function accept(
  packet: Packet,
  message: Message,
  settings: Settings,
  context: FeatureContext,
  expected: Expected = {},
): Promise<SecurityPrincipal | undefined> {
  const { options, nonceCache } = settings;
  const { accept: wanted, endorsing } = options.verify ?? {};
  let approved: X509Certificate | undefined;
  let asking = false;
  const ask = async <T>(question: () => T): Promise<Awaited<T>> => {
    asking = true;
    const answer = await question();
    asking = false;
    return answer;
  };
  const approve = async ({ certificate }: Signatory): Promise<void> => {
    if (!wanted || !certificate || approved?.raw.equals(certificate.raw))
      return;
    if ((await ask(() => wanted(certificate))) !== true)
      throw refused("verify.accept does not accept the certificate.");
    approved = certificate;
  };
  const { endorser } = expected;
  const given = [packet, message, settings, context, approve] as const;
  const {
    signatory,
    isSigned = false,
    exchange,
    token,
    once,
    warnings,
  } = await (
    (endorser ?? endorsing)
      ? examineEndorsed(...given, {
          ...expected,
          endorser: endorser && ((named) => ask(() => endorser(named))),
        })
      : examine(...given)
  ).catch((error: unknown) => {
    // What the owner's own function throws is not the sender's fault.
    throw asking ? error : asSecurityFailure(error);
  });
  if (signatory) await approve(signatory);
  const { certificate, principal } = signatory ?? {};
  token?.check(await options.passwordOf?.(token.username));
  if (!isSigned && hasAttachments(message.attachments))
    await acceptHeaderParts(message, context);

  // Nonces are recorded last, so that an unauthenticated sender cannot fill the
  // cache or use up a nonce.
  for (const it of once) {
    if (!it) continue;
    const key = `v1:${it.hash.toString("base64url")}`;
    if ((await nonceCache.add(key, Math.ceil(it.untilMs))) !== true)
      throw refused(`The ${it.what} is a replay.${it.advice ?? ""}`);
    // The cache may have forgotten the original while we waited.
    if (Date.now() > it.untilMs) throw refused(`The ${it.what} has expired.`);
  }
  packet.set(signedKey, isSigned);
  if (
    context.side === "server" &&
    (settings.symmetric ?? options.signatureConfirmation)
  )
    packet.set(exchangeKey, exchange);
  for (const warning of warnings) packet.warn(warning);
  if (principal) return principal;
  if (token)
    return { name: token.username, username: token.username, certificate };
  return (
    certificate && { name: distinguishedName(certificate.subject), certificate }
  );
}
