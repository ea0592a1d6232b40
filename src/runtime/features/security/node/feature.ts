import {
  addSecrets,
  clientFault,
  createHeader,
  faultMessage,
  invalidOption,
  mayHideFaultKey,
  noRepairKey,
  principalKey,
  routeAgain,
  serverFault,
  statusOf,
  substituteFaultKey,
  WebServiceError,
} from "../../../spi.js";
import type {
  Feature,
  FeatureContext,
  Message,
  Packet,
  Tube,
} from "../../../spi.js";
import { addressingVersionOf } from "../../addressing/index.js";
import { element, refused } from "../elements.js";
import { wsse } from "../names.js";
import { timestampElement } from "../timestamp.js";
import type { Authenticate } from "../ws-trust/node/conversation-server.js";
import type { SecuredSend } from "../ws-trust/node/request.js";
import { trustClientTube, trustServerTube } from "../ws-trust/node/tubes.js";
import { policyFeature } from "./from-policy/feature.js";
import { accept, hasTimestamp } from "./inbound.js";
import type { WsSecurityOptions } from "./options.js";
import { protect } from "./outbound.js";
import { loadSettings } from "./settings.js";
import type { Settings } from "./settings.js";
import type { SecurityPrincipal } from "./signatory.js";

function checkSymmetricSide(
  { symmetric, sign, verify }: WsSecurityOptions,
  server: boolean,
): void {
  if (server && !symmetric?.key)
    throw invalidOption(
      "symmetric.key is missing. An endpoint needs it to decrypt each request's key.",
    );
  if (!server && !symmetric?.certificate)
    throw invalidOption(
      "symmetric.certificate is missing. A client needs the server's certificate.",
    );
  if (server ? sign : verify)
    throw invalidOption(
      `With symmetric, the request's key signs the reply. Remove ${server ? "sign" : "verify"}.`,
    );
}

function checkSide(
  { options, recipient }: Settings,
  context: FeatureContext,
): void {
  const server = context.side === "server";
  if (context.plainHttp)
    throw invalidOption(
      "wsSecurity() needs SOAP, and this is a plain HTTP port.",
    );
  if (server && options.usernameToken)
    throw invalidOption(
      "usernameToken is for clients. A server takes passwordOf.",
    );
  if (server && options.sign?.endorsing)
    throw invalidOption("sign.endorsing is for clients.");
  if (!server && options.verify?.endorsing)
    throw invalidOption("verify.endorsing is for servers.");
  if (options.symmetric) checkSymmetricSide(options, server);
  if (!server && options.passwordOf)
    throw invalidOption(
      "passwordOf is for servers. A client takes usernameToken.",
    );
  if ((options.encrypt ?? options.symmetric) && context.spelling?.cdata)
    throw invalidOption(
      "xml.cdata cannot be used with encrypt or symmetric, which write the body in canonical form. Remove one of them.",
    );
  if (options.encrypt && !recipient && !(server && options.verify))
    throw invalidOption(
      "encrypt.certificate is missing. Only a server that has verify can do without.",
    );
}

const isEncrypted = ({ payloadName }: Message): boolean =>
  payloadName?.localName === "EncryptedData";

/** Whether a message needs no action beside it, which only SOAP 1.2 allows. */
function hasOwnAction({ soapVersion, headers }: Message): boolean {
  return (
    soapVersion === "1.2" &&
    headers.items.some(
      ({ name }) =>
        name.localName === "Action" && addressingVersionOf(name.namespace),
    )
  );
}

function clientTube(
  settings: Settings,
  context: FeatureContext,
): { process: SecuredSend } {
  const { signer, recipient, decryptionKey, options } = settings;
  const sends = !!(
    signer ??
    recipient ??
    settings.symmetric ??
    options.usernameToken ??
    options.timestamp
  );
  return {
    async process(request, next, protection) {
      const { message, action } = request;
      const password = options.usernameToken?.password;
      if (password) addSecrets(request, [Buffer.from(password).toString()]);
      if (message && (sends || protection)) {
        request.message = await protect(request, message, settings, context, {
          ...protection,
          recipient,
        });
      }
      const decrypts = decryptionKey ?? settings.symmetric;
      if (settings.trust ?? decrypts) request.set(noRepairKey, true);
      if (decrypts) request.set(mayHideFaultKey, isEncrypted);
      // Mono puts the media type's action in place of the signed header. WCF sends none either.
      if (settings.symmetric && message && hasOwnAction(message))
        request.action = undefined;
      // A tube that tries again must not send the old header within a new one.
      const response = await next(request).finally(() => {
        request.message = message;
        request.action = action;
      });
      const { message: reply, status = 200 } = response;
      if (!reply) return response;
      if (request.oneWay && status < 300 && !reply.isFault) {
        // An acknowledgement has nothing to read, so nothing to verify.
        reply.attachments.close();
        response.message = undefined;
        return response;
      }
      const { attachments } = reply;
      await accept(response, reply, settings, context).catch(
        (error: unknown) => {
          // The parts of a refused reply would hold its connection.
          attachments.close();
          throw error;
        },
      );
      if (status >= 300 && !reply.isFault)
        throw refused(
          `The reply has the HTTP status ${status}, but is no fault.`,
        );
      return response;
    },
  };
}

/**
 * A result that is only dated is not written until it has left the tubes. If it
 * then fails, its fault needs a date too, or WCF gives up the whole channel.
 */
function dateSubstituteFault(
  request: Packet,
  { options: { mustUnderstand = true, role }, ttlMs, now }: Settings,
): void {
  const addInner = request.get(substituteFaultKey);
  const time = now?.();
  request.set(substituteFaultKey, (fault) => {
    addInner?.(fault);
    const timestamp = timestampElement(ttlMs, time);
    const security = element(wsse("Security"), {}, [timestamp]);
    fault.headers.add(createHeader(security, { mustUnderstand, role }));
  });
}

function serverTube(
  settings: Settings,
  context: FeatureContext,
  authenticate: Authenticate = (request, message) =>
    accept(request, message, settings, context),
): Tube {
  const { signer, options } = settings;
  const { soapVersion, report } = context;
  const sends = !!(
    signer ??
    options.encrypt ??
    settings.symmetric ??
    options.timestamp
  );
  // WCF refuses the reply to a dated request unless it is dated too. The header
  // is optional, since another caller may have no code that understands it.
  const dating: Settings | undefined =
    signer || settings.symmetric || options.timestamp !== undefined
      ? undefined
      : {
          ...settings,
          options: {
            ...options,
            timestamp: true,
            mustUnderstand: options.mustUnderstand ?? sends,
          },
        };

  /**
   * The fault for a request that fails a check. It is the same for every cause,
   * and unsigned, so that a stranger gets no work from our key.
   */
  function securityFaultReply(request: Packet): Packet {
    const fault = clientFault(
      "The message does not meet the security requirements.",
      {
        subcodes: [wsse("InvalidSecurity")],
      },
    );
    return request.createResponse(faultMessage(soapVersion, fault));
  }

  return {
    async process(request, next) {
      let principal: SecurityPrincipal | undefined;
      let { recipient } = settings;
      let replying = sends ? settings : undefined;
      try {
        if (!request.message) throw refused("The request has no message.");
        if (dating && hasTimestamp(request.message, settings))
          replying = dating;
        principal = await authenticate(request, request.message);
        if (options.encrypt) recipient ??= principal?.certificate;
        if (options.encrypt && recipient?.publicKey.asymmetricKeyType !== "rsa")
          throw refused(
            "The reply cannot be encrypted, since the signer's key is not RSA.",
          );
      } catch (error) {
        // What the owner's own functions throw is a fault of the server.
        if (
          !(error instanceof WebServiceError) ||
          error.code !== "SECURITY_FAILED"
        )
          throw error;
        report?.(error, request);
        return securityFaultReply(request);
      }
      if (principal) request.set(principalKey, principal);
      if (settings.trust ?? settings.symmetric) {
        // The operation was chosen before the unsigned headers were taken out.
        routeAgain(request);
      }

      const seal = async (response: Packet): Promise<Packet> => {
        const { message } = response;
        if (!message || !replying) return response;
        // The status is set first, since encryption hides that the message is a
        // fault.
        response.status ??= statusOf(message, context);
        response.message = await protect(response, message, replying, context, {
          recipient,
        });
        if (replying.options.timestamp) dateSubstituteFault(request, replying);
        return response;
      };
      const response = await next(request);
      return seal(response).catch((error: unknown) => {
        // A result is checked against the contract only as it is written.
        report?.(error, request);
        const fault = faultMessage(soapVersion, serverFault());
        request.get(substituteFaultKey)?.(fault);
        return seal(request.createResponse(fault));
      });
    },
  };
}

/** The whole tube for some settings. It holds tokens, so a client or an endpoint needs its own. */
function securityTube(settings: Settings, context: FeatureContext): Tube {
  checkSide(settings, context);
  if (context.side === "server")
    return trustServerTube(settings, context, (it) =>
      serverTube(settings, context, it),
    );
  const { trust, decryptionKey, symmetric } = settings;
  return {
    ...trustClientTube(
      settings,
      context,
      (it) => clientTube(it, context).process,
    ),
    headersOnly: !trust && !decryptionKey && !symmetric,
  };
}

/**
 * Turns on WS-Security for a client or an endpoint: user names, timestamps,
 * signatures and encryption.
 *
 * @example
 * const security = wsSecurity({ fromPolicy: { username, password } });
 * const shop = createShopPortClient({ features: [security] });
 */
export function wsSecurity(options: WsSecurityOptions): Feature {
  if (options?.fromPolicy) return policyFeature(options, wsSecurity);
  const settings = loadSettings(options);
  return {
    name: "wsSecurity",
    inlinesHeaderParts: true,
    tubes(context) {
      return { security: securityTube(settings, context) };
    },
  };
}
