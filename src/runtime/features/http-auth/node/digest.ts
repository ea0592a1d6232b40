import { randomBytes } from "node:crypto";
import type { HttpResponse } from "../../../spi.js";
import { challengesOf, parseChallenges } from "../challenges.js";
import type { Challenge } from "../challenges.js";
import type { Attempt } from "./attempt.js";
import { chooseDigest, digestHeader, isSet } from "./digest-header.js";
import type { DigestChallenge } from "./digest-header.js";
import type { Recent } from "./recent.js";

/** Kept by nonce, since a server may give one nonce to several calls and users. */
export interface NonceUse {
  count: number;
  /**
   * The client nonce, which stays the same for a server nonce, as the `-sess`
   * algorithms require.
   */
  readonly clientNonce: string;
}

const MAX_STALE = 2;

/** One login's Digest state with one origin. */
export class DigestSession {
  readonly #uses: Recent<NonceUse>;
  /** The last challenge under which the server accepted the login. */
  #challenge: DigestChallenge | undefined;

  constructor(uses: Recent<NonceUse>) {
    this.#uses = uses;
  }

  /** Sends with a nonce that has served before, if there is one. */
  resume(attempt: Attempt): Promise<HttpResponse> | undefined {
    return this.#challenge && this.#send(attempt, this.#challenge);
  }

  /**
   * Answers a Digest challenge, or gives nothing if none of them can be
   * answered.
   */
  async answer(
    attempt: Attempt,
    challenges: readonly Challenge[],
  ): Promise<HttpResponse | undefined> {
    // A body is compressed after this filter, so its hash is not known here.
    const coding =
      attempt.request.packet.transportHeaders.get("content-encoding");
    const hasBody = !!attempt.bytes && !/gzip|deflate/i.test(coding ?? "");
    let challenge = chooseDigest(challenges, hasBody);
    if (!challenge) {
      attempt.explain(
        chooseDigest(challenges, true)
          ? "Its Digest challenge wants the body's hash (auth-int), which a streamed or compressed body cannot give."
          : "Its Digest challenge has no nonce, or an algorithm or qop that is not supported.",
      );
      return undefined;
    }
    for (let renewed = 0; ; renewed++) {
      attempt.explain("The Digest credentials were refused.");
      const response = await this.#send(attempt, challenge);
      if (response.status !== 401) return response;
      challenge = chooseDigest(challengesOf(response), hasBody);
      // Stale means that the password was right.
      if (!challenge || !isSet(challenge, "stale")) return response;
      if (!attempt.canSend || renewed === MAX_STALE) {
        attempt.explain(
          attempt.canSend
            ? "It calls each new Digest nonce stale."
            : "The Digest nonce went stale on the way, and a streamed body is not sent twice.",
        );
        return response;
      }
    }
  }

  async #send(
    attempt: Attempt,
    challenge: DigestChallenge,
  ): Promise<HttpResponse> {
    const { method, url } = attempt.request;
    const use = this.#uses.obtain(`${url.origin} ${challenge.nonce}`, () => ({
      count: 0,
      clientNonce: randomBytes(16).toString("hex"),
    }));
    const response = await attempt.send(
      digestHeader(challenge, attempt.login, {
        method,
        uri: url.pathname + url.search,
        body: attempt.bytes,
        count: ++use.count,
        clientNonce: use.clientNonce,
      }),
    );
    if (response.status !== 401) {
      const info = response.headers.get("authentication-info") ?? "";
      const next = parseChallenges(`Digest ${info}`)[0]?.parameters;
      const nonce = next?.get("nextnonce") || challenge.nonce;
      this.#challenge = { ...challenge, nonce };
    } else if (this.#challenge === challenge) this.#challenge = undefined;
    return response;
  }
}
