import type { Element } from "@xmldom/xmldom";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { collectBytes } from "../runtime/core/bytes.js";
import { displayName } from "./addresses.js";
import { refuseBinary } from "./binary.js";
import { Diagnostics, WsimportError } from "./diagnostics.js";
import type { Diagnostic } from "./diagnostics.js";
import { decodeDocument } from "./encoding.js";
import { toFetchError } from "./fetcher.js";
import type { DocumentFetcher, FetchedDocument } from "./fetcher.js";
import { LimitError } from "./limits.js";
import type { DocumentLimits } from "./limits.js";
import { parseDocument } from "./parse.js";

const CONCURRENCY = 6;

export interface XmlDocument {
  /** After redirects. It may hold credentials. */
  readonly url: URL;
  /** As messages show it. */
  readonly file: string;
  readonly text: string;
  readonly root: Element;
  /** Held back, so that their order does not depend on the network. */
  readonly warnings: readonly Diagnostic[];
}

/** Fetches, decodes and parses single documents, a few at a time. */
export class DocumentReader {
  readonly #fetcher: DocumentFetcher;
  readonly #limits: DocumentLimits;
  readonly #cwd: string;
  readonly #signal: AbortSignal;
  readonly #waiting: (() => void)[] = [];
  #active = 0;

  constructor(
    fetcher: DocumentFetcher,
    limits: DocumentLimits,
    cwd: string,
    signal: AbortSignal,
  ) {
    this.#fetcher = fetcher;
    this.#limits = limits;
    this.#cwd = cwd;
    this.#signal = signal;
  }

  /** Rejects with a `FetchError` or, for what is in the document, a `WsimportError`. */
  async read(url: URL): Promise<XmlDocument> {
    if (this.#active < CONCURRENCY) this.#active++;
    else await new Promise<void>((resume) => this.#waiting.push(resume));
    try {
      this.#signal.throwIfAborted();
      const fetched = await this.#fetcher.fetch(url, this.#signal);
      return await this.parse(fetched, displayName(fetched.url, this.#cwd));
    } catch (error) {
      throw error instanceof WsimportError ? error : toFetchError(error);
    } finally {
      const next = this.#waiting.shift();
      if (next) next();
      else this.#active--;
    }
  }

  /** The files of a local folder whose names match `pattern`. */
  list(folder: URL, pattern: string): { name: string; url: URL }[] {
    const path = fileURLToPath(folder).replace(/(?<=[^:])[\\/]$/, "");
    const names = this.#fetcher.list?.(path, pattern) ?? [];
    return names.map((name) => ({
      name,
      url: pathToFileURL(join(path, name)),
    }));
  }

  /** The start of a file, in which ASCII markup can be seen in any encoding. */
  async head(url: URL): Promise<string> {
    const { body } = await this.#fetcher.fetch(url, this.#signal);
    for await (const chunk of body instanceof Uint8Array ? [body] : body)
      return Buffer.from(chunk).toString("latin1").replaceAll("\0", "");
    return "";
  }

  /** Reads what is already at hand: bytes, a stream, or text. */
  async parse(
    input: FetchedDocument | { readonly url: URL; readonly body: string },
    file: string,
  ): Promise<XmlDocument> {
    const limits = this.#limits;
    const tooLarge = (): Error =>
      new LimitError("The size in bytes", limits, "maxDocumentBytes", { file });
    const diagnostics = new Diagnostics();
    let text: string;
    if (typeof input.body === "string") {
      text = input.body;
      if (Buffer.byteLength(text) > limits.maxDocumentBytes) throw tooLarge();
    } else {
      const { body, charset } = input as FetchedDocument;
      const bytes = await collectBytes(body, limits.maxDocumentBytes, tooLarge);
      refuseBinary(bytes);
      text = decodeDocument(bytes, charset, file, diagnostics);
    }
    text = text.replace(/^\uFEFF+/, "");
    const root = parseDocument(text, file, limits, diagnostics);
    return { url: input.url, file, text, root, warnings: diagnostics.warnings };
  }
}
