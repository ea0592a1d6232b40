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
  Principal,
  Warning,
  XmlElement,
} from "../../../spi.js";
import { optionalChild, refused, requiredChild } from "../elements.js";
import { wsse, wsu, xenc } from "../names.js";
import { checkFreshness } from "../timestamp.js";
import { UnverifiedFault } from "../unverified-fault.js";
import { distinguishedName } from "./certificate-names.js";
import { IncludedParts } from "./included-parts.js";
import type { Once } from "./secrets.js";
import type { Settings } from "./settings.js";
import { keepSigned, pruneSecurityHeader, unseal } from "./unseal.js";
import { readUsernameToken } from "./username-token.js";
import type { PresentedToken } from "./username-token.js";
import type { CheckedSigner } from "./verify.js";

/**
 * The caller that `wsSecurity` authenticated. `name` is the user name, or
 * without a UsernameToken the certificate's subject.
 */
export interface SecurityPrincipal extends Principal {
  /** The user name in the request's UsernameToken. */
  readonly username?: string | undefined;
  /** The certificate that signed the request. */
  readonly certificate?: X509Certificate | undefined;
}

interface Claims {
  readonly certificate: X509Certificate | undefined;
  readonly token: PresentedToken | undefined;
  readonly once: readonly (Once | undefined)[];
  readonly warnings: readonly Warning[];
}

function securityHeader(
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
  approve: (certificate: X509Certificate) => Promise<void>,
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
    return approve(signer.certificate);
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
  if (decryptionKey && !confidential && !excused)
    throw refused("The Body is not encrypted.");
  if (!security || !(server || verified))
    return { certificate: undefined, token: undefined, once: [], warnings: [] };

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
  if (!verified)
    return { certificate: undefined, token, once: [token?.once], warnings: [] };

  const { certificate, signed, hash } = verified;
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
    certificate,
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
): Promise<SecurityPrincipal | undefined> {
  const { options, nonceCache } = settings;
  const { accept: wanted } = options.verify ?? {};
  let approved: X509Certificate | undefined;
  let asking = false;
  const approve = async (certificate: X509Certificate): Promise<void> => {
    if (!wanted || approved?.raw.equals(certificate.raw)) return;
    asking = true;
    if ((await wanted(certificate)) !== true)
      throw refused("verify.accept does not accept the certificate.");
    asking = false;
    approved = certificate;
  };
  const { certificate, token, once, warnings } = await examine(
    packet,
    message,
    settings,
    context,
    approve,
  ).catch((error: unknown) => {
    // What the owner's own function throws is not the sender's fault.
    throw asking ? error : asSecurityFailure(error);
  });
  if (certificate) await approve(certificate);
  token?.check(await options.passwordOf?.(token.username));
  if (!certificate && hasAttachments(message.attachments))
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
  packet.set(signedKey, certificate !== undefined);
  for (const warning of warnings) packet.warn(warning);
  if (token)
    return { name: token.username, username: token.username, certificate };
  return (
    certificate && { name: distinguishedName(certificate.subject), certificate }
  );
}
