import type { HttpResponse } from "../../spi.js";

export interface Challenge {
  /** The authentication scheme, in lower case. */
  readonly scheme: string;
  /** What NTLM and Negotiate have in place of parameters. */
  token?: string;
  /** The unquoted parameter values, by lower-case name. */
  readonly parameters: Map<string, string>;
}

/** Matches text up to a comma that is not in quotes. */
const ITEM = /(?:"(?:[^"\\]|\\.)*"?|[^",])+/g;
const SCHEME = /^([^\s="]+)(?:$|\s+(?![\s=]))/;
const PARAMETER = /^([^\s=]+)\s*=\s*(?:"((?:[^"\\]|\\.)*)|(\S*))/;

/**
 * Parses a WWW-Authenticate header, and never fails. Commas separate both
 * challenges and their parameters.
 */
export function parseChallenges(header: string): Challenge[] {
  const challenges: Challenge[] = [];
  for (const item of header.match(ITEM) ?? []) {
    const [start = "", scheme] = SCHEME.exec(item.trim()) ?? [];
    const rest = item.trim().slice(start.length);
    if (scheme)
      challenges.push({ scheme: scheme.toLowerCase(), parameters: new Map() });
    const last = challenges.at(-1);
    const [, name, quoted, bare = ""] = PARAMETER.exec(rest) ?? [];
    if (!last) continue;
    if (scheme && /^[\w.~+/-]+=*$/.test(rest)) last.token = rest;
    else if (name)
      last.parameters.set(
        name.toLowerCase(),
        quoted?.replace(/\\(.)/g, "$1") ?? bare,
      );
  }
  return challenges;
}

export function challengesOf({ headers }: HttpResponse): Challenge[] {
  return headers.getAll("www-authenticate").flatMap(parseChallenges);
}
