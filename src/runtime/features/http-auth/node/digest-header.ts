// The arithmetic of HTTP Digest (RFC 7616, and RFC 2069 where there is no qop).
import { createHash } from "node:crypto";
import type { Challenge } from "../challenges.js";
import type { Login } from "./attempt.js";

/** The Digest hashes, weakest first, with Node's names for them. */
const HASHES = new Map([
  ["md5", "md5"],
  ["sha-256", "sha256"],
  ["sha-512-256", "sha512-256"],
]);

export interface DigestChallenge {
  readonly parameters: ReadonlyMap<string, string>;
  readonly nonce: string;
  readonly hash: string;
  readonly qop: "auth" | "auth-int" | undefined;
}

export interface DigestRequest {
  readonly method: string;
  readonly uri: string;
  readonly body: Uint8Array | undefined;
  readonly count: number;
  readonly clientNonce: string;
}

export const isSet = ({ parameters }: DigestChallenge, name: string): boolean =>
  parameters.get(name)?.toLowerCase() === "true";

/**
 * The strongest challenge that we can answer. `auth-int` needs the body
 * beforehand.
 */
export function chooseDigest(
  challenges: readonly Challenge[],
  hasBody: boolean,
): DigestChallenge | undefined {
  const usable = challenges.flatMap(({ scheme, parameters }) => {
    const nonce = parameters.get("nonce");
    const algorithm = parameters.get("algorithm")?.toLowerCase() ?? "md5";
    const hash = HASHES.get(algorithm.replace(/-sess$/, ""));
    const offered = parameters
      .get("qop")
      ?.toLowerCase()
      .match(/[^\s,]+/g);
    const qop = (["auth", "auth-int"] as const).find(
      (it) => offered?.includes(it) && (hasBody || it === "auth"),
    );
    return scheme === "digest" && nonce && hash && (qop || !offered)
      ? [{ parameters, nonce, hash, qop }]
      : [];
  });
  const rank = ({ hash }: DigestChallenge): number =>
    [...HASHES.values()].indexOf(hash);
  return usable.sort((a, b) => rank(b) - rank(a))[0];
}

const quote = (text: string | undefined): string | undefined =>
  text === undefined ? text : `"${text.replace(/["\\]/g, "\\$&")}"`;

/**
 * Builds a Digest Authorization header. As in all headers, each character
 * stands for one byte.
 */
export function digestHeader(
  challenge: DigestChallenge,
  login: Login,
  { method, uri, body, count, clientNonce }: DigestRequest,
): string {
  const { parameters, nonce, hash, qop } = challenge;
  const digest = (...parts: string[]): string =>
    createHash(hash).update(parts.join(":"), "latin1").digest("hex");
  const unicode = parameters.get("charset")?.toLowerCase() === "utf-8";
  const utf8 = (text: string): string =>
    Buffer.from(unicode ? text.normalize() : text).toString("latin1");
  const realm = parameters.get("realm") ?? "";
  const algorithm = parameters.get("algorithm");
  const session = /-sess$/i.test(algorithm ?? "");
  const user = utf8(login.username);
  const nc = count.toString(16).padStart(8, "0");

  let secret = digest(user, realm, utf8(login.password));
  if (session) secret = digest(secret, nonce, clientNonce);
  const subject =
    qop === "auth-int"
      ? digest(method, uri, createHash(hash).update(body!).digest("hex"))
      : digest(method, uri);
  const response = qop
    ? digest(secret, nonce, nc, clientNonce, qop, subject)
    : digest(secret, nonce, subject);

  const hashed = isSet(challenge, "userhash");
  // A server that names no charset predates `username*`, and takes the bytes.
  const escaped =
    !hashed && (unicode ? /[^ -~]/ : /[^ -~\x80-\xff]/).test(user);
  const percent = (it: string): string =>
    `%${it.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0")}`;
  const fields = {
    username: escaped ? undefined : quote(hashed ? digest(user, realm) : user),
    "username*": escaped
      ? `UTF-8''${user.replace(/[^\w.~-]/g, percent)}`
      : undefined,
    realm: quote(realm),
    nonce: quote(nonce),
    uri: quote(uri),
    algorithm,
    qop,
    nc: qop && nc,
    cnonce: qop || session ? quote(clientNonce) : undefined,
    response: quote(response),
    opaque: quote(parameters.get("opaque")),
    userhash: hashed ? "true" : undefined,
  };
  const given = Object.entries(fields).filter(([, it]) => it !== undefined);
  return `Digest ${given.map((it) => it.join("=")).join(", ")}`;
}
