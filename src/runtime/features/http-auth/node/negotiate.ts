// Kerberos under HTTP's Negotiate scheme (RFC 4559).
import {
  addSecrets,
  basicAuthorization,
  credentialsKey,
  discardBody,
  invalidOption,
  locationOf,
  trustedUrlKey,
  WebServiceError,
} from "../../../spi.js";
import type { HttpFilter, HttpResponse } from "../../../spi.js";
import { challengesOf } from "../challenges.js";
import { Attempt } from "./attempt.js";
import {
  holdsNtlm,
  loadKerberos,
  openContext,
  reasonOf,
  USE_NTLM,
} from "./kerberos.js";
import type { KerberosContext, KerberosPackage, Opening } from "./kerberos.js";
import { PinnedConnection } from "./pinned-connection.js";
import { Recent } from "./recent.js";

/** The options of `httpAuth("negotiate")`. */
export interface NegotiateOptions {
  /**
   * The service's principal name, as `HTTP@host` or `HTTP/host`. Default: `HTTP@`
   * and the host of the URL.
   */
  readonly spn?: string | undefined;
  /** Whose ticket to use, such as `ann@CORP.EXAMPLE`. Default: the current one. Windows ignores it. */
  readonly principal?: string | undefined;
  /**
   * Refuses a reply in which the server does not prove who it is. By default a
   * proof is checked if the server sends one.
   */
  readonly requireMutual?: boolean | undefined;
  /** The `kerberos` package, for a program in which it cannot be found by name. */
  readonly kerberos?: KerberosPackage | undefined;
}

/** What is known of one origin. */
interface Server {
  readonly connections: Set<PinnedConnection>;
  /** How many requests its last login took. It is absent until one has succeeded. */
  legs?: number | undefined;
}

type TicketAttempt = Attempt<undefined>;

const MAX_LEGS = 5;
/** NTLM's object identifier in DER, by which a server's SPNEGO token chooses it. */
const NTLM_OID = Buffer.from("060a2b06010401823702020a", "hex");

const tokenOf = (response: HttpResponse): string | undefined =>
  challengesOf(response).find((it) => it.scheme === "negotiate" && it.token)
    ?.token;

const unproved = (spn: string, why: string): WebServiceError =>
  new WebServiceError(
    "SECURITY_FAILED",
    `The server has not proved that it is ${spn}, so its reply is refused. ${why}`,
  );

/** Logs each request in with the process's Kerberos ticket. */
export class Negotiator {
  readonly #options: NegotiateOptions;
  readonly #probeMethod: string | undefined;
  readonly #servers = new Recent<Server>(1000);
  #kerberos: KerberosPackage | undefined;

  /** With `plainHttp`, an empty request could be a real call, so HEAD stands in for it. */
  constructor(options: NegotiateOptions, plainHttp?: boolean) {
    this.#options = options;
    this.#kerberos = options.kerberos;
    this.#probeMethod = plainHttp ? "HEAD" : undefined;
  }

  readonly filter: HttpFilter = async (request, next) => {
    const { packet, url, headers } = request;
    const auth = packet.get(credentialsKey)?.auth;
    const given = headers.get("authorization");
    // To ignore the password would make the call in another user's name.
    if (auth && "username" in auth)
      if (given === basicAuthorization(auth.username, auth.password))
        throw invalidOption(
          `Negotiate logs in with a Kerberos ticket, and takes no password. Remove the password, or ${USE_NTLM}.`,
        );
    if (given !== undefined) return next(request);
    const attempt = new Attempt(request, next, undefined);
    if (request.foreign || packet.get(trustedUrlKey)?.origin !== url.origin) {
      if (this.#options.requireMutual)
        throw invalidOption(
          `${url.origin} gets no ticket, so it cannot meet requireMutual. Make a client whose endpoint is there.`,
        );
      attempt.explain(
        `No Kerberos ticket goes to ${url.origin}, which is not the origin that Negotiate was chosen for.`,
      );
      return next(request);
    }
    const server = this.#servers.obtain(url.origin, () => ({
      connections: new Set(),
    }));
    return this.#send(attempt, server);
  };

  close(): void {
    for (const { connections } of this.#servers.values())
      for (const it of connections) it.close();
  }

  async #send(attempt: TicketAttempt, server: Server): Promise<HttpResponse> {
    const { principal, requireMutual } = this.#options;
    const spn =
      this.#options.spn?.replace("/", "@") ??
      `HTTP@${attempt.request.url.hostname.replace(/^\[|\]$/g, "")}`;
    let refusal: HttpResponse | undefined;
    if (!server.legs && !requireMutual) {
      refusal = await attempt.ask(this.#probeMethod);
      if (refusal.status !== 401 || !canAnswer(attempt, refusal))
        return refusal;
    }
    // A large body waits until a login without it has shown how many legs there are.
    let bodyLeg = attempt.isSmall ? 1 : (server.legs ?? Infinity);
    for (;;) {
      this.#kerberos ??= loadKerberos();
      const opening = await openContext(this.#kerberos, spn, principal);
      if (typeof opening === "string") {
        server.legs = undefined;
        if (requireMutual)
          throw new WebServiceError("SECURITY_FAILED", opening);
        attempt.explain(opening);
        return refusal ?? attempt.ask(this.#probeMethod);
      }
      const [response, legs] = await withConnection(attempt, server, () =>
        this.#exchange(attempt, opening, spn, bodyLeg),
      );
      server.legs = response.status === 401 ? undefined : legs;
      if (legs >= bodyLeg || !server.legs || locationOf(response))
        return response;
      await discardBody(response);
      bodyLeg = legs;
    }
  }

  /** Trades tokens until the server decides. Legs before `bodyLeg` go without the body. */
  async #exchange(
    attempt: TicketAttempt,
    { context, token }: Opening,
    spn: string,
    bodyLeg: number,
  ): Promise<[response: HttpResponse, legs: number]> {
    for (let leg = 1; ; leg++) {
      addSecrets(attempt.request.packet, [token]);
      const header = `Negotiate ${token}`;
      const response = await (leg >= bodyLeg
        ? attempt.send(header)
        : attempt.probe(header, this.#probeMethod));
      if (response.status !== 401) {
        await this.#checkProof(context, response, spn);
        return [response, leg];
      }
      const challenge = tokenOf(response) ?? "";
      const refuse = (advice: string): [HttpResponse, number] => {
        attempt.explain(advice);
        return [response, leg];
      };
      if (!canAnswer(attempt, response)) return [response, leg];
      if (
        holdsNtlm(challenge) ||
        Buffer.from(challenge, "base64").includes(NTLM_OID)
      )
        return refuse(`It takes only NTLM under Negotiate: ${USE_NTLM}.`);
      if (leg === MAX_LEGS)
        return refuse(`It had not finished Negotiate after ${leg} requests.`);
      let reason = "";
      token = "";
      try {
        if (challenge) token = (await context.step(challenge)) ?? "";
      } catch (error) {
        reason = ` (${reasonOf(error)})`;
      }
      if (!token)
        return refuse(
          `It refused the Kerberos ticket for ${spn}${reason}. If the service runs under another name, set the spn option. If it only does NTLM, ${USE_NTLM}.`,
        );
    }
  }

  async #checkProof(
    context: KerberosContext,
    response: HttpResponse,
    spn: string,
  ): Promise<void> {
    if (context.contextComplete) return;
    const proof = tokenOf(response);
    if (proof) {
      await context.step(proof).catch((error: unknown) => {
        throw unproved(spn, `Its token is not valid: ${reasonOf(error)}.`);
      });
      if (!context.contextComplete)
        throw unproved(spn, "Its token leaves the login unfinished.");
    }
    // Other statuses carry no result, and may be those of a proxy.
    const isResult = response.status <= 400 || response.status === 500;
    if (!proof && isResult && this.#options.requireMutual)
      throw unproved(spn, "It sent no token, and requireMutual asks for one.");
  }
}

/** Whether a 401 can be answered by Negotiate. If not, the attempt is told why. */
function canAnswer(attempt: TicketAttempt, refusal: HttpResponse): boolean {
  const offered = [...new Set(challengesOf(refusal).map((it) => it.scheme))];
  const other = ["ntlm", "digest", "basic"].find((it) => offered.includes(it));
  if (other && !offered.includes("negotiate")) {
    attempt.explain(
      `It offers ${other}, not Negotiate: set auth and use httpAuth("${other}").`,
    );
    return false;
  }
  if (attempt.canSend) return true;
  attempt.explain(
    "It asked for a login after the body, and a streamed body is not sent twice.",
  );
  return false;
}

/** A server keeps an unfinished login with its connection, so all legs share one. */
async function withConnection<T>(
  attempt: TicketAttempt,
  { connections }: Server,
  work: () => Promise<T>,
): Promise<T> {
  for (const it of connections)
    if (!it.taken && !it.isOpen) connections.delete(it);
  let connection = [...connections].find((it) => it.isIdle);
  // A streamed body cannot risk an idle connection, so a new one replaces it.
  if (connection && !attempt.bytes) {
    connection.close();
    connections.delete(connection);
    connection = undefined;
  }
  const chosen = connection ?? new PinnedConnection();
  connections.add(chosen);
  return chosen.use(attempt.request.packet, () =>
    work().finally(() => chosen.hold()),
  );
}
