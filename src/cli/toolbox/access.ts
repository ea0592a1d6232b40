// Which credentials a tool sends where. Flags beat the config, which beats the environment.
import { resolve } from "node:path";
import { accessOf, readTlsFiles } from "../../documents/access.js";
import { fail } from "../../documents/diagnostics.js";
import { remoteEntries } from "../../documents/remote-entry.js";
import type { PortContract } from "../../mapping/contract.js";
import { parseUrl } from "../../runtime/core/secrets.js";
import { fetchOptions } from "../fetch-flags.js";
import type { FetchFlags, FetchSettings } from "../fetch-flags.js";
import { warn } from "./service.js";
import type { ConfigFlags, Subject } from "./service.js";

type Flags = FetchFlags & ConfigFlags & { readonly endpoint?: string };

/** The settings for fetching documents. With `--endpoint`, the flags' credentials are for that origin. */
export function documentAccess(subject: Subject, flags: Flags): FetchSettings {
  const { auth, httpHeaders, spn, ...connection } = fetchOptions(flags);
  const isShared =
    flags.endpoint === undefined ||
    wsdlOrigins(subject).includes(originOf(flags.endpoint) ?? "");
  return overlay(
    configured(subject),
    {
      ...connection,
      ...(isShared && { auth, httpHeaders }),
      ...(isShared && spn && { spn }),
    },
    flags,
  );
}

/**
 * The settings for calling a port. The config's credentials belong to the origin of a remote
 * WSDL, or to the address that a local one names, so `--endpoint` does not move them.
 */
export function serviceAccess(
  subject: Subject,
  flags: Flags,
  port: PortContract,
): FetchSettings {
  const { endpoint } = flags;
  if (endpoint === undefined && !parseUrl(port.address ?? ""))
    fail("MISSING_OPTION", `The WSDL gives ${port.name} no usable address.`, {
      hint: "Give --endpoint.",
    });
  const given = fetchOptions(flags);
  const target = originOf(endpoint ?? port.address);
  const hosts = wsdlOrigins(subject);
  const owners = hosts.length > 0 ? hosts : [originOf(port.address)];
  const own = configured(subject);
  if (target !== undefined && owners.every((it) => it === target))
    return overlay(own, given, flags);

  const hasSecrets =
    given.auth ?? given.httpHeaders ?? given.authScheme === "negotiate";
  if (hasSecrets && endpoint === undefined && hosts.length > 0) {
    fail(
      "CREDENTIALS_WITHHELD",
      `The WSDL at ${hosts.join(" and ")} names a service at ${target ?? "another address"}, which your credentials were not given for.`,
      {
        hint: "Give that address as --endpoint to send them there, and any that the WSDL needs in --auth-file.",
      },
    );
  }
  if (!hasSecrets && (own.auth ?? own.httpHeaders ?? own.tls))
    warn(
      flags,
      `The config's auth, httpHeaders and tls are for ${owners.join(" and ") || "the WSDL's address"}, and are not used for ${target ?? "this address"}. To send credentials there, give them as flags, with --endpoint.`,
    );
  const { proxy, noProxy } = own;
  return overlay(subject.isNamed ? { proxy, noProxy } : {}, given, flags);
}

function configured({ service }: Subject): FetchSettings {
  if (!service) return {};
  const { tls, authFile, cwd = "." } = service;
  return {
    ...accessOf(service),
    authFile: authFile && resolve(cwd, authFile),
    tls: tls && readTlsFiles(tls, cwd),
  };
}

/** `given` holds the flags and the environment together, so `flags` tells them apart. */
function overlay(
  own: FetchSettings,
  given: FetchSettings,
  flags: FetchFlags,
): FetchSettings {
  const hasLogin = (flags.user ?? flags.bearer) !== undefined;
  const replaced = Object.keys(given.httpHeaders ?? {}).map((name) =>
    name.toLowerCase(),
  );
  const kept = Object.entries(own.httpHeaders ?? {}).filter(
    ([name]) => !replaced.includes(name.toLowerCase()),
  );
  return {
    ...own,
    ...given,
    auth: hasLogin ? (given.auth ?? own.auth) : (own.auth ?? given.auth),
    authScheme: flags.authScheme
      ? given.authScheme
      : (own.authScheme ?? given.authScheme),
    httpHeaders:
      kept.length > 0
        ? { ...Object.fromEntries(kept), ...given.httpHeaders }
        : given.httpHeaders,
    tls: (own.tls ?? given.tls) && { ...own.tls, ...given.tls },
  };
}

function wsdlOrigins({ argument, service, isNamed }: Subject): string[] {
  const addresses =
    isNamed && service
      ? remoteEntries(service.wsdl, service.cwd!).map(({ href }) => href)
      : [argument];
  return [...new Set(addresses.flatMap((it) => originOf(it) ?? []))];
}

function originOf(address: string | undefined): string | undefined {
  return /^https?:/i.test(address ?? "")
    ? parseUrl(address!)?.origin
    : undefined;
}
