import type { SoapVersion } from "../../pipeline/message/soap-version.js";
import type { Content } from "../../pipeline/codec.js";
import { formatContentType, quoteParameter } from "../../core/content-type.js";

/**
 * The headers that say what an envelope is.
 *
 * @inline
 */
type Labels = Pick<Content, "contentType" | "soapAction">;
/**
 * The arguments of `soapLabels`.
 *
 * @inline
 */
type Given = [
  mediaType: string,
  version: SoapVersion,
  action: string,
  charset?: string,
];

let last: readonly [Given, Labels] | undefined;

/** An envelope's content type, and its action where the SOAP version has it. */
export function soapLabels(...given: Given): Labels {
  // The last result is cached, since most messages have the labels of the one
  // before.
  if (
    !last?.[0].every((it, index) => it === given[index]) ||
    last[0].length !== given.length
  )
    last = [given, labelsOf(...given)];
  return last[1];
}

function labelsOf(...[mediaType, version, action, charset]: Given): Labels {
  // Some WSDLs have the header's quotes inside the attribute.
  const bare = action.replace(/^"(.*)"$/, "$1");
  const old = version === "1.1";
  return {
    contentType: formatContentType(mediaType, {
      charset,
      action: old || bare === "" ? undefined : bare,
    }),
    soapAction: old ? quoteParameter(bare) : undefined,
  };
}
