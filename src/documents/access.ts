// What it takes to reach a document behind a login, a proxy or a private CA.
import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import type { AuthScheme } from "../runtime/node.js";
import type { Auth } from "../runtime/pipeline/credentials.js";
import type { TlsOptions } from "../runtime/pipeline/transport.js";
import { fail } from "./diagnostics.js";
import { toFetchError } from "./fetcher.js";

/**
 * How to reach a WSDL behind a login, a proxy or a private certificate authority.
 * Credentials and headers go only to the origin of the WSDL's URL.
 */
export interface AccessOptions {
  readonly auth?: Auth | undefined;
  /** How passwords are sent, or `negotiate` for Kerberos. Default `any`: as the server asks. */
  readonly authScheme?: AuthScheme | undefined;
  /** The service's principal name for `negotiate`. Default: `HTTP@` and the host. */
  readonly spn?: string | undefined;
  /** A file with a line `https://user:password@host/path` for each place. */
  readonly authFile?: string | undefined;
  readonly httpHeaders?:
    Readonly<Record<string, string | undefined>> | undefined;
  /** `http://[user:password@]host:port`, or `false`. Default: the environment's. */
  readonly proxy?: string | false | undefined;
  /** The hosts to reach with no proxy. Default: what `NO_PROXY` says. */
  readonly noProxy?: string | undefined;
  /** `ca`, `cert`, `key`, `crl` and `pfx` may be paths. */
  readonly tls?:
    | (Omit<TlsOptions, "pfx"> & {
        readonly pfx?: Uint8Array | string | undefined;
      })
    | undefined;
}

/** Those of `options` that are about access. */
export function accessOf(options: AccessOptions): AccessOptions {
  const { auth, authScheme, spn, authFile, httpHeaders, proxy, noProxy, tls } =
    options;
  return { auth, authScheme, spn, authFile, httpHeaders, proxy, noProxy, tls };
}

export function readNamedFile(path: string, cwd: string, what: string): Buffer {
  try {
    return readFileSync(resolve(cwd, path));
  } catch (error) {
    const { message, hint } = toFetchError(error);
    // What is too long for a path may be the key itself.
    const location = path.length < 200 ? { file: path } : undefined;
    fail("FILE_UNREADABLE", `Cannot read ${what}: ${message}.`, {
      location,
      hint,
    });
  }
}

/** Puts the content of files in the place of their paths. */
export function readTlsFiles(
  tls: NonNullable<AccessOptions["tls"]>,
  cwd: string,
): TlsOptions {
  const read = (name: string, value: unknown): unknown => {
    if (Array.isArray(value)) return value.map((it) => read(name, it));
    return /^(ca|cert|key|crl|pfx)$/.test(name) &&
      typeof value === "string" &&
      !value.includes("-----BEGIN")
      ? readNamedFile(value, cwd, `the file for tls.${name}`)
      : value;
  };
  return Object.fromEntries(
    Object.entries(tls).map(([name, value]) => [name, read(name, value)]),
  );
}
