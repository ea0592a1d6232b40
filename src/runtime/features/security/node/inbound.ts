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
import { checkEndorsement, refersToBody } from "./endorsement.js";
import { IncludedParts } from "./included-parts.js";
import { secretCheck } from "./secret-token.js";
import type { SecretResolver } from "./secret-token.js";
import type { Once } from "./secrets.js";
import type { Settings } from "./settings.js";
import type { SecurityPrincipal, Signatory } from "./signatory.js";
import { certificateCheck } from "./trust.js";
import { keepSigned, pruneSecurityHeader, unseal } from "./unseal.js";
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
  const { options, trust, decryptionKey, allowUnsigned } = settings;
  const server = side === "server";
  const security = securityHeader(message, options.role);
  const { timestamp: dated = !!trust, passwordOf } = options;
  const needsTime = dated && (server || !!trust);
  if (
    !security &&
    (server || !message.isFault) &&
    (trust || passwordOf || needsTime)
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
  const { verified, confidential = false } =
    trust || decryptionKey || encrypted
      ? await unseal(message, security, parts, admit, settings, context)
      : {};
  // A server that refuses a request cannot protect its answer.
  const excused = !server && message.isFault;
  if (trust && !verified) {
    if (!excused) throw refused("The message is not signed.");
    const { reason, ...rest } = readFault(message);
    throw new UnverifiedFault(reason, { ...rest, status: packet.status });
  }
  if (decryptionKey && !confidential && !excused && !options.decrypt?.optional)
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

  const { signatory, signed, hash } = verified;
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
    signatory,
    isSigned: true,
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
  const { options, trust, legacyAlgorithms } = settings;
  const security = securityHeader(message, options.role);
  if (!security) throw refused("The message has no Security header.");
  if (!endorser && packet.secure && refersToBody(security, message))
    return examine(packet, message, settings, context, approve);
  await new IncludedParts(
    message.attachments,
    context.limits,
  ).inlineKeyMaterial(security);
  const { signatory, once } = await checkEndorsement(
    packet,
    message,
    security,
    endorser
      ? secretCheck(endorser)
      : certificateCheck(trust!, legacyAlgorithms),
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
  return {
    ...claims,
    signatory,
    once: [allowRepeats ? undefined : once, ...claims.once],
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
      throw refused(`The ${it.what} is a replay.`);
    // The cache may have forgotten the original while we waited.
    if (Date.now() > it.untilMs) throw refused(`The ${it.what} has expired.`);
  }
  packet.set(signedKey, isSigned);
  for (const warning of warnings) packet.warn(warning);
  if (principal) return principal;
  if (token)
    return { name: token.username, username: token.username, certificate };
  return (
    certificate && { name: distinguishedName(certificate.subject), certificate }
  );
}
