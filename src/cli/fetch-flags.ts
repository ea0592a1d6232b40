// The flags that get past a login, a proxy or a private CA, on any command.
import type { Command } from "commander";
import { readTlsFiles } from "../documents/access.js";
import type { AccessOptions } from "../documents/access.js";
import { fail } from "../documents/diagnostics.js";
import { loginInTermsOfFlags } from "../documents/login-flags.js";
import { OLD_TLS } from "../runtime/core/old-tls.js";
import {
  AUTH_SCHEMES,
  isSpn,
  SPN_FORM,
} from "../runtime/features/http-auth/schemes.js";
import type { AuthScheme } from "../runtime/node.js";
import type { Auth } from "../runtime/pipeline/credentials.js";
import { separatorOf } from "../runtime/pipeline/repeated-headers.js";
import type { TlsOptions } from "../runtime/pipeline/transport.js";

export interface FetchFlags {
  readonly user?: string;
  readonly bearer?: string;
  readonly authScheme?: string;
  readonly spn?: string;
  readonly authFile?: string;
  readonly header?: readonly string[];
  readonly proxy?: string;
  readonly noproxy?: string;
  readonly ca?: string;
  readonly cert?: string;
  readonly key?: string;
  readonly pfx?: string;
  readonly passphrase?: string;
  readonly insecure?: boolean;
  readonly insecureHost?: boolean;
  readonly tlsMinVersion?: string;
  readonly tlsCiphers?: string;
  readonly tlsMinDhSize?: string;
}

const TLS_VERSIONS = ["TLSv1", "TLSv1.1", "TLSv1.2", "TLSv1.3"] as const;

type Environment = Readonly<Record<string, string | undefined>>;

/** All but `authFile`, `authScheme` and `spn` are a client's options too. */
export interface FetchSettings extends AccessOptions {
  readonly tls?: TlsOptions | undefined;
}

// Values are checked later, since commander would print a bad one.
export function addFetchFlags(command: Command): Command {
  return command
    .optionsGroup("Network:")
    .option(
      "-u, --user <name:password>",
      "a login (or WSIMPORT_USERNAME and WSIMPORT_PASSWORD)",
    )
    .option(
      "--auth-scheme <name>",
      "basic, digest, ntlm or negotiate (default: any)",
    )
    .option("--spn <name>", "the service's Kerberos name (default: HTTP@host)")
    .option("--bearer <token>", "a bearer token (or WSIMPORT_TOKEN)")
    .option("--auth-file <file>", "lines of https://user:password@host/path")
    .option(
      "-H, --header <name: value>",
      "an HTTP header (repeatable)",
      (value: string, earlier: string[] = []) => [...earlier, value],
    )
    .option("--proxy <url>", "[user:password@]host:port (or HTTPS_PROXY)")
    .option("--noproxy <hosts>", "hosts to reach directly (or NO_PROXY)")
    .option("--ca <file>", "the authorities to trust, as PEM")
    .option("--cert <file>", "a client certificate, as PEM")
    .option("--key <file>", "its key, unless that is in the same file")
    .option("--pfx <file>", "a client certificate and key, as PKCS #12")
    .option("--passphrase <text>", "of the key (or WSIMPORT_PASSPHRASE)")
    .option("--tls-min-version <version>", "the oldest to allow, such as TLSv1")
    .option(
      "--tls-ciphers <list>",
      "the ciphers to allow, as OpenSSL lists them",
    )
    .option("--tls-min-dh-size <bits>", "the smallest Diffie-Hellman group")
    .option("--insecure-host", "accept a trusted certificate for another host")
    .option("--insecure", "accept any server certificate");
}

/** The other flags of a command that has these. */
export function withoutFetchFlags<Flags extends FetchFlags>(
  flags: Flags,
): Omit<Flags, keyof FetchFlags> {
  const own =
    /^(user|bearer|spn|auth(File|Scheme)|header|proxy|noproxy|ca|cert|key|pfx|passphrase|insecure(Host)?|tls(MinVersion|Ciphers|MinDhSize))$/;
  return Object.fromEntries(
    Object.entries(flags).filter(([name]) => !own.test(name)),
  ) as Omit<Flags, keyof FetchFlags>;
}

/** It has a key only for what was given, so it can be laid over a config. */
export function fetchOptions(
  flags: FetchFlags,
  env: Environment = process.env,
): FetchSettings {
  return defined({
    auth: authOf(flags, env),
    authScheme: schemeOf(flags, env),
    spn: spnOf(flags),
    authFile: flags.authFile,
    httpHeaders: flags.header && headersOf(flags.header),
    proxy: flags.proxy === "" ? false : flags.proxy,
    noProxy: flags.noproxy,
    tls: tlsOf(flags, env),
  });
}

/** Fails on what is wrong with the flags themselves. It reads no file. */
export function checkFetchFlags(
  flags: FetchFlags,
  env: Environment = process.env,
): void {
  authOf(flags, env);
  schemeOf(flags, env);
  spnOf(flags);
  flags.header?.forEach(headerOf);
  minVersionOf(flags);
  minDhSizeOf(flags);
  if (flags.key && !flags.cert) fail("MISSING_OPTION", "--key needs --cert.");
}

function defined(values: object): object {
  return Object.fromEntries(
    Object.entries(values).filter(([, value]) => value !== undefined),
  );
}

function authOf(flags: FetchFlags, env: Environment): Auth | undefined {
  const { user, bearer } = flags;
  if (user !== undefined && bearer !== undefined)
    fail("CONFLICTING_OPTIONS", "Give --user or --bearer, not both.");
  if (bearer !== undefined) return { bearer };
  if (user?.includes(":")) {
    const [username = "", ...rest] = user.split(":");
    return { username, password: rest.join(":") };
  }
  const username = user ?? (env["WSIMPORT_USERNAME"] || undefined);
  const token = env["WSIMPORT_TOKEN"];
  if (username === undefined) return token ? { bearer: token } : undefined;
  const password = env["WSIMPORT_PASSWORD"];
  if (password !== undefined) return { username, password };
  fail("MISSING_OPTION", "There is a user name, but no password.", {
    hint: "Set WSIMPORT_PASSWORD, or give --user USER:PASSWORD.",
  });
}

function schemeOf(flags: FetchFlags, env: Environment): AuthScheme | undefined {
  const given = flags.authScheme ?? (env["WSIMPORT_AUTH_SCHEME"] || undefined);
  if (given === undefined) return undefined;
  return (
    AUTH_SCHEMES.find((it) => it === given.toLowerCase()) ??
    fail(
      "INVALID_OPTION",
      `--auth-scheme and WSIMPORT_AUTH_SCHEME take one of ${AUTH_SCHEMES.join(", ")}.`,
    )
  );
}

function spnOf({ spn }: FetchFlags): string | undefined {
  if (spn === undefined || isSpn(spn)) return spn;
  fail("INVALID_OPTION", `--spn takes ${SPN_FORM}.`);
}

function headerOf(line: string): [string, string] {
  const [, name, value = ""] = /^([^:\s]+):(.*)$/s.exec(line) ?? [];
  if (!name) fail("INVALID_OPTION", '--header takes "Name: value".');
  return [name, value.trim()];
}

/** A header that is given several times keeps all its values, if it can have several. */
function headersOf(lines: readonly string[]): Record<string, string> {
  const headers = new Map<string, [string, string]>();
  for (const [name, value] of lines.map(headerOf)) {
    const earlier = headers.get(name.toLowerCase());
    const separator = separatorOf(name);
    const all = earlier && separator ? earlier[1] + separator + value : value;
    headers.set(name.toLowerCase(), [name, all]);
  }
  return Object.fromEntries(headers.values());
}

function minVersionOf({ tlsMinVersion }: FetchFlags): TlsOptions["minVersion"] {
  if (tlsMinVersion === undefined) return undefined;
  // People also write the version as 1.0.
  const name = `TLSv${tlsMinVersion.replace(/^TLSv?|\.0$/gi, "")}`;
  return (
    TLS_VERSIONS.find((it) => it === name) ??
    fail(
      "INVALID_OPTION",
      `--tls-min-version takes one of ${TLS_VERSIONS.join(", ")}.`,
    )
  );
}

function minDhSizeOf({ tlsMinDhSize }: FetchFlags): number | undefined {
  if (tlsMinDhSize === undefined) return undefined;
  if (/^[1-9]\d{0,4}$/.test(tlsMinDhSize)) return Number(tlsMinDhSize);
  fail("INVALID_OPTION", "--tls-min-dh-size takes a number of bits.");
}

function tlsOf(flags: FetchFlags, env: Environment): TlsOptions | undefined {
  const { ca, cert, key = cert, pfx, insecure } = flags;
  const tls = defined({
    ca,
    cert,
    key,
    pfx,
    passphrase:
      flags.passphrase ?? (key || pfx ? env["WSIMPORT_PASSPHRASE"] : undefined),
    checkServerIdentity: flags.insecureHost ? () => undefined : undefined,
    rejectUnauthorized: insecure ? false : undefined,
    minVersion: minVersionOf(flags),
    ciphers: flags.tlsCiphers,
    minDHSize: minDhSizeOf(flags),
  });
  return Object.keys(tls).length > 0 ? readTlsFiles(tls, ".") : undefined;
}

/** A client's error, with the flags in the place of the options that it names. */
export function inTermsOfFlags(message: string): string {
  return OLD_TLS.reduce(
    (text, [, { options, flags }]) =>
      text.replace(`set tls: { ${options} }`, `give ${flags}`),
    loginInTermsOfFlags(message),
  )
    .replace(
      "set insecureHTTPParser: true",
      "try NODE_OPTIONS=--insecure-http-parser",
    )
    .replace(', or set followRedirects: "all"', "")
    .replace("set the auth option for this origin", "give --user or --bearer")
    .replace(
      /add httpAuth\("(\w+)"\) from \S+ to features/,
      "use --user with --auth-scheme $1",
    )
    .replace("Raise timeoutMs", "Raise --timeout-ms")
    .replace("set tls.ca", "give --ca")
    .replace(
      "set tls.cert and tls.key, or tls.pfx",
      "give --cert and --key, or --pfx",
    )
    .replace(/the (proxy|endpoint) option/g, "--$1");
}
