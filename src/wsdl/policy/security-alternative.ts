// Reads one alternative of a WS-SecurityPolicy into the data that generated code holds.
import { isEncrypting } from "../../runtime/features/policy/alternative.js";
import type {
  ExternalReference,
  HttpLogin,
  ProtectedParts,
  SecurityAlternative,
} from "../../runtime/features/policy/alternative.js";
import type {
  PolicyAlternative,
  PolicyAssertion,
} from "../extensions/policy-keys.js";
import { readSuite } from "./algorithm-suite.js";
import type { SuiteReading } from "./algorithm-suite.js";
import { PROTECTION, readParts } from "./protected-parts.js";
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

type Draft = {
  -readonly [K in keyof SecurityAlternative]:
    SecurityAlternative[K] | undefined;
};

const SUPPORTING = /^(Signed)?(Endorsing)?(Encrypted)?SupportingTokens$/;

/** These describe an issuer or what a service also accepts, and ask nothing more of our messages. */
const TRUST_PROPERTIES =
  /^(MustSupport(IssuedTokens|\w+Challenge)|Require(ClientEntropy|ServerEntropy|RequestSecurityTokenCollection|AppliesTo)|ScopePolicy15)$/;

/** The application provides these headers, so the general warning names them. */
export const isLeftToApplication = (it: PolicyAssertion): boolean =>
  /^Required(Parts|Elements)$/.test(nameOf(it));

const flag = (isSet: boolean): true | undefined => isSet || undefined;
const unlessEmpty = (parts: ProtectedParts): ProtectedParts | undefined =>
  Object.keys(parts).length > 0 ? parts : undefined;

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

  constructor(dotnet: boolean) {
    this.#dotnet = dotnet;
  }

  read(
    assertions: PolicyAlternative,
    reply: PartsReading | undefined,
  ): SecurityAlternative {
    const draft = this.#draft;
    const request = readParts(this.#readAll(assertions));
    if (draft.binding) this.#protectMessages(request, reply);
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
    draft.clientToken = read(/^Initiator(Signature)?Token$/) ?? {};
    draft.serverToken = read(/^Recipient(Encryption)?Token$/) ?? {
      reference: this.#knownReference,
    };
    // These two only say how a reply names its certificates, and any way is read.
    this.#x509In(binding, /^(InitiatorEncryption|RecipientSignature)Token$/);
  }

  #readProtectionTokens(binding: Assertions): void {
    const draft = this.#draft;
    const holders = /^(Protection|Encryption|Signature)Token$/;
    const token = this.#x509In(binding, holders);
    const inner = new Assertions(token?.nested);
    draft.binding = "symmetric";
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
    // With no binding, only TLS can keep a token secret.
    if (encrypted && !binding) draft.https = true;

    if (name === "UsernameToken" && !endorsing) {
      // The policy of 2005 cannot ask for an encrypted token, but WCF expects one.
      const implied = signed && (isOf2005(token) || this.#dotnet);
      draft.usernameToken = {
        ...readUsernameToken(token, this.#unmet),
        ...((binding === "symmetric" ||
          (binding && (encrypted ?? implied))) && {
          encrypted: true,
        }),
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
    } else if (/^(Issued|Saml)Token$/.test(name) && !binding) {
      draft.https = true;
      draft.bearerToken = readBearerToken(token, this.#unmet);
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

  /** Settles what an asymmetric or a symmetric binding protects in each direction. */
  #protectMessages(
    request: PartsReading,
    reply: PartsReading | undefined,
  ): void {
    const draft = this.#draft;
    const unmet = this.#unmet;
    const withSignature = ({ parts }: PartsReading): ProtectedParts => {
      // WCF leaves the signature of a readable Body readable.
      const hides =
        this.#encryptSignature && (parts.encryptBody ?? !this.#dotnet);
      return hides ? { ...parts, encryptSignature: true } : parts;
    };
    draft.request = unlessEmpty(withSignature(request));
    draft.reply = reply && unlessEmpty(withSignature(reply));
    unmet.push(...request.unmet, ...(reply?.unmet ?? []));

    const encrypts =
      isEncrypting(draft.request) || !!draft.usernameToken?.encrypted;
    if (!encrypts) draft.encryptBeforeSigning = undefined;
    if (draft.encryptBeforeSigning && draft.request?.encryptSignature)
      unmet.push("EncryptSignature with EncryptBeforeSigning");
    // A signature that leaves the Body out is never accepted.
    const isVerified =
      draft.binding === "symmetric" || draft.reply?.signHeaders;
    if (reply && isVerified && !draft.reply?.signBody)
      unmet.push("replies whose Body is not signed");
    if (draft.binding === "symmetric") return;

    if (this.#suite.suite?.rsa15 && isEncrypting(draft.reply))
      unmet.push("Rsa15 in replies");
    if (draft.reply?.signBody) return;
    draft.signatureConfirmation = undefined;
    if (!encrypts) draft.serverToken = undefined;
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
