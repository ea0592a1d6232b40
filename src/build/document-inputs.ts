// Notes the documents that a run reads, and asks later whether they changed.
import { createHash } from "node:crypto";
import { basename, dirname } from "node:path";
import { fileURLToPath } from "node:url";
import { bareUrl, isRemote } from "../documents/addresses.js";
import { toFetchError } from "../documents/fetcher.js";
import type { DocumentFetcher, FetchedDocument } from "../documents/fetcher.js";
import { documentLimits } from "../documents/limits.js";
import { anyOf, hash } from "./digest.js";
import type { Inputs, RemoteInput } from "./inputs.js";

const CONCURRENCY = 6;

export function notingFetcher(
  fetcher: DocumentFetcher,
  inputs: Inputs,
): DocumentFetcher {
  inputs.fetcher = fetcher;
  return {
    list(folder, pattern) {
      inputs.names(folder, pattern);
      return fetcher.list?.(folder, pattern) ?? [];
    },
    async fetch(url, signal) {
      if (!isRemote(url)) {
        const path = fileURLToPath(url);
        inputs.file(path);
        // An import is also found under a name that differs in case.
        inputs.names(dirname(path), anyOf([basename(path)]));
        return fetcher.fetch(url, signal);
      }
      const failed = (error: unknown): never => {
        if (!signal.aborted)
          inputs.add({ kind: "url", url: url.href, digest: failure(error) });
        throw error;
      };
      const fetched = await fetcher.fetch(url, signal).catch(failed);
      const { validators } = fetched;
      async function* body(): AsyncIterable<Uint8Array> {
        const sum = startSum(fetched);
        try {
          for await (const chunk of chunksOf(fetched)) {
            sum.update(chunk);
            yield chunk;
          }
        } catch (error) {
          failed(error);
        }
        const digest = sum.digest("hex");
        inputs.add({ kind: "url", url: url.href, digest, validators });
      }
      return { ...fetched, body: body() };
    },
  };
}

/** Asks conditionally. Gives the inputs with their newest validators, or nothing if one changed. */
export async function revalidateAll(
  inputs: readonly RemoteInput[],
  fetcher: DocumentFetcher,
  signal: AbortSignal,
): Promise<RemoteInput[] | undefined> {
  const fresh: RemoteInput[] = [];
  for (let start = 0; start < inputs.length; start += CONCURRENCY) {
    const batch = inputs
      .slice(start, start + CONCURRENCY)
      .map((input) => revalidate(input, fetcher, signal));
    for (const input of await Promise.all(batch)) {
      if (!input) return undefined;
      fresh.push(input);
    }
  }
  return fresh;
}

async function revalidate(
  input: RemoteInput,
  fetcher: DocumentFetcher,
  signal: AbortSignal,
): Promise<RemoteInput | undefined> {
  try {
    const url = new URL(input.url);
    const fetched = await fetcher.fetch(url, signal, input.validators);
    const sum = startSum(fetched);
    let size = 0;
    for await (const chunk of chunksOf(fetched)) {
      // A whole run will judge it by the user's own limit.
      if ((size += chunk.length) > documentLimits.maxDocumentBytes) return;
      sum.update(chunk);
    }
    if (fetched.unchanged) return input;
    return sum.digest("hex") === input.digest
      ? { ...input, validators: fetched.validators }
      : undefined;
  } catch (error) {
    return failure(error) === input.digest ? input : undefined;
  }
}

export function chunksOf({
  body,
}: FetchedDocument): AsyncIterable<Uint8Array> | Uint8Array[] {
  return body instanceof Uint8Array ? [body] : body;
}

function startSum({
  url,
  charset,
}: FetchedDocument): ReturnType<typeof createHash> {
  return createHash("sha256").update(`${bareUrl(url).href} ${charset}\n`);
}

function failure(error: unknown): string {
  return hash(toFetchError(error).message);
}
