// Finds out in which security context a request was sent, and whether its sender holds the key.
import {
  childElements,
  clientFault,
  createHeader,
  sameName,
} from "../../../../spi.js";
import type {
  FeatureContext,
  Message,
  Packet,
  XmlElement,
} from "../../../../spi.js";
import { hmacNamed } from "../../algorithms.js";
import {
  algorithmOf,
  attribute,
  optionalChild,
  refused,
} from "../../elements.js";
import { ds, wsse } from "../../names.js";
import { accept, securityHeader } from "../../node/inbound.js";
import type { NamedToken } from "../../node/secret-token.js";
import type { Settings } from "../../node/settings.js";
import type { SecurityPrincipal } from "../../node/signatory.js";
import { nameInReference, nameInToken } from "../messages.js";
import type { ContextName } from "../messages.js";
import { VOCABULARIES } from "../versions.js";
import type { Vocabulary } from "../versions.js";
import { callerKey } from "./contexts.js";
import type { Contexts } from "./contexts.js";
import type { ContextKey } from "./stored-context.js";

/** What a request has proved. */
export interface Proof {
  readonly principal: SecurityPrincipal;
  /** Whether it had the credentials that open a context. */
  readonly loggedIn: boolean;
  /** The context whose key signed it. */
  readonly context?: { readonly identifier: string; readonly key: ContextKey };
}

const isSignature = (it: XmlElement): boolean => sameName(it, ds("Signature"));

function isHmac(it: XmlElement): boolean {
  const info = isSignature(it)
    ? optionalChild(it, ds("SignedInfo"))
    : undefined;
  const method = optionalChild(info, ds("SignatureMethod"));
  return !!method && !!hmacNamed(algorithmOf(method));
}

const isOtherSignature = (it: XmlElement): boolean =>
  isSignature(it) && !isHmac(it);

/** Takes some children out of our Security header. The header itself is replaced, since a copy may share its tree. */
function omit(
  message: Message,
  role: string | undefined,
  unwanted: (child: XmlElement) => boolean,
): Message {
  const security = securityHeader(message, role)!;
  const { items } = message.headers;
  const children = childElements(security).filter((it) => !unwanted(it));
  items[items.findIndex((it) => it.toElement() === security)] = createHeader({
    ...security,
    children,
  });
  return message;
}

function contextNamed({
  token,
  reference,
}: NamedToken): [ContextName, Vocabulary] {
  const direct = optionalChild(reference, wsse("Reference"));
  const type = direct && attribute(direct, "ValueType");
  for (const vocabulary of Object.values(VOCABULARIES)) {
    if (token && sameName(token, vocabulary.wsc("SecurityContextToken")))
      return [nameInToken(token, vocabulary), vocabulary];
    // A reference need not say its type, and the version only names the fault.
    if (
      !token &&
      direct &&
      (type ?? VOCABULARIES["1.3"].contextType) === vocabulary.contextType
    )
      return [nameInReference(reference!), vocabulary];
  }
  throw refused("The signature's key is not that of a SecurityContextToken.");
}

/** The fault that tells a client to open a new context. Its call has not run. */
export function badContextFault({ wsc }: Vocabulary): Error {
  return clientFault(
    "The security context is unknown, or has ended. Open a new one.",
    {
      subcodes: [wsc("BadContextToken")],
    },
  );
}

/** Makes an endpoint's check of a request, which has credentials, a context's signature, or both. */
export function contextCheck(
  contexts: Contexts,
  settings: Settings,
  host: FeatureContext,
): (request: Packet, message: Message) => Promise<Proof> {
  const { role } = settings.options;
  // WCF's default suite hashes the Timestamp with SHA-1. A collision gains nothing
  // here, since the sender makes that text itself and TLS carries the rest.
  const inContext: Settings = {
    ...settings,
    legacyAlgorithms: [...settings.legacyAlgorithms, "sha1"],
  };
  const logIn = async (
    request: Packet,
    message: Message,
  ): Promise<SecurityPrincipal> =>
    (await accept(request, message, settings, host))!;

  return async (request, message) => {
    const security = securityHeader(message, role);
    const children = security ? childElements(security) : [];
    if (!children.some(isHmac))
      return { principal: await logIn(request, message), loggedIn: true };

    // Each check allows one signature, so each sees the header without the other's.
    const login = children.some(
      (it) => isOtherSignature(it) || sameName(it, wsse("UsernameToken")),
    )
      ? omit(message.copy(), role, isHmac)
      : undefined;
    if (login) omit(message, role, isOtherSignature);

    let context: Proof["context"];
    const principal = (await accept(request, message, inContext, host, {
      // WCF's calls within one tick of its clock have equal signatures, and TLS prevents a replay.
      allowRepeats: true,
      async endorser(named) {
        const [{ identifier, instance }, vocabulary] = contextNamed(named);
        const stored = await contexts.read(identifier);
        const key = stored?.keys.find((it) => it.instance === instance);
        if (!key || !(Date.now() < key.expiresAt))
          throw badContextFault(vocabulary);
        context = { identifier, key };
        return { secret: key.secret, principal: stored!.principal };
      },
    }))!;
    if (
      login &&
      callerKey(await logIn(request, login)) !== callerKey(principal)
    )
      throw refused(
        "The security context belongs to another caller than the credentials do.",
      );
    contexts.used(context!.identifier);
    return { principal, loggedIn: !!login, context: context! };
  };
}
