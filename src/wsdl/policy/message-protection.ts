// Settles what an asymmetric or a symmetric binding protects in each direction.
import { isEncrypting } from "../../runtime/features/policy/alternative.js";
import type {
  ProtectedParts,
  SecurityAlternative,
} from "../../runtime/features/policy/alternative.js";
import { unlessEmpty } from "./protected-parts.js";
import type { PartsReading } from "./protected-parts.js";

/** An alternative while it is being read. */
export type Draft = {
  -readonly [K in keyof SecurityAlternative]:
    SecurityAlternative[K] | undefined;
};

/** What the policy says of its binding, beyond what the draft holds. */
interface BindingFacts {
  readonly encryptSignature: boolean;
  /** The policy names the client's signing key, or a token that must be signed. */
  readonly asksForSignature: boolean;
  readonly rsa15: boolean;
  /** WCF wrote the policy. */
  readonly dotnet: boolean;
}

/** Completes the draft, and gives what cannot be met. `reply` is absent for a one-way operation. */
export function protectMessages(
  draft: Draft,
  request: PartsReading,
  reply: PartsReading | undefined,
  { encryptSignature, asksForSignature, rsa15, dotnet }: BindingFacts,
): string[] {
  const withSignature = ({ parts }: PartsReading): ProtectedParts => {
    // WCF leaves the signature of a readable Body readable.
    const hides = encryptSignature && (parts.encryptBody ?? !dotnet);
    return hides ? { ...parts, encryptSignature: true } : parts;
  };
  draft.request = unlessEmpty(withSignature(request));
  draft.reply = reply && unlessEmpty(withSignature(reply));
  const unmet = [...request.unmet, ...(reply?.unmet ?? [])];

  const encrypts =
    isEncrypting(draft.request) || !!draft.usernameToken?.encrypted;
  if (!encrypts) draft.encryptBeforeSigning = undefined;
  if (draft.encryptBeforeSigning && draft.request?.encryptSignature)
    unmet.push("EncryptSignature with EncryptBeforeSigning");
  // A signature that leaves the Body out is never accepted.
  const isVerified = draft.binding === "symmetric" || draft.reply?.signHeaders;
  if (reply && isVerified && !draft.reply?.signBody)
    unmet.push("replies whose Body is not signed");
  if (draft.binding === "symmetric") return unmet;

  if (rsa15 && isEncrypting(draft.reply)) unmet.push("Rsa15 in replies");
  if (!draft.reply?.signBody) {
    draft.signatureConfirmation = undefined;
    if (!encrypts) draft.serverToken = undefined;
  }
  const { signBody, signHeaders } = request.parts;
  const signs =
    asksForSignature ||
    encryptSignature ||
    (signBody ?? signHeaders ?? draft.signatureConfirmation);
  // A service that only decrypts has nothing to check a signature with.
  if (encrypts && !signs)
    draft.clientToken = isEncrypting(draft.reply)
      ? { decryptsOnly: true }
      : undefined;
  return unmet;
}
