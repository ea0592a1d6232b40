// Adds the Security header to a message, and signs and encrypts it.
import {
  attachmentSet,
  childElements,
  clientLimits,
  collectBytes,
  createHeader,
  hasAttachments,
  invalidOption,
  limitExceeded,
  looseParts,
  partWriter,
  readMessage,
  sameName,
  soapName,
  WebServiceError,
  writeXmlText,
  xmlTextReader,
} from "../../../spi.js";
import type {
  Attachment,
  DataHandler,
  FeatureContext,
  Message,
  Packet,
  QName,
  XmlElement,
} from "../../../spi.js";
import {
  isAddressing,
  isDestination,
  mayBeUnsigned,
  nameList,
  unsignedWarning,
} from "../coverage.js";
import { element, newId, referenceId } from "../elements.js";
import { detach } from "../envelope.js";
import { ds, wsse, wsu, xenc } from "../names.js";
import { timestampElement } from "../timestamp.js";
import { exchangeKey } from "./exchange.js";
import { planFor } from "./plan.js";
import type { Plan, Protection } from "./plan.js";
import { seal } from "./seal.js";
import type { Settings } from "./settings.js";
import { usernameTokenElement } from "./username-token.js";

/** The ids of what is to be signed. The writer chooses their prefix. */
class Targets {
  readonly ids = new Set<string>();

  mark<T extends Pick<XmlElement, "attributes">>(target: T): T {
    const known = referenceId(target);
    const value = known ?? newId();
    this.ids.add(value);
    if (known !== undefined) return target;
    return {
      ...target,
      attributes: [...target.attributes, { ...wsu("Id"), value }],
    };
  }
}

/** Whether the options name this header or token for the signature. */
function isListed(name: QName, { headers }: Plan): boolean {
  return headers.some((it) => sameName(it, name));
}

/** What the Security header is made of, which a signature covers only if the user has supplied it. */
const UNSIGNABLE =
  /^(Security(TokenReference)?|BinarySecurityToken|Signature|KeyInfo|EncryptedKey)$/;

/** Refuses a name in `sign.headers` that asks for a part of the Security header which is not signed. */
function checkListed(signed: readonly QName[], { headers }: Plan): void {
  for (const name of headers) {
    const isOurs = [wsse, ds, xenc].some((it) =>
      sameName(it(name.localName), name),
    );
    if (
      !isOurs ||
      !UNSIGNABLE.test(name.localName) ||
      signed.some((it) => sameName(it, name))
    )
      continue;
    throw invalidOption(
      name.localName === "BinarySecurityToken"
        ? 'sign.headers names BinarySecurityToken, but none is sent. Set sign.keyReference to "binarySecurityToken", or remove the name.'
        : `sign.headers names ${name.localName}, which the signature cannot cover. Name the tokens in the Security header instead.`,
    );
  }
}

/**
 * Puts our header first. What the user's own Security header held goes into it,
 * and the part of that which stays unsigned is returned.
 */
function addHeader(
  message: Message,
  settings: Settings,
  { tokens = [], endorser, withoutUsernameToken }: Protection,
  plan: Plan,
  targets?: Targets,
): XmlElement[] {
  const { options, ttlMs } = settings;
  const { mustUnderstand = true, role } = options;
  const timestamp = !!endorser || (options.timestamp ?? !!targets);
  const usernameToken = !withoutUsernameToken && options.usernameToken;
  const now = settings.now?.();
  const own = [
    // The writer declares the prefix, which may be another than ours.
    ...(timestamp
      ? [
          {
            ...timestampElement(ttlMs, now),
            ...(plan.shared && { namespaces: {} }),
          },
        ]
      : []),
    ...(usernameToken ? [usernameTokenElement(usernameToken, now)] : []),
  ].map((it) =>
    targets &&
    (plan.scope === "message" ||
      it.localName === "Timestamp" ||
      isListed(it, plan))
      ? targets.mark(it)
      : it,
  );
  const last =
    options.layout === "laxTimestampLast" && timestamp ? own.splice(0, 1) : [];
  const { items } = message.headers;
  const name = wsse("Security");
  const index = items.findIndex(
    (it) => sameName(it.name, name) && it.role === role,
  );
  const given = index < 0 ? undefined : items.splice(index, 1)[0]!.toElement();
  const others = [
    ...tokens,
    ...(given ? childElements(given).map((it) => detach(it, given)) : []),
  ];
  items.unshift(
    createHeader(
      element(name, {}, [
        ...own,
        ...others.map((it) =>
          targets && isListed(it, plan) ? targets.mark(it) : it,
        ),
        ...last,
      ]),
      {
        mustUnderstand,
        role,
      },
    ),
  );
  if (targets)
    checkListed(
      [...others, ...plan.signedTokens, ...items.slice(1).map((it) => it.name)],
      plan,
    );
  return others.filter((it) => !isListed(it, plan));
}

/** Gives the headers that stay unsigned. The first is the Security header. */
function markHeaders(
  message: Message,
  plan: Plan,
  targets: Targets,
  isAlwaysSigned: (header: XmlElement) => boolean,
): XmlElement[] {
  const unsigned: XmlElement[] = [];
  message.headers.items.forEach((header, index, items) => {
    if (index === 0) return;
    const tree = header.toElement();
    const { mustUnderstand, role, relay } = header;
    if (plan.allHeaders || isAlwaysSigned(tree) || isListed(tree, plan))
      items[index] = createHeader(targets.mark(tree), {
        mustUnderstand,
        role,
        relay,
      });
    else unsigned.push(tree);
  });
  return unsigned;
}

/**
 * The message as its receiver will parse it, with every prefix settled and
 * binary content in place. Its attachments are those that travel by themselves.
 */
async function settle(
  message: Message,
  { spelling, limits }: FeatureContext,
): Promise<Message> {
  const { attachments } = message;
  const included = new Set<DataHandler>();
  const { body } = writeXmlText(
    (writer) =>
      message.writeTo(
        hasAttachments(attachments)
          ? partWriter(writer, attachments, (it) => included.add(it))
          : writer,
      ),
    spelling,
  );
  const bytes = await collectBytes(body, limits.maxBufferedBytes, () =>
    limitExceeded(
      "The size of a message to sign or encrypt",
      limits,
      "maxBufferedBytes",
    ),
  );
  const settled = readMessage(xmlTextReader(bytes, { limits: clientLimits }));
  const [parts, later] = looseParts(attachments, included);
  const loose: Attachment[] = [...parts];
  for await (const part of later?.() ?? []) loose.push(part);
  settled.attachments = attachmentSet(loose);
  return settled;
}

/**
 * Gives the envelope and the ids WCF's prefixes, unless the user chose any.
 * Mono puts those in place of others before it checks a signature.
 */
function withWcfPrefixes(context: FeatureContext): FeatureContext {
  const { spelling, soapVersion } = context;
  if (spelling?.prefixes) return context;
  const prefixes = {
    [soapName(soapVersion, "Envelope").namespace]: "s",
    [wsu("Id").namespace]: "u",
  };
  return { ...context, spelling: { ...spelling, prefixes } };
}

/** The message to send in place of the packet's, which is left as it was. */
export async function protect(
  packet: Packet,
  original: Message,
  settings: Settings,
  context: FeatureContext,
  protection: Protection = {},
): Promise<Message> {
  const { options, allowUnsigned } = settings;
  const server = context.side === "server";
  const plan = planFor(
    settings,
    protection,
    server ? packet.get(exchangeKey) : undefined,
  );
  const { scope, cipher, shared } = plan;
  const draft = original.copy();
  const targets = new Targets();
  const foreign = addHeader(
    draft,
    settings,
    protection,
    plan,
    scope && targets,
  );
  if (!scope && !cipher) return draft;
  const warn = (text: string): void =>
    packet.warn(unsignedWarning(packet.operation?.name ?? "", text));
  if (scope === "timestampAndTo") {
    markHeaders(draft, plan, targets, isDestination);
    if (!protection.endorser && !/^https:/i.test(packet.address))
      warn(
        "Under sign.endorsing only HTTPS protects the body, and this address is not HTTPS.",
      );
  } else if (scope === "message") {
    draft.tags.Body = targets.mark(draft.tags.Body);
    const unsigned = [
      ...foreign,
      ...markHeaders(draft, plan, targets, isAddressing),
    ].filter((it) => !mayBeUnsigned(it, allowUnsigned));
    if (unsigned.length > 0)
      warn(
        `${nameList(unsigned)} is sent unsigned. Add it to ${shared ? "symmetric.signHeaders" : "sign.headers"} or to allowUnsigned.`,
      );
  }

  const message = await settle(
    draft,
    shared ? withWcfPrefixes(context) : context,
  );
  if (
    hasAttachments(message.attachments) &&
    (cipher ?? scope === "message") &&
    !allowUnsigned.includes("attachments")
  )
    throw new WebServiceError(
      "INVALID_VALUE",
      'The message has an attachment outside its XML, which can be neither signed nor encrypted. To send it so, add "attachments" to allowUnsigned.',
    );
  const signatures = await seal(
    message,
    plan,
    targets.ids,
    options.layout === "laxTimestampLast",
  );
  if (!server && (shared ?? options.signatureConfirmation))
    packet.set(exchangeKey, { signatures, shared });
  return message;
}
