// The `kerberos` package, which reaches the system's GSS-API or Windows' SSPI.
import { realpathSync } from "node:fs";
import * as loader from "node:module";
import { resolve } from "node:path";
import { WebServiceError } from "../../../spi.js";

/** One login's state in the `kerberos` package. */
export interface KerberosContext {
  /** Whether the exchange is over, and the server has proved who it is. */
  readonly contextComplete: boolean;
  /** Takes the server's token and gives the next one to send, both in base64. */
  step(challenge: string): Promise<string | null>;
}

/** What `httpAuth("negotiate")` uses of the `kerberos` package. */
export interface KerberosPackage {
  /** The number by which the package names plain Kerberos. */
  readonly GSS_MECH_OID_KRB5: number;
  /** The number by which the package names SPNEGO. */
  readonly GSS_MECH_OID_SPNEGO: number;
  /** Begins a login to a service. It asks for mutual authentication. */
  initializeClient(
    service: string,
    options: { mechOID: number; principal?: string },
  ): Promise<KerberosContext>;
}

/** A login that has made its first token. */
export interface Opening {
  readonly context: KerberosContext;
  readonly token: string;
}

export const USE_NTLM = 'set auth and use httpAuth("ntlm")';

const PACKAGE = "kerberos";

/** The texts are MIT's and Heimdal's, then those of Windows. */
const ADVICE: readonly (readonly [RegExp, string])[] = [
  [
    /not found in kerberos database|server .*unknown|target is unknown/i,
    `The KDC does not know that service. Use the host's registered name in the URL, or set the spn option. If the server only does NTLM, ${USE_NTLM}.`,
  ],
  [
    /contact any KDC|find KDC|reach any KDC|no authority could be/i,
    "Check the network and the realm's KDC in krb5.conf.",
  ],
  [/skew|not synchronized/i, "Set this machine's clock."],
  [
    /credential|expired|cache/i,
    `Run kinit, or set KRB5_CLIENT_KTNAME to a keytab. To log in with a password, ${USE_NTLM}.`,
  ],
];

export const reasonOf = (error: unknown): string =>
  String((error as Partial<Error> | undefined)?.message ?? error)
    .replace(/^Unspecified GSS failure\.[^:]*: (?=.)/, "")
    .replace(/[.\s]+$/, "");

/**
 * Finds the package from the program's main file, or else from the working
 * folder. An `import` would have compilers and bundlers demand it of everyone.
 */
export function loadKerberos(): KerberosPackage {
  const places = [
    () => realpathSync(process.argv[1] ?? ""),
    () => resolve("package.json"),
  ];
  for (const place of places) {
    let load: (id: string) => unknown;
    try {
      const found = loader.createRequire(place());
      found.resolve(PACKAGE);
      load = found;
    } catch {
      continue;
    }
    try {
      return load(PACKAGE) as KerberosPackage;
    } catch (cause) {
      throw new WebServiceError(
        "INVALID_OPTION",
        `The kerberos package is installed, but does not load: ${reasonOf(cause).split("\n")[0]}. Run npm rebuild kerberos, with install scripts allowed.`,
        { cause },
      );
    }
  }
  throw new WebServiceError(
    "INVALID_OPTION",
    `Negotiate needs the kerberos package, which was not found from the main file or from ${resolve()}. Run npm install kerberos.`,
  );
}

/** Whether a token holds an NTLM message, bare or inside SPNEGO. */
export const holdsNtlm = (token: string): boolean =>
  Buffer.from(token, "base64").includes("NTLMSSP\0");

/** Begins a login to `spn`, which is `service@host`. If no ticket can be had, it gives the advice for that. */
export async function openContext(
  kerberos: KerberosPackage,
  spn: string,
  principal: string | undefined,
): Promise<Opening | string> {
  const service = process.platform === "win32" ? spn.replace("@", "/") : spn;
  async function open(mechOID: number): Promise<Opening> {
    const options = principal ? { mechOID, principal } : { mechOID };
    const context = await kerberos.initializeClient(service, options);
    return { context, token: (await context.step("")) ?? "" };
  }
  let reason = "The system offers only NTLM";
  try {
    const opening = await open(kerberos.GSS_MECH_OID_SPNEGO);
    if (!holdsNtlm(opening.token)) return opening;
  } catch (error) {
    reason = reasonOf(error);
  }
  // SPNEGO hides why Kerberos failed, or falls back to NTLM, so Kerberos is asked alone.
  reason = await open(kerberos.GSS_MECH_OID_KRB5).then(() => reason, reasonOf);
  const advice =
    ADVICE.find(([pattern]) => pattern.test(reason))?.[1] ??
    // The package reports a principal that has no ticket as a missing argument.
    (principal
      ? `Check that klist -l lists the principal ${principal}, or run kinit for it.`
      : "Check klist and krb5.conf.");
  return `There is no Kerberos ticket for ${spn}: ${reason}. ${advice}`;
}
