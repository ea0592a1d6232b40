// From what users and documents write to URLs, and back for messages.
import { existsSync, readdirSync } from "node:fs";
import { basename, dirname, isAbsolute, join } from "node:path";
import { relative, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { fail } from "./diagnostics.js";

const DRIVE = /^[a-z]:[\\/]/i;

export function isRemote(url: URL): boolean {
  return url.protocol !== "file:";
}

export function isHttp(url: URL): boolean {
  return url.protocol === "http:" || url.protocol === "https:";
}

/** A path or URL that the user gave. */
export function userAddress(source: string | URL, cwd: string): URL {
  if (typeof source !== "string") return new URL(source.href);
  if (!/^\s*([a-z][a-z\d+.-]+:\/\/|file:)/i.test(source)) {
    return pathToFileURL(resolve(cwd, source));
  }
  // The text is not repeated, as it may hold a password.
  if (!URL.canParse(source)) {
    fail("INVALID_OPTION", "The address is not a valid URL.", {
      hint: 'Check its host and port, and percent-encode any "/", "?" or "#" in a password.',
    });
  }
  return new URL(source);
}

/** A location in a document, or `undefined` if it makes no URL. */
export function resolveLocation(location: string, base: URL): URL | undefined {
  const slashed = location.replaceAll("\\", "/");
  const reference = DRIVE.test(slashed) ? `file:///${slashed}` : slashed;
  if (!URL.canParse(reference, base.href)) return undefined;
  const url = new URL(reference, base);
  url.hash = "";
  if (isRemote(url) || isRemote(base)) return url;

  // Locations on disk are as often plain file names as escaped URLs.
  const literal = new URL(
    reference.replace(/[%#?]/g, encodeURIComponent),
    base,
  );
  const paths = (url.search ? [literal, url] : [url, literal])
    .map(pathOf)
    .filter((path) => path !== undefined);
  const path =
    paths.find((candidate) => existsSync(candidate)) ??
    paths.map(findIgnoringCase).find(Boolean) ??
    paths[0];
  return path === undefined ? undefined : pathToFileURL(path);
}

function pathOf(url: URL): string | undefined {
  try {
    return fileURLToPath(url);
  } catch {
    return undefined;
  }
}

/** Contracts come from disks that ignore case and the form of accents. */
function findIgnoringCase(path: string): string | undefined {
  if (existsSync(path)) return path;
  const parent = dirname(path) !== path && findIgnoringCase(dirname(path));
  if (!parent) return undefined;
  const fold = (name: string): string => name.normalize().toLowerCase();
  try {
    const wanted = fold(basename(path));
    const names = readdirSync(parent).filter((name) => fold(name) === wanted);
    return names.length === 1 ? join(parent, names[0]!) : undefined;
  } catch {
    return undefined;
  }
}

/** Without credentials and fragment: what identifies a document. */
export function bareUrl(url: URL): URL {
  const bare = new URL(url);
  bare.username = bare.password = bare.hash = "";
  return bare;
}

/** A URL without credentials, or a path that is relative where it is under `cwd`. */
export function displayName(url: URL, cwd: string): string {
  const path = pathOf(url);
  if (path === undefined) return bareUrl(url).href;
  const short = relative(cwd, path);
  return short === "" || short.startsWith("..") || isAbsolute(short)
    ? path
    : short;
}
