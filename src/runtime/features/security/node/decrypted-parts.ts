// What a signature must say about the tokens and headers that came encrypted.
import { isBlank, sameName } from "../../../spi.js";
import type { XmlElement } from "../../../spi.js";
import { mayBeUnsigned } from "../coverage.js";
import { refused } from "../elements.js";
import { wsse } from "../names.js";
import type { DecryptedPart } from "./decrypt.js";
import type { Settings } from "./settings.js";

const isUsernameToken = (it: XmlElement): boolean =>
  sameName(it, wsse("UsernameToken"));

/** `isVerified` tells the signed elements and the signatures that were checked. */
export function checkDecryptedParts(
  parts: readonly DecryptedPart[],
  isVerified: (element: XmlElement) => boolean,
  { options, symmetric, allowUnsigned }: Settings,
): void {
  const anyToken = allowUnsigned.includes("usernameToken");
  const isExpected = (it: XmlElement): boolean =>
    isVerified(it) ||
    mayBeUnsigned(it, allowUnsigned) ||
    (anyToken && isUsernameToken(it));
  for (const { content, algorithm, wasSigned } of parts) {
    const elements = content.filter((it) => typeof it !== "string");
    if (wasSigned) {
      // Under the symmetric binding, the signer has shown that it holds the token's key.
      const needsPassword = options.passwordOf && !symmetric && !anyToken;
      if (needsPassword && elements.some(isUsernameToken))
        throw refused(
          'The signature covers the UsernameToken only as cipher text, which any signer could have copied from another message. To accept that, add "usernameToken" to allowUnsigned.',
        );
    } else if (
      // Anyone can add such a part. Passing over it would tell them that it decrypts to XML.
      algorithm.endsWith("-cbc") &&
      (elements.length === 0 ||
        content.some((it) =>
          typeof it === "string" ? !isBlank(it) : !isExpected(it),
        ))
    )
      throw refused(
        "A token or header is encrypted with CBC, and is not signed. To accept that, add its name to allowUnsigned.",
      );
  }
}
