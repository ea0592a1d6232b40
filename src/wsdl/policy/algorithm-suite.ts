import type { AlgorithmSuite } from "../../runtime/features/policy/alternative.js";
import type { PolicyAssertion } from "../extensions/policy-keys.js";
import { Assertions, nameOf } from "./security-assertions.js";

/** The standard's suites, and CXF's with GCM. */
const SUITE = /^(?:Basic(128|192|256)(GCM)?|TripleDes)(Sha256)?(Rsa15)?$/;

/** These say how to do what only another assertion, which is reported, can ask for. */
const UNUSED = /^(STRTransform10|XPath10|XPathFilter20|AbsXPath)$/;

export interface SuiteReading {
  readonly suite: AlgorithmSuite | undefined;
  /** What cannot be met where something is signed. */
  readonly unmet: readonly string[];
}

/**
 * The standard signs with SHA-1 in every suite. .NET signs with SHA-256 in the
 * `Sha256` suites, and Metro has an attribute for it.
 */
function signatureHash(
  { element }: PolicyAssertion,
  dotnetSha256: boolean,
): AlgorithmSuite["signature"] {
  const stated = element.getAttribute("signatureAlgorithm") ?? "";
  const [, bits] = /^SHA(256|384|512)withRSA$/i.exec(stated.trim()) ?? [];
  if (bits) return `sha${bits as "256" | "384" | "512"}`;
  return dotnetSha256 ? "sha256" : "sha1";
}

/** Reads an `AlgorithmSuite`. Of several suites within it, the first is used. */
export function readSuite(
  assertion: PolicyAssertion | undefined,
  dotnet: boolean,
): SuiteReading {
  const inner = new Assertions(assertion?.nested);
  const [first] = inner.take(SUITE);
  inner.take(UNUSED);
  if (!assertion || !first)
    return { suite: undefined, unmet: inner.rest().map(nameOf) };
  const name = nameOf(first);
  const [, bits, gcm, sha256, rsa15] = SUITE.exec(name)!;
  const suite: AlgorithmSuite = {
    name,
    cipher: bits
      ? `aes${bits as "128" | "192" | "256"}-${gcm ? "gcm" : "cbc"}`
      : "tripledes-cbc",
    digest: sha256 ? "sha256" : "sha1",
    signature: signatureHash(assertion, dotnet && !!sha256),
    ...(rsa15 && { rsa15: true }),
  };
  return { suite, unmet: inner.unmet() };
}
