import {
  basicAuthorization,
  credentialsKey,
  discardBody,
} from "../../../spi.js";
import type { HttpFilter, HttpResponse } from "../../../spi.js";
import { challengesOf } from "../challenges.js";
import type { AuthScheme } from "../schemes.js";
import { Attempt } from "./attempt.js";
import { DigestSession } from "./digest.js";
import type { NonceUse } from "./digest.js";
import { NtlmSession } from "./ntlm.js";
import { Recent } from "./recent.js";
import { Trial } from "./trial.js";

export interface AuthenticatorOptions {
  readonly scheme: Exclude<AuthScheme, "negotiate">;
  /**
   * Whether the protocol is plain HTTP. An empty request could then be a real
   * call, so HEAD asks what the server wants.
   */
  readonly plainHttp?: boolean | undefined;
  /** A password that was refused and never taken is not tried again. */
  readonly triesOnce?: boolean | undefined;
}

/** One login at one origin. */
interface Account {
  readonly digest: DigestSession;
  readonly ntlm: NtlmSession;
  readonly trial: Trial;
  /**
   * The kind of login that the scheme `any` has settled on. It never goes back
   * from `challenge` to `basic`.
   */
  uses?: "basic" | "challenge";
}

/** Answers Digest and NTLM challenges, in place of the Basic header that a request comes with. */
export class Authenticator {
  readonly #options: AuthenticatorOptions;
  readonly #accounts = new Recent<Account>(1000);
  readonly #nonces = new Recent<NonceUse>(4000);

  constructor(options: AuthenticatorOptions) {
    this.#options = options;
  }

  readonly filter: HttpFilter = async (request, next) => {
    const auth = request.packet.get(credentialsKey)?.auth;
    if (!auth || !("username" in auth) || this.#options.scheme === "basic")
      return next(request);
    const basic = basicAuthorization(auth.username, auth.password);
    // The transport has decided whether the credentials may go there.
    if (request.headers.get("authorization") !== basic) return next(request);
    const account = this.#accounts.obtain(
      `${request.url.origin} ${basic}`,
      () => ({
        digest: new DigestSession(this.#nonces),
        ntlm: new NtlmSession(),
        trial: new Trial(),
      }),
    );
    return this.#send(new Attempt(request, next, auth), account);
  };

  close(): void {
    for (const { ntlm } of this.#accounts.values()) ntlm.close();
  }

  async #send(attempt: Attempt, account: Account): Promise<HttpResponse> {
    const { digest, ntlm, trial } = account;
    const known =
      this.#options.triesOnce && !trial.everAccepted ? 0 : trial.refusals;
    let response: HttpResponse | undefined;
    if (account.uses === "basic") {
      response = await sendBasic(attempt, account);
      const schemes = challengesOf(response).map((it) => it.scheme);
      // If Basic is not on offer, this path wants another scheme than the last
      // one did.
      if (schemes.length === 0 || schemes.includes("basic")) return response;
    } else if (attempt.bytes)
      response = await (digest.resume(attempt) ?? ntlm.resume(attempt));

    const { scheme } = ntlm;
    if (!response && scheme) {
      const logIn = () => ntlm.answer(attempt, scheme);
      response = await trial.run(attempt, known, logIn);
      if (response) return response;
    }
    const refusal = response ?? (await this.#ask(attempt, account));
    if (refusal && refusal.status !== 401) return refusal;
    if (!attempt.canSend) {
      attempt.explain(
        "It asked for a login only after the body, and a streamed body is not sent twice.",
      );
      return refusal!;
    }
    const logIn = () =>
      refusal
        ? this.#answer(attempt, account, refusal)
        : sendBasic(attempt, account);
    return (await trial.run(attempt, known, logIn)) ?? refusal!;
  }

  /**
   * Sends the request with no credentials. It gives nothing where Basic is to
   * be tried without a challenge.
   */
  async #ask(
    attempt: Attempt,
    account: Account,
  ): Promise<HttpResponse | undefined> {
    const method = this.#options.plainHttp ? "HEAD" : undefined;
    if (!this.#mayUseBasic(account)) return attempt.ask(method);
    // A server that takes Basic need not ask for it, and may do a call for anybody.
    const isDocument = attempt.request.method === "GET" && !method;
    const response = await attempt.probe(undefined, method);
    const { status } = response;
    if (status === 401 || (isDocument && status !== 403 && status !== 404))
      return response;
    await discardBody(response);
    return undefined;
  }

  /**
   * Answers a challenge, trying the password once at most. It gives nothing if
   * no challenge could be answered.
   */
  async #answer(
    attempt: Attempt,
    account: Account,
    refusal: HttpResponse,
  ): Promise<HttpResponse | undefined> {
    const { scheme } = this.#options;
    const challenges = challengesOf(refusal);
    const offered = new Set(challenges.map((it) => it.scheme));
    const ways = [
      ["ntlm", "ntlm", () => account.ntlm.answer(attempt, "NTLM")],
      ["digest", "digest", () => account.digest.answer(attempt, challenges)],
      ["ntlm", "negotiate", () => account.ntlm.answer(attempt, "Negotiate")],
    ] as const;
    const names = [...offered].join(", ").slice(0, 80) || "no scheme";
    attempt.explain(
      `It offers ${names}, but the password is for ${scheme === "any" ? "digest or ntlm" : scheme} only.`,
    );
    for (const [kind, name, answer] of ways) {
      if (!offered.has(name) || (scheme !== "any" && scheme !== kind)) continue;
      const response = await answer();
      if (!response) continue;
      account.uses = "challenge";
      return response;
    }
    const wantsOther =
      !offered.has("basic") && ways.some(([, name]) => offered.has(name));
    return this.#mayUseBasic(account) && !wantsOther
      ? sendBasic(attempt, account)
      : undefined;
  }

  #mayUseBasic({ uses }: Account): boolean {
    return this.#options.scheme === "any" && uses !== "challenge";
  }
}

async function sendBasic(
  attempt: Attempt,
  account: Account,
): Promise<HttpResponse> {
  const { username, password } = attempt.login;
  attempt.explain("The credentials were refused.");
  const response = await attempt.send(basicAuthorization(username, password));
  if (response.status < 400 || response.status >= 500) account.uses ??= "basic";
  return response;
}
