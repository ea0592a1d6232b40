// Signs and encrypts a settled message, and lays out its Security header as WCF does.
import {
  childElements,
  createHeader,
  isHeaderFlag,
  sameName,
} from "../../../spi.js";
import type { Message, XmlElement } from "../../../spi.js";
import {
  bytesOf,
  element,
  newId,
  referenceId,
  requiredChild,
} from "../elements.js";
import { detach, putBody, takeEnvelope } from "../envelope.js";
import { ds, wsse, wsu } from "../names.js";
import { Encrypter } from "./encrypt.js";
import type { Plan } from "./plan.js";
import { signatureOver } from "./sign.js";

/** The parts of a message that encryption may replace. */
interface Parts {
  /** The tokens that were in the Security header and are to be encrypted. */
  tokens: readonly XmlElement[];
  confirmations: readonly XmlElement[];
  signatures: readonly XmlElement[];
  /** The headers after the Security header. */
  headers: readonly XmlElement[];
}

/** Mono respells `mustUnderstand="true"` as `"1"` before it checks a signature. SOAP 1.2 allows both. */
function spellFlagsAsDigits(header: XmlElement): void {
  header.attributes = header.attributes.map((it) =>
    isHeaderFlag(it) && it.localName === "mustUnderstand" && it.value === "true"
      ? { ...it, value: "1" }
      : it,
  );
}

/** The message's signature over `targets`, and then the endorser's. */
async function signaturesOver(
  targets: readonly XmlElement[],
  { key, endorser, signedTokens, endorsedTokens = [] }: Plan,
): Promise<XmlElement[]> {
  if (!key) return [];
  const first = await signatureOver(
    [...targets, ...signedTokens],
    key,
    endorser ? { Id: newId() } : {},
  );
  if (!endorser) return [first];
  return [first, await signatureOver([first, ...endorsedTokens], endorser)];
}

/**
 * What signing and encrypting add to the Security header. A receiver undoes the
 * steps from first to last, and must meet each token before its first use.
 */
function layOut(
  { key, endorser, cipher, shared, encrypts }: Plan,
  { tokens, confirmations, signatures }: Parts,
  list: XmlElement | undefined,
): XmlElement[] {
  const signingTokens = key?.tokens ?? [];
  // A shared secret's EncryptedKey is among the signing tokens, and serves the cipher too.
  const declared = shared ? [...signingTokens] : [];
  const decrypting: XmlElement[] = [];
  if (cipher && list) {
    const { encryptedKey } = cipher;
    if (encryptedKey && !(encrypts.beforeSigning && tokens.length > 0)) {
      const { attributes, children } = encryptedKey;
      const holder = element(encryptedKey, {}, [...children, list]);
      decrypting.push(...cipher.tokens, { ...holder, attributes });
    } else {
      declared.push(...cipher.tokens, ...(encryptedKey ? [encryptedKey] : []));
      decrypting.push(list);
    }
  }
  const verifying = [
    ...tokens,
    ...(shared ? [] : signingTokens),
    ...(endorser?.tokens ?? []),
    ...confirmations,
    ...signatures,
  ];
  return encrypts.beforeSigning
    ? [...declared, ...verifying, ...decrypting]
    : [...declared, ...decrypting, ...verifying];
}

/**
 * Carries out a plan on a message whose first header is the Security header.
 * `ids` are those of the elements to sign. It gives the signatures' values.
 */
export async function seal(
  message: Message,
  plan: Plan,
  ids: ReadonlySet<string>,
  timestampLast: boolean,
): Promise<Uint8Array[]> {
  const { cipher, encrypts } = plan;
  const { headers, body } = takeEnvelope(message);
  const security = headers[0]!;
  if (plan.shared) headers.forEach(spellFlagsAsDigits);
  const isHidden = (it: XmlElement): boolean =>
    !!cipher && !!encrypts.usernameToken && sameName(it, wsse("UsernameToken"));
  const hidden = childElements(security).filter(isHidden);
  const plain = childElements(security).filter((it) => !isHidden(it));
  const parts: Parts = {
    tokens: hidden.map((it) => detach(it, security)),
    confirmations: plan.confirmations,
    signatures: [],
    headers: headers.slice(1),
  };
  const open = plain.map((it) => detach(it, security));
  // What is encrypted first is signed as cipher text, so targets are known by position.
  const signable = (): XmlElement[] => [
    body,
    ...open,
    ...parts.tokens,
    ...parts.headers,
  ];
  const isSigned = signable().map((it) => ids.has(referenceId(it) ?? ""));
  const encrypter = cipher && new Encrypter(cipher);
  const encrypt = (): void => {
    if (!encrypter) return;
    const each = (list: readonly XmlElement[]): XmlElement[] =>
      list.map((it) => encrypter.element(it));
    if (encrypts.body !== false) encrypter.body(body);
    parts.headers = parts.headers.map((header, index) => {
      if (!encrypts.headers?.some((it) => sameName(it, header))) return header;
      const encrypted = encrypter.header(header, security);
      message.headers.items[index + 1] = createHeader(encrypted);
      return encrypted;
    });
    parts.tokens = each(parts.tokens);
    if (!encrypts.signature) return;
    parts.confirmations = each(parts.confirmations);
    parts.signatures = each(parts.signatures);
  };

  if (encrypts.beforeSigning) encrypt();
  const targets = signable().filter((_, index) => isSigned[index]);
  const signatures = await signaturesOver(
    [...targets, ...parts.confirmations],
    plan,
  );
  parts.signatures = signatures;
  if (!encrypts.beforeSigning) encrypt();

  const last = plain.filter(
    (it) => timestampLast && sameName(it, wsu("Timestamp")),
  );
  security.children = [
    ...plain.filter((it) => !last.includes(it)),
    ...layOut(plan, parts, encrypter?.referenceList()),
    ...last,
  ];
  putBody(message, body);
  message.sealed = true;
  return signatures.map((it) =>
    bytesOf(requiredChild(it, ds("SignatureValue"))),
  );
}
