// How a client shows that it holds a context's key: by an HMAC over the Timestamp.
import type { FeatureContext, Next, XmlElement } from "../../../../spi.js";
import { newId, requiredChild, withAttribute } from "../../elements.js";
import { detach } from "../../envelope.js";
import { ds, wsu } from "../../names.js";
import { securityHeader } from "../../node/inbound.js";
import { hmacKey } from "../../node/secret-token.js";
import type { SecretToken } from "../../node/secret-token.js";
import type { Settings } from "../../node/settings.js";
import { signatureOver } from "../../node/sign.js";
import { timestampElement } from "../../timestamp.js";
import type { SecuredSend } from "./request.js";

async function endorsement(
  timestamp: XmlElement,
  endorser: SecretToken,
): Promise<XmlElement[]> {
  const key = hmacKey(endorser);
  return [...key.tokens, await signatureOver([timestamp], key)];
}

/** Adds a context's signature to a request that a certificate has endorsed, as a renewal needs both. */
export function endorsingToo(
  endorser: SecretToken,
  { options }: Settings,
  next: Next,
): Next {
  return async (request) => {
    const security = securityHeader(request.message!, options.role)!;
    const timestamp = detach(
      requiredChild(security, wsu("Timestamp")),
      security,
    );
    security.children.push(...(await endorsement(timestamp, endorser)));
    return next(request);
  };
}

/**
 * Sends calls under the signature of their `endorser`. The Timestamp is signed before
 * the message is written, so a body is never buffered and its attachments still stream.
 */
export function contextSender(
  settings: Settings,
  { spelling }: FeatureContext,
  secure: (settings: Settings) => SecuredSend,
): SecuredSend {
  // The user's own prefixes for what is signed are settled only by writing the message first.
  if (
    [wsu(""), ds("")].some(
      (it) => spelling?.prefixes?.[it.namespace] !== undefined,
    )
  )
    return secure(settings);
  const send = secure({
    ...settings,
    options: { ...settings.options, timestamp: false },
  });
  return async (request, next, protection) => {
    const dated = timestampElement(settings.ttlMs, settings.now?.());
    const timestamp = withAttribute(dated, wsu("Id"), newId());
    const tokens = [
      timestamp,
      ...(await endorsement(timestamp, protection!.endorser!)),
    ];
    return send(request, next, { tokens });
  };
}
