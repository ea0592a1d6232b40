// The part of a stamp that needs the network.
import { resolve } from "node:path";
import { revalidateAll } from "../build/document-inputs.js";
import type { Input, RemoteInput } from "../build/inputs.js";
import { remoteEntries } from "../documents/remote-entry.js";
import { entriesFetcher } from "../documents/entries-fetcher.js";
import type { GenerateOptions } from "../options.js";
import { secretsOf } from "../snapshot/names.js";

/** With a number after it, stands for a WSDL's own URL, which the options hold. */
const ENTRY = "entry:";

const entriesOf = ({ wsdl, cwd = "." }: GenerateOptions): URL[] =>
  remoteEntries(wsdl, resolve(cwd));

export async function areUnchanged(
  inputs: readonly RemoteInput[],
  options: GenerateOptions,
): Promise<boolean> {
  const entries = entriesOf(options);
  const fresh = await revalidateAll(
    inputs.map((it) =>
      it.url.startsWith(ENTRY)
        ? { ...it, url: entries[Number(it.url.slice(ENTRY.length))]!.href }
        : it,
    ),
    entriesFetcher(options, entries),
    options.signal ?? new AbortController().signal,
  );
  return fresh !== undefined;
}

/** Nothing, if a document cannot be asked for without storing a secret. */
export function withoutSecrets(
  inputs: readonly Input[],
  options: GenerateOptions,
): Input[] | undefined {
  const entries = entriesOf(options);
  const kept = inputs.map((input): Input | undefined => {
    if (input.kind !== "url") return input;
    const index = entries.findIndex(({ href }) => href === input.url);
    if (index >= 0) return { ...input, url: `${ENTRY}${index}` };
    const url = new URL(input.url);
    // The fetcher sends the entry's credentials to its whole origin.
    if (entries.some(({ origin }) => origin === url.origin))
      url.username = url.password = "";
    return secretsOf(url).length > 0 ? undefined : { ...input, url: url.href };
  });
  return kept.every((input) => input !== undefined) ? kept : undefined;
}
