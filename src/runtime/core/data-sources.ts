// Sources of a DataHandler that most programs do without.
import { isBytes } from "./bytes.js";
import { DataHandler } from "./data-handler.js";
import type { DataHandlerOptions } from "./data-handler.js";
import { invalidOption, WebServiceError } from "./errors.js";
import { connectionError } from "./connection-error.js";
import { parseUrl, publicUrl } from "./secrets.js";

/**
 * Content that `produce` writes, each time it is read. A write waits until the
 * reader wants more. The content ends when `produce` resolves, and fails if it rejects.
 */
export function dataFromProducer(
  produce: (out: WritableStream<Uint8Array>) => PromiseLike<unknown>,
  options?: DataHandlerOptions,
): DataHandler {
  return DataHandler.from(() => {
    const pipe = new TransformStream<Uint8Array, Uint8Array>();
    const writer = pipe.writable.getWriter();
    // Closing `out` ends nothing, since the producer may yet fail.
    let queued = 0;
    let drained = (): void => {};
    const out = new WritableStream<Uint8Array>(
      {
        async write(chunk) {
          // Once a write has resolved, the producer may fill its buffer again.
          await writer.write(isBytes(chunk) ? new Uint8Array(chunk) : chunk);
          if (--queued === 0) drained();
        },
        abort: (reason) => writer.abort(reason),
      },
      { highWaterMark: 1, size: () => (queued++, 1) },
    );
    (async () => {
      await produce(out);
      // Writes that were not awaited are still queued.
      if (queued > 0) await new Promise<void>((done) => (drained = done));
      await writer.close();
    })().catch((error: unknown) => writer.abort(error).catch(() => {}));
    return pipe.readable;
  }, options);
}

/** The options of `dataFromUrl`. */
export interface UrlDataOptions extends DataHandlerOptions {
  /** The options for `fetch`, such as headers and a signal. */
  readonly init?: RequestInit | undefined;
}

/**
 * Content that is fetched from `url` each time it is read, and then takes the
 * response's media type.
 *
 * @example
 * await shop.upload({ file: dataFromUrl("https://example.com/scan.pdf") });
 */
export function dataFromUrl(
  url: string | URL,
  { init, ...options }: UrlDataOptions = {},
): DataHandler {
  const target = parseUrl(String(url));
  if (!target || !/^(https?|blob|data):$/.test(target.protocol))
    throw invalidOption(
      "dataFromUrl takes an http:, https:, blob: or data: URL. For a file, use dataFromFile.",
    );
  if (target.username || target.password)
    throw invalidOption(
      "dataFromUrl takes credentials in init.headers, not in the URL.",
    );
  const peer = publicUrl(target);
  const data = DataHandler.from(async function* () {
    let reader:
      | Pick<ReadableStreamDefaultReader<Uint8Array>, "read" | "cancel">
      | undefined;
    try {
      const response = await fetch(target, init);
      reader = response.body?.getReader();
      if (!response.ok)
        throw new WebServiceError(
          "CALL_FAILED",
          `${peer} answered HTTP ${response.status}, so there is no data to send.`,
        );
      const contentType = response.headers.get("content-type");
      if (contentType && !options.contentType)
        Object.assign(data, { contentType });
      for (let it; (it = await reader?.read()) && !it.done;) yield it.value;
    } catch (error) {
      throw connectionError(error, peer);
    } finally {
      reader?.cancel().catch(() => {});
    }
  }, options);
  return data;
}
