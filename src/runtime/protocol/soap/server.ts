import type { Feature } from "../../pipeline/feature.js";
import type { SoapVersion } from "../../pipeline/message/soap-version.js";
import { statusOf, undeclaredFaultMessage } from "../caller-faults.js";
import type { ServerProtocol } from "../protocol.js";
import { serverMustUnderstand } from "./must-understand-request.js";
import { serverCodec } from "./request-codec.js";

/**
 * SOAP of one version, as an endpoint speaks it. The codecs of `fallbacks` are
 * tried after those of the endpoint's own features, and cannot be replaced.
 */
export function soapServer(
  soapVersion: SoapVersion,
  fallbacks: readonly Feature[],
): ServerProtocol {
  return {
    traits: { soapVersion, plainHttp: false },
    faultMessage: (fault) => undeclaredFaultMessage(soapVersion, fault),
    defaultFeatures: (options, declared) => [
      serverMustUnderstand(options, declared),
    ],
    codec: (features, context) =>
      serverCodec([...features, ...fallbacks], context),
    statusOf,
  };
}
