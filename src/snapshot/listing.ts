// The file that says which address each document of a snapshot came from.
import { existsSync, readFileSync } from "node:fs";
import { fail } from "../documents/diagnostics.js";
import { isPlainPath } from "../emit/output/paths.js";

export const LISTING = "wsimport-snapshot.json";
/** Format 2 has an array as "wsdl". A listing that needs none is written as format 1. */
const FORMAT = 2;

export interface SavedDocument {
  readonly url: string;
  readonly file: string;
  /** The base of its imports. */
  readonly redirectedTo?: string | undefined;
  readonly charset?: string | undefined;
}

/** An import that could not be fetched, so that builds need not try. */
export interface MissingDocument {
  readonly url: string;
  readonly reason: string;
}

export interface Listing {
  /** The remote WSDLs. Of a local one, only imports are saved. */
  readonly wsdls: readonly string[];
  readonly documents: readonly SavedDocument[];
  readonly missing: readonly MissingDocument[];
}

export function listingText({ wsdls, ...rest }: Listing): string {
  const head =
    wsdls.length > 1
      ? { format: FORMAT, wsdl: wsdls }
      : { format: 1, wsdl: wsdls[0] };
  return `${JSON.stringify({ ...head, ...rest }, undefined, 2)}\n`;
}

export function readListing(file: string): Listing | undefined {
  if (!existsSync(file)) return undefined;
  const damaged = (reason: string): never =>
    fail("SNAPSHOT_DAMAGED", `The snapshot is damaged: ${reason}.`, {
      location: { file },
      hint: "Restore it from version control, or delete its folder to take a new one.",
    });
  let data: Partial<Listing> & { format?: unknown; wsdl?: unknown };
  try {
    data = Object(JSON.parse(readFileSync(file, "utf8").trim())) as typeof data;
  } catch (error) {
    return damaged((error as Error).message);
  }
  const { format, wsdl, documents, missing } = data;
  if (typeof format === "number" && format > FORMAT) {
    fail(
      "NEWER_FORMAT",
      `This snapshot was taken by a newer wsimport (format ${format}).`,
      {
        location: { file },
        hint: "Upgrade wsimport.",
      },
    );
  }
  if (format !== 1 && format !== FORMAT) return damaged("it has no format");
  const wsdls = wsdl === undefined ? [] : [wsdl].flat();
  if (!wsdls.every(isUrl)) return damaged('"wsdl" is no URL');
  if (!isListOf(documents, isSaved))
    return damaged('each of "documents" needs a URL and a file of this folder');
  if (!isListOf(missing, ({ url, reason }) => isUrl(url) && isText(reason)))
    return damaged('each of "missing" needs a URL and a reason');
  return { wsdls, documents, missing };
}

const isText = (value: unknown): value is string => typeof value === "string";
const isUrl = (value: unknown): value is string =>
  isText(value) &&
  /^(?!file:)[a-z][a-z\d+.-]*:/.test(value) &&
  URL.canParse(value);

function isListOf<T>(
  list: readonly T[] | undefined,
  accepts: (item: T) => boolean,
): list is readonly T[] {
  return (
    Array.isArray(list) && list.every((item) => accepts(Object(item) as T))
  );
}

function isSaved({ url, file, redirectedTo, charset }: SavedDocument): boolean {
  return (
    isUrl(url) &&
    isUrl(redirectedTo ?? url) &&
    isText(charset ?? "") &&
    isText(file) &&
    isPlainPath(file) &&
    /^[^/]+\.(?:wsdl|xsd|xml)$/.test(file)
  );
}
