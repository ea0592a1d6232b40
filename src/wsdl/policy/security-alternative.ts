// Reads one alternative of a WS-SecurityPolicy into the data that generated code holds.
import { isDeepStrictEqual } from "node:util";
import type {
  ExternalReference,
  HttpLogin,
  SecurityAlternative,
} from "../../runtime/features/policy/alternative.js";
import type {
  PolicyAlternative,
  PolicyAssertion,
} from "../extensions/policy-keys.js";
import { readSuite } from "./algorithm-suite.js";
import type { SuiteReading } from "./algorithm-suite.js";
import { protectMessages } from "./message-protection.js";
import type { Draft } from "./message-protection.js";
import { PROTECTION, readParts, unlessEmpty } from "./protected-parts.js";
import type { PartsReading } from "./protected-parts.js";
import {
  Assertions,
  isOf2005,
  isSecurity,
  nameOf,
} from "./security-assertions.js";
import {
  DERIVED_KEYS,
  readBearerToken,
  readHttpsToken,
  readUsernameToken,
  readX509Token,
  takeKnownReference,
  takeLogins,
} from "./security-tokens.js";

const SUPPORTING = /^(Signed)?(Endorsing)?(Encrypted)?SupportingTokens$/;

/** These describe an issuer or what a service also accepts, and ask nothing more of our messages. */
const TRUST_PROPERTIES =
  /^(MustSupport(IssuedTokens|\w+Challenge)|Require(ClientEntropy|ServerEntropy|RequestSecurityTokenCollection|AppliesTo)|ScopePolicy15)$/;

/** The application provides these headers, so the general warning names them. */
export const isLeftToApplication = (it: PolicyAssertion): boolean =>
  /^Required(Parts|Elements)$/.test(nameOf(it));

const flag = (isSet: boolean): true | undefined => isSet || undefined;

const protectsAnything = (it: PartsReading | undefined): boolean =>
  !!it && !!(unlessEmpty(it.parts) ?? it.unmet[0]);

class AlternativeReader {
  readonly #draft: Draft = {};
  readonly #unmet: string[] = [];
  readonly #logins: HttpLogin[] = [];
  readonly #dotnet: boolean;
  #knownReference: ExternalReference = "issuerSerial";
  #suite: SuiteReading = { suite: undefined, unmet: [] };
  #transport = false;
  #encryptSignature = false;
  /** Whether the policy names the client's signing key, or a token that must be signed. */
  #asksForSignature = false;
  /** Whether the policy names a certificate of the server to encrypt for. */
  #hasRecipient = false;

  constructor(dotnet: boolean) {
    this.#dotnet = dotnet;
  }

  read(
    assertions: PolicyAlternative,
    reply: PartsReading | undefined,
  ): SecurityAlternative {
    const draft = this.#draft;
    const request = readParts(this.#readAll(assertions));
    if (draft.binding)
      this.#unmet.push(
        ...protectMessages(draft, request, reply, {
          encryptSignature: this.#encryptSignature,
          // A binding that names no token at all is taken to sign.
          asksForSignature: this.#asksForSignature || !this.#hasRecipient,
          rsa15: !!this.#suite.suite?.rsa15,
          dotnet: this.#dotnet,
        }),
      );
    else if (!this.#transport && [request, reply].some(protectsAnything))
      this.#unmet.push("protected parts without a security binding");

    const signs = draft.binding ?? draft.clientToken;
    if (signs ?? draft.conversation) {
      draft.suite = this.#suite.suite;
      this.#unmet.push(...this.#suite.unmet);
    }
    if (!draft.binding) {
      // An endorsement signs the timestamp, and TLS ties a reply to its request.
      if (draft.clientToken ?? draft.conversation) draft.timestamp = true;
      draft.signatureConfirmation = draft.encryptBeforeSigning = undefined;
    }
    if (!(draft.derivedKeys ?? draft.conversation ?? draft.bearerToken))
      draft.trust2005 = undefined;
    if (!draft.timestamp) draft.layout = undefined;
    if (!signs) draft.protectTokens = undefined;
    if (this.#logins[0]) draft.logins = [...new Set(this.#logins)];
    if (this.#unmet[0]) draft.unmet = [...new Set(this.#unmet)].sort();
    // The order is fixed, so that equal alternatives have equal text.
    return Object.fromEntries(
      Object.entries(draft)
        .filter(([, value]) => value !== undefined)
        .sort(([a], [b]) => (a < b ? -1 : 1)),
    );
  }

  /** Reads a policy, or a conversation's bootstrap policy. It gives the assertions that choose parts. */
  #readAll(assertions: PolicyAlternative): PolicyAlternative {
    const all = new Assertions(assertions.filter(isSecurity));
    const draft = this.#draft;
    this.#logins.push(...takeLogins(all));

    const wss = all.within(/^Wss1[01]$/);
    this.#knownReference = takeKnownReference(wss);
    draft.signatureConfirmation = flag(wss.has("RequireSignatureConfirmation"));
    const [trust] = assertions.filter((it) => /^Trust1[03]$/.test(nameOf(it)));
    draft.trust2005 ??= flag(
      trust ? nameOf(trust) === "Trust10" : assertions.some(isOf2005),
    );
    const trustProperties = all.within(/^Trust1[03]$/);
    trustProperties.take(TRUST_PROPERTIES);

    for (const it of all.take(/^(Transport|Asymmetric|Symmetric)Binding$/))
      this.#readBinding(it);
    const protection = all.take(PROTECTION);
    const supporting = all.take(SUPPORTING);
    for (const it of supporting)
      protection.push(...this.#readSupportingTokens(it));
    // Within a conversation, calls carry no token but its own.
    const tokens = supporting
      .flatMap(({ nested = [] }) => nested.map(nameOf))
      .filter((it) => it.endsWith("Token"));
    if (tokens.includes("SecureConversationToken") && tokens.length > 1)
      this.#unmet.push("SecureConversationToken beside another token");
    // Some vendors leave out the assertion that should hold a token.
    for (const it of all.take("HttpsToken")) this.#readTransportToken(it);
    for (const it of all.take("UsernameToken"))
      this.#readSupportingToken(it, "SupportingTokens");
    if (all.has("IncludeTimestamp")) draft.timestamp = true;
    this.#unmet.push(
      ...wss.unmet(),
      ...trustProperties.unmet(),
      ...all
        .rest()
        .filter((it) => !isLeftToApplication(it))
        .map(nameOf),
    );
    return protection;
  }

  #readBinding(binding: PolicyAssertion): void {
    const draft = this.#draft;
    const inner = new Assertions(binding.nested);
    const kind = nameOf(binding);
    const [suite] = inner.take("AlgorithmSuite");
    // Beside a binding for the message, that of the transport signs nothing.
    if (kind !== "TransportBinding" || !draft.binding)
      this.#suite = readSuite(suite, this.#dotnet);
    const other = kind === "AsymmetricBinding" ? "symmetric" : "asymmetric";
    if (kind !== "TransportBinding" && draft.binding === other)
      this.#unmet.push("AsymmetricBinding beside SymmetricBinding");
    if (kind === "TransportBinding") {
      this.#transport = draft.https = true;
      for (const it of inner.within("TransportToken").rest())
        this.#readTransportToken(it);
    } else if (kind === "AsymmetricBinding") this.#readAsymmetricTokens(inner);
    else this.#readProtectionTokens(inner);

    const layout = inner.within("Layout");
    // The strict order, with the timestamp first, also meets the other lax ones.
    layout.take(/^(Strict|Lax|LaxTsFirst)$/);
    if (layout.has("LaxTsLast")) draft.layout = "laxTimestampLast";
    if (inner.has("IncludeTimestamp")) draft.timestamp = true;
    if (inner.has("EncryptBeforeSigning")) draft.encryptBeforeSigning = true;
    if (inner.has("ProtectTokens")) draft.protectTokens = true;
    if (inner.has("EncryptSignature")) this.#encryptSignature = true;
    inner.take(/^(SignBeforeEncrypting|OnlySignEntireHeadersAndBody)$/);
    this.#unmet.push(...layout.unmet(), ...inner.unmet());
  }

  #readTransportToken(token: PolicyAssertion): void {
    this.#draft.https = true;
    if (nameOf(token) !== "HttpsToken") this.#unmet.push(nameOf(token));
    else this.#logins.push(...readHttpsToken(token, this.#unmet));
  }

  /** The X.509 token in these holders. Any other kind of token is not met. */
  #x509In(binding: Assertions, holders: RegExp): PolicyAssertion | undefined {
    const tokens = binding.within(holders);
    const [first] = tokens.take("X509Token");
    for (const it of tokens.rest()) {
      this.#unmet.push(`${nameOf(it)} as the key of the message`);
      // The negotiation beneath a conversation must go too, so it is named as well.
      if (nameOf(it) === "SecureConversationToken")
        this.#unmet.push(...this.#readBootstrapAlone(it));
    }
    return first;
  }

  #readBootstrapAlone({ nested }: PolicyAssertion): readonly string[] {
    const bootstrap = new Assertions(nested).within("BootstrapPolicy").rest();
    const reader = new AlternativeReader(this.#dotnet);
    return reader.read(bootstrap, undefined).unmet ?? [];
  }

  #readAsymmetricTokens(binding: Assertions): void {
    const draft = this.#draft;
    const read = (holders: RegExp) => {
      const token = this.#x509In(binding, holders);
      return token && readX509Token(token, this.#knownReference, this.#unmet);
    };
    draft.binding = "asymmetric";
    const initiator = read(/^Initiator(Signature)?Token$/);
    const recipient = read(/^Recipient(Encryption)?Token$/);
    this.#asksForSignature ||= !!initiator;
    this.#hasRecipient ||= !!recipient;
    draft.clientToken = initiator ?? {};
    draft.serverToken = recipient ?? { reference: this.#knownReference };
    // These two only say how a reply names its certificates, and any way is read.
    this.#x509In(binding, /^(InitiatorEncryption|RecipientSignature)Token$/);
  }

  #readProtectionTokens(binding: Assertions): void {
    const draft = this.#draft;
    const holders = /^(Protection|Encryption|Signature)Token$/;
    const token = this.#x509In(binding, holders);
    const inner = new Assertions(token?.nested);
    draft.binding = "symmetric";
    this.#hasRecipient = true;
    draft.derivedKeys = flag(inner.has(DERIVED_KEYS));
    draft.serverToken = token
      ? readX509Token(token, this.#knownReference, this.#unmet, inner)
      : {};
  }

  /** It gives the assertions that add parts to the message's own signature and encryption. */
  #readSupportingTokens(holder: PolicyAssertion): PolicyAlternative {
    const kind = nameOf(holder);
    const inner = new Assertions(holder.nested);
    const protection = inner.take(PROTECTION);
    const [suite] = inner.take("AlgorithmSuite");
    if (suite && !this.#draft.binding)
      this.#suite = readSuite(suite, this.#dotnet);
    const tokens = inner.rest();
    for (const it of tokens) this.#readSupportingToken(it, kind);
    if (!kind.includes("Endorsing")) return protection;

    const { parts, unmet } = readParts(protection);
    const { signBody, signHeaders } = parts;
    if (this.#draft.binding) {
      if (signBody ?? signHeaders) this.#unmet.push(`SignedParts in ${kind}`);
      return protection;
    }
    this.#unmet.push(...unmet.filter((it) => it.startsWith("Signed")));
    if (tokens.some((it) => nameOf(it) === "SecureConversationToken")) {
      // WCF lists the header `To` here, but a context's key signs only the timestamp.
      const headers = [signHeaders ?? []].flat();
      if (signBody ?? headers.some((it) => !it.endsWith("/addressing}To")))
        this.#unmet.push("SignedParts for a SecureConversationToken");
    } else if (this.#draft.clientToken)
      this.#draft.request = unlessEmpty({
        ...(signBody && { signBody }),
        ...(signHeaders && { signHeaders }),
      });
    return [];
  }

  #readSupportingToken(token: PolicyAssertion, holder: string): void {
    const draft = this.#draft;
    const { binding } = draft;
    const name = nameOf(token);
    const [, signed, endorsing, encrypted] = SUPPORTING.exec(holder)!;
    const overTls = this.#transport && !binding;
    // With no binding, only TLS can keep a token secret or tie it to the message.
    if ((signed ?? encrypted) && !binding) draft.https = true;
    if (signed) this.#asksForSignature = true;

    if (name === "UsernameToken" && !endorsing) {
      // WCF, WebLogic and CXF encrypt a password wherever they can, asked or not.
      const hides = binding && (encrypted ?? this.#hasRecipient);
      // Several policies may each name the token, and one token meets them all.
      draft.usernameToken = {
        ...draft.usernameToken,
        ...readUsernameToken(token, this.#unmet),
        ...(hides && { encrypted: true }),
      };
    } else if (
      name === "X509Token" &&
      (overTls || (binding === "symmetric" && endorsing && !encrypted))
    ) {
      if (draft.clientToken) this.#unmet.push("a second X509Token");
      draft.clientToken = {
        ...readX509Token(token, this.#knownReference, this.#unmet),
        ...(signed && binding && { signed: true }),
      };
      // Only the STR transform could sign a certificate that the message lacks.
      if (draft.clientToken.signed && draft.clientToken.reference)
        this.#unmet.push(`X509Token in ${holder} that is not sent`);
    } else if (/^(Issued|Saml)Token$/.test(name) && !binding) {
      draft.https = true;
      const { bearerToken: earlier } = draft;
      draft.bearerToken = readBearerToken(token, this.#unmet);
      if (earlier && !isDeepStrictEqual(earlier, draft.bearerToken))
        this.#unmet.push(`a second ${name}`);
      if (endorsing) this.#unmet.push("IssuedToken with a proof key");
    } else if (
      name === "SecureConversationToken" &&
      overTls &&
      endorsing &&
      !draft.conversation
    )
      this.#readConversation(token);
    else this.#unmet.push(`${name} in ${holder}`);
  }

  #readConversation(token: PolicyAssertion): void {
    const draft = this.#draft;
    const inner = new Assertions(token.nested);
    const bootstrap = inner.within("BootstrapPolicy").rest();
    const { trust2005 } = draft;
    draft.conversation = true;
    this.#readAll(bootstrap);
    draft.trust2005 = trust2005;
    draft.derivedKeys = flag(inner.has(DERIVED_KEYS));
    if (inner.has(/^SC(10|200502)SecurityContextToken$/))
      draft.trust2005 = true;
    if (inner.has("SC13SecurityContextToken")) draft.trust2005 = undefined;
    if (draft.binding ?? draft.request?.signBody)
      this.#unmet.push("BootstrapPolicy that protects the message");
    inner.take(
      /^(MustNotSend(Amend|Cancel|Renew)|RequireExternalUriReference)$/,
    );
    this.#unmet.push(...inner.unmet());
  }
}

/**
 * Reads all that applies to a request. `reply` is absent for a one-way
 * operation. `dotnet` tells that WCF wrote the policy.
 */
export function readAlternative(
  assertions: PolicyAlternative,
  reply: PartsReading | undefined,
  dotnet: boolean,
): SecurityAlternative {
  return new AlternativeReader(dotnet).read(assertions, reply);
}
