// Adds the Security header to a message, and signs and encrypts it.
import type { X509Certificate } from "node:crypto";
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
import { detach, putBody, takeEnvelope } from "../envelope.js";
import { ds, wsse, wsu, xenc } from "../names.js";
import { timestampElement } from "../timestamp.js";
import { encryptBody } from "./encrypt.js";
import { hmacKey } from "./secret-token.js";
import type { SecretToken } from "./secret-token.js";
import type { Settings } from "./settings.js";
import { certificateKey, signatureOver } from "./sign.js";
import { usernameTokenElement } from "./username-token.js";

/** What protects one message, besides what the options give every message. */
export interface Protection {
  /** The certificate to encrypt for. */
  readonly recipient?: X509Certificate | undefined;
  /** Tokens that go unchanged into the header. They are signed only if `sign.headers` names them. */
  readonly tokens?: readonly XmlElement[] | undefined;
  /** A secret that signs the Timestamp, in place of `sign`. */
  readonly endorser?: SecretToken | undefined;
  /** Makes the endorser sign `wsa:To` too, which WCF does only with a certificate. */
  readonly endorsesTo?: boolean | undefined;
  /** Leaves out the UsernameToken of the options. */
  readonly withoutUsernameToken?: boolean | undefined;
}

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

/** Whether `sign.headers` has this name. */
function isListed(name: QName, { options }: Settings): boolean {
  const chosen = options.sign?.headers ?? [];
  return chosen !== "all" && chosen.some((it) => sameName(it, name));
}

/** What the Security header is made of, which a signature covers only if the user has supplied it. */
const UNSIGNABLE =
  /^(Security(TokenReference)?|BinarySecurityToken|Signature|KeyInfo|EncryptedKey)$/;

/** Refuses a name in `sign.headers` that asks for a part of the Security header which is not signed. */
function checkListed(signed: readonly QName[], { options }: Settings): void {
  const chosen = options.sign?.headers ?? [];
  for (const name of chosen === "all" ? [] : chosen) {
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
  targets?: Targets,
): XmlElement[] {
  const { options, ttlMs } = settings;
  const { mustUnderstand = true, role } = options;
  const timestamp = !!endorser || (options.timestamp ?? !!targets);
  const usernameToken = !withoutUsernameToken && options.usernameToken;
  const now = settings.now?.();
  const own = [
    ...(timestamp ? [timestampElement(ttlMs, now)] : []),
    ...(usernameToken ? [usernameTokenElement(usernameToken, now)] : []),
  ].map((it) =>
    targets &&
    (!(endorser ?? options.sign?.endorsing) ||
      it.localName === "Timestamp" ||
      isListed(it, settings))
      ? targets.mark(it)
      : it,
  );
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
          targets && isListed(it, settings) ? targets.mark(it) : it,
        ),
      ]),
      {
        mustUnderstand,
        role,
      },
    ),
  );
  return others.filter((it) => !isListed(it, settings));
}

/** Gives the headers that stay unsigned. The first is the Security header. */
function markHeaders(
  message: Message,
  { options }: Settings,
  targets: Targets,
  isAlwaysSigned: (header: XmlElement) => boolean,
): XmlElement[] {
  const chosen = options.sign?.headers ?? [];
  const unsigned: XmlElement[] = [];
  message.headers.items.forEach((header, index, items) => {
    if (index === 0) return;
    const tree = header.toElement();
    const { mustUnderstand, role, relay } = header;
    if (
      chosen === "all" ||
      isAlwaysSigned(tree) ||
      chosen.some((it) => sameName(it, tree))
    )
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

/** The message to send in place of the packet's, which is left as it was. */
export async function protect(
  packet: Packet,
  original: Message,
  given: Settings,
  context: FeatureContext,
  protection: Protection = {},
): Promise<Message> {
  const { recipient, endorser, endorsesTo } = protection;
  const settings = endorser
    ? {
        ...given,
        signer: undefined,
        options: { ...given.options, sign: undefined },
      }
    : given;
  const { signer, options, allowUnsigned } = settings;
  const draft = original.copy();
  const key = endorser ? hmacKey(endorser) : signer && certificateKey(signer);
  const targets = key && new Targets();
  const foreign = addHeader(draft, settings, protection, targets);
  if (!key && !recipient) return draft;
  const endorsing = endorser ?? options.sign?.endorsing;
  const warn = (text: string): void =>
    packet.warn(unsignedWarning(packet.operation?.name ?? "", text));
  if (targets && endorsing) {
    if (!endorser || endorsesTo)
      markHeaders(draft, settings, targets, isDestination);
    if (!endorser && !/^https:/i.test(packet.address))
      warn(
        "Under sign.endorsing only HTTPS protects the body, and this address is not HTTPS.",
      );
  } else if (targets) {
    draft.tags.Body = targets.mark(draft.tags.Body);
    const unsigned = [
      ...foreign,
      ...markHeaders(draft, settings, targets, isAddressing),
    ].filter((it) => !mayBeUnsigned(it, allowUnsigned));
    if (unsigned.length > 0)
      warn(
        `${nameList(unsigned)} is sent unsigned. Add it to sign.headers or to allowUnsigned.`,
      );
  }

  const message = await settle(draft, context);
  if (
    hasAttachments(message.attachments) &&
    (recipient ?? !endorsing) &&
    !allowUnsigned.includes("attachments")
  )
    throw new WebServiceError(
      "INVALID_VALUE",
      'The message has an attachment outside its XML, which can be neither signed nor encrypted. To send it so, add "attachments" to allowUnsigned.',
    );
  const { headers, body } = takeEnvelope(message);
  const security = headers[0]!;
  const tokens = childElements(security).map((it) => detach(it, security));
  const signed = [body, ...tokens, ...headers].filter((it) =>
    targets?.ids.has(referenceId(it) ?? ""),
  );
  const ownToken = wsse("BinarySecurityToken");
  const signsToken =
    signer?.keyReference === "binarySecurityToken" &&
    (!!options.sign?.protectToken || isListed(ownToken, settings));
  checkListed(signsToken ? [...signed, ownToken] : signed, settings);
  const steps = [
    async () =>
      key
        ? [
            ...key.tokens,
            await signatureOver(
              signsToken ? [...signed, ...key.tokens] : signed,
              key,
            ),
          ]
        : [],
    () =>
      recipient ? encryptBody(body, recipient, options.encrypt ?? {}) : [],
  ];
  if (options.encrypt?.beforeSigning) steps.reverse();
  const added: XmlElement[] = [];
  // A receiver undoes the header's steps from first to last, so each new step
  // goes in front.
  for (const step of steps) added.unshift(...(await step()));
  security.children.push(...added);
  putBody(message, body);
  message.sealed = true;
  return message;
}
