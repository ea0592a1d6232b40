import { createHash, randomBytes } from "node:crypto";
import { excerpt, invalidOption, isBytes, textOf } from "../../../spi.js";
import type { XmlElement } from "../../../spi.js";
import {
  attribute,
  bytesOf,
  element,
  optionalChild,
  refused,
  requiredChild,
} from "../elements.js";
import { BASE64, WSS_10, wsse, wsu } from "../names.js";
import { checkFreshness } from "../timestamp.js";
import type { Freshness } from "../timestamp.js";
import type { UsernameTokenOptions } from "./options.js";
import { sameSecret, sha256 } from "./secrets.js";
import type { Once } from "./secrets.js";

const TEXT = `${WSS_10}-username-token-profile-1.0#PasswordText`;
const DIGEST = `${WSS_10}-username-token-profile-1.0#PasswordDigest`;

/**
 * Computes a password digest with SHA-1, as the UsernameToken profile
 * prescribes.
 */
function passwordDigest(
  nonce: Uint8Array,
  created: string,
  password: string | Uint8Array,
): Buffer {
  return createHash("sha1")
    .update(nonce)
    .update(created)
    .update(password)
    .digest();
}

/** A password as the text that is sent. Bytes must be UTF-8, since any other would arrive changed. */
export function passwordText(password: string | Uint8Array): string {
  if (typeof password === "string") return password;
  const text = Buffer.from(password).toString();
  if (Buffer.from(text).equals(password)) return text;
  throw invalidOption(
    "usernameToken.password is bytes that are not UTF-8 text. Set digest: true, or give the text that the server expects, such as their base64.",
  );
}

export function usernameTokenElement(
  options: UsernameTokenOptions,
  now = Date.now(),
): XmlElement {
  const { username, password, digest } = options;
  const [nonce, created] = [randomBytes(16), new Date(now).toISOString()];
  const proof = [
    element(wsse("Nonce"), { EncodingType: BASE64 }, nonce),
    element(wsu("Created"), {}, created),
  ];
  return element(wsse("UsernameToken"), {}, [
    element(wsse("Username"), {}, username),
    digest
      ? element(
          wsse("Password"),
          { Type: DIGEST },
          passwordDigest(nonce, created, password),
        )
      : element(wsse("Password"), { Type: TEXT }, passwordText(password)),
    ...(digest || options.nonce ? proof : []),
  ]);
}

export interface PresentedToken {
  readonly username: string;
  readonly once: Once | undefined;
  /**
   * Checks the token against the password that `passwordOf` gave. It does the
   * same work for an unknown user.
   */
  check(password: unknown): void;
}

/** Checks all that does not depend on who the user is. */
export function readUsernameToken(
  token: XmlElement,
  freshness: Freshness,
): PresentedToken {
  const username = textOf(requiredChild(token, wsse("Username")));
  const given = requiredChild(token, wsse("Password"));
  const type = attribute(given, "Type") ?? TEXT;
  if (type !== TEXT && type !== DIGEST)
    throw refused("The Password is of an unknown Type.");
  const child = type === DIGEST ? requiredChild : optionalChild;
  const [nonceElement, createdElement] = [
    child(token, wsse("Nonce")),
    child(token, wsu("Created")),
  ];
  const nonce = nonceElement && bytesOf(nonceElement);
  const created = createdElement ? textOf(createdElement).trim() : "";
  const untilMs = createdElement
    ? checkFreshness(token, freshness)
    : Date.now() + freshness.ttlMs;
  const proof = type === DIGEST ? bytesOf(given) : textOf(given);
  return {
    username,
    // The replay key leaves out the user name, since a digest does not cover it
    // and a replay could respell it.
    once: nonce && {
      what: "UsernameToken",
      hash: sha256(nonce, created),
      untilMs,
    },
    check(password) {
      const known = typeof password === "string" || isBytes(password);
      if (!known && password !== undefined && password !== null)
        throw invalidOption("passwordOf must give a string, bytes or nothing.");
      const secret = known ? password : "";
      const expected =
        type === DIGEST ? passwordDigest(nonce!, created, secret) : secret;
      if (sameSecret(proof, expected) && known) return;
      throw refused(
        known
          ? `The password of ${excerpt(username)} is wrong.`
          : `The user ${excerpt(username)} is unknown.`,
      );
    },
  };
}
