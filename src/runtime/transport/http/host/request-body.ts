import { isBytes } from "../../../core/bytes.js";
import type { ByteSource } from "../../../core/bytes.js";
import { Deadline } from "../../../core/deadline.js";
import { invalidOption } from "../../../core/errors.js";
import { limitExceeded } from "../../../core/limits.js";
import {
  blameCaller,
  isForCaller,
  requestError,
} from "../../../protocol/caller-faults.js";
import type { HttpCall, WSEndpoint } from "../../endpoint.js";

/**
 * An endpoint's `settings`, which bound a request's size and pace.
 *
 * @inline
 */
export type BodyRules = Omit<WSEndpoint["settings"], "soapVersion">;

/**
 * Recognises container types for an endpoint of an older runtime, which does
 * not list its own.
 */
const isUsualContainer = (contentType: string): boolean =>
  /^\s*(multipart\/|application\/dime)/i.test(contentType);

type Chunks = AsyncIterable<Uint8Array>;
type Step = IteratorResult<Uint8Array>;

/** Passes chunks on while they keep within a size and, if given, a pace. */
class GuardedBody implements AsyncIterableIterator<Uint8Array> {
  readonly #source: AsyncIterator<Uint8Array>;
  readonly #count: (length: number) => void;
  readonly #pace: BodyRules | undefined;
  /**
   * How much longer the sender may keep us waiting. Waiting uses this credit
   * up, and received bytes restore it.
   */
  #creditMs: number;
  #length = 0;

  constructor(
    source: Chunks,
    count: (length: number) => void,
    pace?: BodyRules,
  ) {
    this.#source = source[Symbol.asyncIterator]();
    this.#count = count;
    this.#pace = pace;
    this.#creditMs = pace?.timeoutMs ?? Infinity;
  }

  async next(): Promise<Step> {
    try {
      const step = await (this.#pace && this.#creditMs < Infinity
        ? this.#timed(this.#pace)
        : this.#source.next());
      if (!step.done) this.#count((this.#length += step.value.length));
      return step;
    } catch (error) {
      void this.return();
      throw isForCaller(error)
        ? error
        : requestError("The request's body is cut short or corrupt.", 400);
    }
  }

  #timed({ timeoutMs, minBytesPerSecond }: BodyRules): Promise<Step> {
    return new Promise((resolve, reject) => {
      const credit = new Deadline(this.#creditMs, () =>
        reject(
          requestError(
            `The request came too slowly for timeoutMs (${timeoutMs}) and minBytesPerSecond (${minBytesPerSecond}).`,
            408,
          ),
        ),
      );
      this.#source.next().then(
        (step) => {
          credit.clear();
          const length = step.done ? 0 : step.value.length;
          const earned = length && (1000 * length) / minBytesPerSecond;
          this.#creditMs = Math.min(timeoutMs, credit.leftMs + earned);
          resolve(step);
        },
        (error: unknown) => {
          credit.clear();
          reject(error);
        },
      );
    });
  }

  async return(): Promise<Step> {
    // A source that is stuck may never answer.
    this.#source.return?.().catch(() => {});
    return { done: true, value: undefined };
  }

  [Symbol.asyncIterator](): this {
    return this;
  }
}

/**
 * A body that fails only when it is read, so that the caller is authenticated
 * first.
 */
function failingBody(error: unknown): Chunks {
  return {
    [Symbol.asyncIterator]: () => ({ next: () => Promise.reject(error) }),
  };
}

/** The inflated body. Its failures are the caller's, each with its HTTP status. */
export function requestBody(
  { body, headers, inflate }: Pick<HttpCall, "body" | "headers" | "inflate">,
  contentType: string,
  rules: BodyRules,
): ByteSource {
  const { limits, isContainer = isUsualContainer } = rules;
  if (!body) {
    return failingBody(
      invalidOption(
        "A body parser consumed the request and kept neither its text nor its bytes. Mount the endpoint before it.",
      ),
    );
  }
  // A container's codec bounds each of its parts.
  const maxBytes = isContainer(contentType) ? Infinity : limits.maxXmlBytes;
  const count = (length: number): void => {
    if (length > maxBytes)
      throw blameCaller(
        limitExceeded("The size of the XML", limits, "maxXmlBytes"),
        413,
      );
  };
  try {
    count(isBytes(body) ? body.length : Number(headers.get("content-length")));
  } catch (error) {
    return failingBody(error);
  }
  if (isBytes(body)) return body;

  const raw = new GuardedBody(body, count, rules);
  const encoding =
    inflate && headers.get("content-encoding")?.trim().toLowerCase();
  // Some clients put their charset in this header.
  if (!encoding || /^(identity|utf-?8)$/.test(encoding)) return raw;
  if (!/^((x-)?gzip|deflate)$/.test(encoding))
    return failingBody(
      requestError("The content encoding must be gzip or deflate.", 415),
    );
  return new GuardedBody(
    inflate(raw, encoding === "deflate" ? encoding : "gzip"),
    count,
  );
}
