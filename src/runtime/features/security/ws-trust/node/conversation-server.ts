// The endpoint's side of WS-SecureConversation: it issues, renews and cancels contexts.
import { randomBytes } from "node:crypto";
import {
  clientFault,
  createMessage,
  createPacket,
  failureKey,
  faultMessage,
  packetKey,
  sameName,
  sentActionKey,
  SoapFault,
  WebServiceError,
} from "../../../../spi.js";
import type {
  FeatureContext,
  Message,
  Packet,
  Tube,
  XmlElement,
} from "../../../../spi.js";
import {
  addressingNamespace,
  readAddressing,
  versionIn,
  writeAddressing,
} from "../../../addressing/index.js";
import {
  attribute,
  element,
  newId,
  refused,
  withAttribute,
} from "../../elements.js";
import { wsu } from "../../names.js";
import type { SecureConversationOptions } from "../../node/conversation-options.js";
import { pSha1 } from "../../node/derived-key.js";
import type { Settings } from "../../node/settings.js";
import type { SecurityPrincipal } from "../../node/signatory.js";
import {
  childText,
  contextReference,
  entropyElement,
  entropyOf,
  keyBytesOf,
  nameInReference,
  wrapped,
} from "../messages.js";
import { VOCABULARIES } from "../versions.js";
import type { Vocabulary } from "../versions.js";
import { contextCheck } from "./context-check.js";
import type { Proof } from "./context-check.js";
import { Contexts, newIdentifier } from "./contexts.js";

/** Checks a request and gives its sender, or throws. */
export type Authenticate = (
  request: Packet,
  message: Message,
) => Promise<SecurityPrincipal | undefined>;

const ACTIONS = {
  Issue: "SCT",
  Renew: "SCT/Renew",
  Cancel: "SCT/Cancel",
} as const;

/** A request about a context, which the implementation never sees. */
interface Handshake {
  readonly kind: keyof typeof ACTIONS;
  readonly vocabulary: Vocabulary;
  readonly proof: Proof;
}

const handshakeKey = /* @__PURE__ */ packetKey<Handshake>("wsimport.handshake");

/** What a request asks about a context. Any other RequestSecurityToken is the implementation's. */
function handshakeIn(
  request: Packet,
  message: Message,
): Omit<Handshake, "proof"> | undefined {
  const { payloadName } = message;
  if (payloadName?.localName !== "RequestSecurityToken") return undefined;
  const version = versionIn(message);
  const action = version
    ? readAddressing(message, version).headers.action
    : (request.get(sentActionKey) ?? request.action);
  for (const vocabulary of Object.values(VOCABULARIES))
    for (const kind of ["Issue", "Renew", "Cancel"] as const)
      if (
        sameName(payloadName, vocabulary.wst("RequestSecurityToken")) &&
        action === vocabulary.uri(`RST/${ACTIONS[kind]}`)
      )
        return { kind, vocabulary };
  return undefined;
}

/** Checks that the sender may ask this. A context's key alone never extends the context's life. */
function authorize(
  request: Packet,
  message: Message,
  { kind, vocabulary, proof }: Handshake,
): void {
  if (!request.secure)
    throw refused(
      "A secure conversation is held only over HTTPS. Behind a proxy that ends TLS, set trustProxy.",
    );
  if (kind !== "Cancel" && !proof.loggedIn)
    throw refused(
      `The request to ${kind.toLowerCase()} a security context has no credentials.`,
    );
  if (kind === "Issue") return;
  const target = wrapped(
    message.payload()[0]!,
    vocabulary.wst(`${kind}Target`),
  );
  if (
    !target ||
    nameInReference(target).identifier !== proof.context?.identifier
  )
    throw refused(
      `The request to ${kind.toLowerCase()} a security context is not signed with that context's key.`,
    );
}

/** Makes a key as the request asks, with the elements from which its sender can make it too. */
function agreeOnKey(
  body: XmlElement,
  vocabulary: Vocabulary,
): [Uint8Array, XmlElement[]] {
  const { wst, uri } = vocabulary;
  const method =
    childText(body, wst("ComputedKeyAlgorithm")) ?? uri("CK/PSHA1");
  if (method !== uri("CK/PSHA1"))
    throw refused("ComputedKeyAlgorithm must be PSHA1.");
  const theirs = entropyOf(body, vocabulary);
  const ours = randomBytes(keyBytesOf(body, vocabulary) ?? 32);
  const proof = (child: XmlElement): XmlElement =>
    element(wst("RequestedProofToken"), {}, [child]);
  if (!theirs) return [ours, [proof(element(wst("BinarySecret"), {}, ours))]];
  return [
    pSha1(theirs, ours, ours.length),
    [
      proof(element(wst("ComputedKey"), {}, method)),
      entropyElement(vocabulary, ours),
    ],
  ];
}

/** Gives a reply the addressing headers, since the request does not reach the tube that would. */
function addressReply(reply: Message, request: Message, action: string): void {
  const version = versionIn(request);
  if (!version) return;
  writeAddressing(reply, {
    version,
    action: reply.isFault ? `${addressingNamespace(version)}/fault` : action,
    relatesTo: readAddressing(request, version).headers.messageId,
  });
}

/** An endpoint's security tube. `secure` makes the tube that checks requests and protects replies. */
export function conversationServer(
  options: SecureConversationOptions,
  settings: Settings,
  host: FeatureContext,
  secure: (authenticate: Authenticate) => Tube,
): Tube {
  const { lifetimeMs = 3_600_000 } = options;
  const contexts = new Contexts(options, lifetimeMs, (error) =>
    host.report?.(error, createPacket({ address: "" })),
  );
  const check = contextCheck(contexts, settings, host);

  async function issue(
    body: XmlElement,
    { kind, vocabulary, proof }: Handshake,
  ): Promise<XmlElement[]> {
    const { wst, wsc, contextType } = vocabulary;
    if ((childText(body, wst("TokenType")) ?? contextType) !== contextType)
      throw refused(`TokenType must be ${contextType}.`);
    const [secret, keyElements] = agreeOnKey(body, vocabulary);
    const { principal } = proof;
    const old = kind === "Renew" ? proof.context : undefined;
    // A context must not outlive the certificate that opened it.
    const { certificate } = principal;
    const left = certificate
      ? Date.parse(certificate.validTo) - Date.now()
      : Infinity;
    const life = left > 0 ? Math.min(lifetimeMs, left) : lifetimeMs;
    const instance = old && newIdentifier();
    const key = { instance, secret, expiresAt: Date.now() + life };
    const identifier =
      old?.identifier ?? (await contexts.open({ principal, keys: [key] }));
    if (
      old &&
      !(await contexts.renew(identifier, { principal, keys: [key, old.key] }))
    )
      throw clientFault(
        "The security context cannot be renewed. Open a new one.",
        {
          subcodes: [wsc("UnableToRenew")],
        },
      );

    const id = newId();
    const token = element(wsc("SecurityContextToken"), {}, [
      element(wsc("Identifier"), {}, identifier),
      ...(instance ? [element(wsc("Instance"), {}, instance)] : []),
    ]);
    const now = settings.now?.() ?? Date.now();
    return [
      element(wst("TokenType"), {}, contextType),
      element(wst("RequestedSecurityToken"), {}, [
        withAttribute(token, wsu("Id"), id),
      ]),
      element(wst("RequestedAttachedReference"), {}, [
        contextReference(vocabulary, `#${id}`),
      ]),
      element(wst("RequestedUnattachedReference"), {}, [
        contextReference(vocabulary, identifier, instance),
      ]),
      ...keyElements,
      element(wst("Lifetime"), {}, [
        element(wsu("Created"), {}, new Date(now).toISOString()),
        element(wsu("Expires"), {}, new Date(now + life).toISOString()),
      ]),
      element(wst("KeySize"), {}, `${secret.length * 8}`),
    ];
  }

  async function perform(
    body: XmlElement,
    handshake: Handshake,
  ): Promise<XmlElement> {
    const { kind, vocabulary, proof } = handshake;
    const { wst, uri } = vocabulary;
    if ((childText(body, wst("RequestType")) ?? uri(kind)) !== uri(kind))
      throw refused(`RequestType must be ${uri(kind)}, as the action says.`);
    if (kind === "Cancel") await contexts.remove(proof.context!.identifier);
    const Context = attribute(body, "Context");
    const response = element(
      wst("RequestSecurityTokenResponse"),
      Context === undefined ? {} : { Context },
      kind === "Cancel"
        ? [element(wst("RequestedTokenCancelled"))]
        : await issue(body, handshake),
    );
    return vocabulary.version === "1.3"
      ? element(wst("RequestSecurityTokenResponseCollection"), {}, [response])
      : response;
  }

  async function answer(
    request: Packet,
    handshake: Handshake,
  ): Promise<Packet> {
    const { wst, uri } = handshake.vocabulary;
    const message = request.message!;
    let reply: Message;
    try {
      const response = await perform(message.payload()[0]!, handshake);
      reply = createMessage(host.soapVersion, [response]);
    } catch (error) {
      // The sender is known by now, so it may learn what is wrong with its request.
      const isFlaw =
        error instanceof WebServiceError && error.code === "SECURITY_FAILED";
      const fault = isFlaw
        ? clientFault(error.message, { subcodes: [wst("InvalidRequest")] })
        : error;
      if (!(fault instanceof SoapFault)) throw error;
      request.set(failureKey, fault);
      reply = faultMessage(host.soapVersion, fault);
    }
    addressReply(reply, message, uri(`RSTR/${ACTIONS[handshake.kind]}`));
    return request.createResponse(reply);
  }

  const tube = secure(async (request, message) => {
    const proof = await check(request, message);
    const asked = handshakeIn(request, message);
    if (asked) {
      authorize(request, message, { ...asked, proof });
      request.set(handshakeKey, { ...asked, proof });
    }
    return proof.principal;
  });
  return {
    process: (request, next) =>
      tube.process(request, (accepted) => {
        const handshake = accepted.get(handshakeKey);
        return handshake ? answer(accepted, handshake) : next(accepted);
      }),
    dispose: () => contexts.stop(),
  };
}
