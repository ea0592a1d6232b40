// Joins issued tokens and secure conversation to the tubes that protect single messages.
import { invalidOption, messageOf } from "../../../../spi.js";
import type { FeatureContext, Tube } from "../../../../spi.js";
import { checkConversationSide } from "../../node/conversation-options.js";
import type { SecureConversationOptions } from "../../node/conversation-options.js";
import type { StsOptions, WsSecurityOptions } from "../../node/options.js";
import { loadSettings } from "../../node/settings.js";
import type { Settings } from "../../node/settings.js";
import { contextSender } from "./context-signature.js";
import { conversationClient } from "./conversation-client.js";
import { conversationServer } from "./conversation-server.js";
import type { Authenticate } from "./conversation-server.js";
import {
  keepingPrefixes,
  withGivenToken,
  withStsToken,
} from "./issued-token.js";
import type { SecuredSend } from "./request.js";

/** The conversation's options, if there is to be one. What cannot go with it is refused. */
function conversationOf(
  { options }: Settings,
  { side }: FeatureContext,
): SecureConversationOptions | undefined {
  const { secureConversation, sign, verify } = options;
  if (!secureConversation) return undefined;
  const own = secureConversation === true ? {} : secureConversation;
  checkConversationSide(own, side);
  const conflicts = {
    encrypt: options.encrypt,
    decrypt: options.decrypt,
    symmetric: options.symmetric,
    signatureConfirmation: options.signatureConfirmation,
    "sign, unless it is endorsing": sign && !sign.endorsing,
    "verify, unless it is endorsing": verify && !verify.endorsing,
    "timestamp: false": options.timestamp === false,
  };
  for (const [name, isSet] of Object.entries(conflicts))
    if (isSet)
      throw invalidOption(
        `secureConversation leaves the message to HTTPS and signs only a timestamp, so it cannot be used with ${name}.`,
      );
  if (side === "server" && !options.passwordOf && !verify)
    throw invalidOption(
      "secureConversation needs passwordOf or verify, to know who opens a context.",
    );
  return own;
}

/** Settings that date and mark a header as these do, and add nothing to it but `own`. */
function withOnly({ options }: Settings, own: WsSecurityOptions): Settings {
  const { ttlMs, clockSkewMs, now } = options;
  return loadSettings({ ttlMs, clockSkewMs, now, timestamp: true, ...own });
}

function stsSettings(
  settings: Settings,
  { usernameToken, sign }: StsOptions,
): Settings {
  try {
    return withOnly(settings, {
      usernameToken,
      sign: sign && { ...sign, endorsing: true },
    });
  } catch (error) {
    throw invalidOption(`In issuedToken: ${messageOf(error)}`);
  }
}

/** A client's security tube. `secure` makes what sends single messages under some settings. */
export function trustClientTube(
  given: Settings,
  context: FeatureContext,
  secure: (settings: Settings) => SecuredSend,
): Tube {
  const conversation = conversationOf(given, context);
  const { issuedToken, timestamp = true, role, mustUnderstand } = given.options;
  if (!conversation && !issuedToken) return { process: secure(given) };
  const settings = { ...given, options: { ...given.options, timestamp } };
  let send = secure(settings);
  if (issuedToken) send = keepingPrefixes(send, context);
  if (issuedToken && "sts" in issuedToken && issuedToken.sts !== undefined) {
    // An STS that knows its callers by HTTP or TLS may refuse a header that it does not expect.
    const login: SecuredSend =
      (issuedToken.usernameToken ?? issuedToken.sign)
        ? secure(stsSettings(settings, issuedToken))
        : (request, next) => next(request);
    send = withStsToken(issuedToken, settings, login, send);
  } else if (issuedToken && "token" in issuedToken) {
    send = withGivenToken(issuedToken, send);
  }
  if (!conversation) return { process: send };
  const bare = withOnly(settings, { role, mustUnderstand });
  const inContext = contextSender(bare, context, secure);
  return conversationClient(conversation, settings, send, inContext);
}

/** An endpoint's security tube. `secure` makes the tube for single messages. */
export function trustServerTube(
  settings: Settings,
  context: FeatureContext,
  secure: (authenticate?: Authenticate) => Tube,
): Tube {
  if (settings.options.issuedToken)
    throw invalidOption("issuedToken is for clients.");
  const conversation = conversationOf(settings, context);
  return conversation
    ? conversationServer(conversation, settings, context, secure)
    : secure();
}
