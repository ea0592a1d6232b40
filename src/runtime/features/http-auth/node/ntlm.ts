import { hostname } from "node:os";
import { invalidOption } from "../../../spi.js";
import type { HttpResponse } from "../../../spi.js";
import { challengesOf } from "../challenges.js";
import type { Attempt } from "./attempt.js";
import { channelBinding } from "./channel-binding.js";
import {
  authenticateMessage,
  negotiateMessage,
  parseChallenge,
} from "./ntlm-messages.js";
import { PinnedConnection } from "./pinned-connection.js";

export type NtlmScheme = "NTLM" | "Negotiate";

const NOT_KEPT =
  "It closed the connection in the middle of the NTLM handshake, which needs keep-alive all the way.";

/**
 * The connections of one login at one origin. NTLM authenticates a connection,
 * so they serve nothing else.
 */
export class NtlmSession {
  /** The scheme under which the server last accepted the login. */
  scheme: NtlmScheme | undefined;
  readonly #connections = new Set<PinnedConnection>();
  /**
   * Whether a connection stays logged in. Some servers want a handshake for
   * each request.
   */
  #persists = true;

  /** Sends over a connection that is logged in, if one is idle. */
  async resume(attempt: Attempt): Promise<HttpResponse | undefined> {
    const connection = [...this.#connections].find((it) => it.isIdle);
    if (!connection || !this.#persists) return undefined;
    const { packet } = attempt.request;
    const response = await connection.use(packet, () => attempt.send());
    if (response.status === 401) this.#drop(connection);
    return response;
  }

  /**
   * Runs the NTLM handshake. It gives nothing if the server does not take part,
   * in which case no password was tried.
   */
  async answer(
    attempt: Attempt,
    scheme: NtlmScheme,
  ): Promise<HttpResponse | undefined> {
    for (const it of this.#connections)
      if (!it.taken && !it.isOpen) this.#connections.delete(it);
    // A streamed body cannot risk an idle connection, so a new connection
    // replaces an idle one.
    const spare = [...this.#connections].find((it) => it.isIdle);
    if (spare) this.#drop(spare);
    const connection = new PinnedConnection();
    this.#connections.add(connection);
    let response: HttpResponse | undefined;
    try {
      response = await connection.use(attempt.request.packet, () =>
        this.#handshake(attempt, scheme, connection),
      );
      return response;
    } finally {
      const failed = (response?.status ?? 401) === 401;
      this.scheme = failed ? undefined : scheme;
      if (failed) this.#drop(connection);
    }
  }

  close(): void {
    for (const it of this.#connections) this.#drop(it);
  }

  async #handshake(
    attempt: Attempt,
    scheme: NtlmScheme,
    connection: PinnedConnection,
  ): Promise<HttpResponse | undefined> {
    const header = (bytes: Buffer): string =>
      `${scheme} ${bytes.toString("base64")}`;
    const offer = await attempt.probe(header(negotiateMessage()));
    if (!connection.isPinned) {
      throw invalidOption(
        "NTLM needs connections of its own, so it does not work with the agent and fetch options. Use the tls and proxy options.",
      );
    }
    // This path is open to all.
    if (offer.status !== 401) return attempt.isEmpty ? offer : attempt.send();
    const { token } =
      challengesOf(offer).find(
        (it) => it.token && it.scheme === scheme.toLowerCase(),
      ) ?? {};
    const challenge = parseChallenge(Buffer.from(token ?? "", "base64"));
    if (!challenge) {
      attempt.explain(
        scheme === "Negotiate"
          ? 'It takes no NTLM under Negotiate. For Kerberos, give no password and use httpAuth("negotiate").'
          : "Its NTLM challenge is missing or corrupt.",
      );
      return undefined;
    }
    connection.hold();
    if (
      !connection.isOpen ||
      /close/i.test(offer.headers.get("connection") ?? "")
    ) {
      attempt.explain(NOT_KEPT);
      return undefined;
    }
    const { certificate } = connection;
    const proof = authenticateMessage(challenge, attempt.login, {
      workstation: hostname().replace(/\..*/, "").toUpperCase(),
      targetName: `HTTP/${attempt.request.url.hostname}`,
      channelBinding: certificate && channelBinding(certificate),
    });
    const response = await attempt.send(header(proof));
    attempt.explain(
      connection.wasReplaced
        ? NOT_KEPT
        : "The NTLM credentials were refused. A domain's account is DOMAIN\\user or user@domain.",
    );
    this.#persists = response.headers.get("persistent-auth") !== "false";
    return response;
  }

  #drop(connection: PinnedConnection): void {
    connection.close();
    this.#connections.delete(connection);
  }
}
