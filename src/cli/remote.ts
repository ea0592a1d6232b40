// The part of a stamp that needs the network.
import { resolve } from "node:path";
import { revalidateAll } from "../build/document-inputs.js";
import type { Input, RemoteInput } from "../build/inputs.js";
import { remoteEntry } from "../documents/remote-entry.js";
import { defaultFetcher } from "../documents/default-fetcher.js";
import type { GenerateOptions } from "../options.js";
import { secretsOf } from "../snapshot/names.js";

/** Stands for the WSDL's own URL, which the options hold. */
const ENTRY = "entry:";

const entryOf = ({ wsdl, cwd = "." }: GenerateOptions): URL | undefined =>
  remoteEntry(wsdl, resolve(cwd));

export async function areUnchanged(
  inputs: readonly RemoteInput[],
  options: GenerateOptions,
): Promise<boolean> {
  const entry = entryOf(options);
  const fresh = await revalidateAll(
    inputs.map((it) => (it.url === ENTRY ? { ...it, url: entry!.href } : it)),
    defaultFetcher(options, entry),
    options.signal ?? new AbortController().signal,
  );
  return fresh !== undefined;
}

/** Nothing, if a document cannot be asked for without storing a secret. */
export function withoutSecrets(
  inputs: readonly Input[],
  options: GenerateOptions,
): Input[] | undefined {
  const entry = entryOf(options);
  const kept = inputs.map((input): Input | undefined => {
    if (input.kind !== "url") return input;
    if (input.url === entry?.href) return { ...input, url: ENTRY };
    const url = new URL(input.url);
    // The fetcher sends the entry's credentials to its whole origin.
    if (url.origin === entry?.origin) url.username = url.password = "";
    return secretsOf(url).length > 0 ? undefined : { ...input, url: url.href };
  });
  return kept.every((input) => input !== undefined) ? kept : undefined;
}
