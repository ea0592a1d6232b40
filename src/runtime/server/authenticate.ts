import { decodeBase64 } from "../core/base64.js";
import { decodeText } from "../core/charset.js";
import { invalidOption } from "../core/errors.js";
import type { Packet } from "../pipeline/packet.js";
import { principalKey } from "../pipeline/server-keys.js";
import type { Principal } from "../pipeline/server-keys.js";
import { requestError } from "../protocol/caller-faults.js";
import type { Awaitable } from "./context.js";

/** What the Authorization header holds, by the Basic or the Bearer scheme. */
export interface PresentedCredentials {
  /** The user name of the Basic scheme. */
  readonly username?: string;
  /** The password of the Basic scheme. */
  readonly password?: string;
  /** The token of the Bearer scheme. */
  readonly bearer?: string;
}

/**
 * Gives the caller's identity, or nothing to answer 401. `request` has its
 * transport headers, but no message yet.
 */
export type Authenticate = (
  credentials: PresentedCredentials,
  request: Packet,
) => Awaitable<Principal | undefined | null | false>;

function credentialsOf(authorization = ""): PresentedCredentials {
  const [, scheme = "", token = ""] =
    /^(\S+) +(\S+)$/.exec(authorization) ?? [];
  if (scheme.toLowerCase() === "bearer") return { bearer: token };
  const bytes = scheme.toLowerCase() === "basic" && decodeBase64(token);
  if (!bytes) return {};
  let pair: string;
  try {
    pair = decodeText(bytes, "utf-8", "INVALID_MESSAGE");
  } catch {
    // Credentials that are not UTF-8 are read as Latin-1, which Python's
    // requests and Java send.
    pair = decodeText(bytes, "latin1", "INVALID_MESSAGE");
  }
  const colon = pair.indexOf(":");
  if (colon < 0) return {};
  return { username: pair.slice(0, colon), password: pair.slice(colon + 1) };
}

export async function authenticateRequest(
  authenticate: Authenticate,
  request: Packet,
): Promise<void> {
  const header = request.transportHeaders.get("authorization");
  const principal = await authenticate(credentialsOf(header), request);
  if (!principal) throw requestError("Authentication is required.", 401);
  if (typeof principal !== "object")
    throw invalidOption("authenticate must give { name }, or nothing.");
  request.set(principalKey, principal);
}
