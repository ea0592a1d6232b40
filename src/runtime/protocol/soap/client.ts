import type { SoapVersion } from "../../pipeline/message/soap-version.js";
import type { ClientProtocol } from "../protocol.js";
import { bindingCodec } from "./binding-codec.js";
import { mustUnderstandFeature } from "./must-understand.js";
import { readOrRepair } from "./repair/envelope.js";
import { relabellingCodec } from "./repair/multipart.js";
import { textCodecWith } from "./text-codec.js";
import { faultMessage } from "./write-fault.js";

/** SOAP of one version, as a client speaks it. */
export function soapClient(soapVersion: SoapVersion): ClientProtocol {
  return {
    traits: { soapVersion, plainHttp: false },
    faultMessage: (fault) => faultMessage(soapVersion, fault),
    defaultFeatures: (options, declared) => [
      mustUnderstandFeature(options, declared),
    ],
    codec: (options, features, context) => {
      const text = textCodecWith({ ...options, soapVersion }, readOrRepair);
      return relabellingCodec(
        bindingCodec(text, features, context, options),
        options.limits,
      );
    },
  };
}
