import {
  checkOptions,
  HttpError,
  idempotentKey,
  invalidOption,
  mayHaveArrivedKey,
  notRunKey,
  optionRule,
  pause,
  SoapFault,
  triesKey,
  systemCode,
  TransportHeaders,
  WebServiceError,
} from "../../spi.js";
import type { Feature, FeatureContext, Next, Packet, Rule } from "../../spi.js";

/** The options of `retry`. */
export interface RetryOptions {
  /** The most tries of one call, the first included. Default 3. */
  readonly attempts?: number | undefined;
  /** The first wait, which doubles each time. Default 200. */
  readonly delayMs?: number | undefined;
  /** The longest wait. A longer `Retry-After` ends the call. Default 30,000. */
  readonly maxDelayMs?: number | undefined;
  /** The methods that may be done twice, or `true` for all. Default: none. */
  readonly idempotent?: boolean | readonly string[] | undefined;
  /**
   * Picks further failures to try again, and sees faults as their declared classes.
   * Picking a fault or a 4xx status says that the service did not do the work, so
   * the call need not be idempotent. For any other failure it must be.
   */
  readonly when?:
    | ((
        error: WebServiceError,
        failed: {
          readonly operation: string | undefined;
          readonly attempt: number;
        },
      ) => boolean | PromiseLike<boolean>)
    | undefined;
  /** Called before each wait. `attempt` is the one that failed, from 1. */
  readonly onRetry?:
    | ((error: WebServiceError, attempt: number, delayMs: number) => void)
    | undefined;
}

function checkRetryOptions(options: RetryOptions): void {
  const delay: Rule = optionRule.delay(0);
  checkOptions(options, {
    attempts: [
      "a whole number from 1",
      (it) => Number.isInteger(it) && Number(it) >= 1,
    ],
    delayMs: delay,
    maxDelayMs: delay,
    idempotent: [
      "true, false or an array of method names",
      (it) => typeof it === "boolean" || Array.isArray(it),
    ],
    when: optionRule.is("function"),
    onRetry: optionRule.is("function"),
  });
}

function isTransient(error: WebServiceError): boolean {
  if (error instanceof HttpError)
    return [408, 429, 502, 503, 504].includes(error.status);
  if (error.code !== "CONNECTION_FAILED") return error.code === "TIMEOUT";
  return !/CERT|SSL|TLS|SIGN|ISSUER|EPROTO/.test(systemCode(error.cause));
}

/** Whether the service itself has said no. After any other failure, the call's outcome is unknown. */
function isRefusal(error: WebServiceError): boolean {
  if (error instanceof HttpError)
    return error.status >= 400 && error.status < 500;
  return error instanceof SoapFault;
}

function retryAfterMs(
  error: WebServiceError,
  reply: Packet | undefined,
): number {
  const headers =
    error instanceof HttpError ? error.headers : reply?.transportHeaders;
  const text = headers?.get("retry-after") ?? "";
  if (/^\d+$/.test(text)) return Number(text) * 1000;
  return Date.parse(text) - Date.now() || 0;
}

/**
 * Tries a failed call again if it cannot have arrived, or is idempotent, or
 * was refused in a way that `when` picks.
 *
 * @example
 * createShopPortClient({ features: [retry({ idempotent: ["getOrder"] })] });
 * retry({ when: (error) => error instanceof ThrottledFault });
 */
export function retry(options: RetryOptions = {}): Feature {
  checkRetryOptions(options);
  const { attempts = 3, delayMs = 200, maxDelayMs = 30_000 } = options;
  const { idempotent = false, when, onRetry } = options;
  const names = typeof idempotent === "boolean" ? [] : idempotent;

  async function process(request: Packet, next: Next): Promise<Packet> {
    const { message, address, action, transportHeaders, operation } = request;
    const repeatable =
      request.get(idempotentKey) ??
      (idempotent === true || names.includes(operation?.name ?? ""));
    const tries = request.get(triesKey);
    // Later tubes change the packet, and each try must be signed afresh.
    const reset = (): void => {
      Object.assign(request, {
        address,
        action,
        message: message?.copy(),
        transportHeaders: new TransportHeaders([...transportHeaders]),
      });
      request.set(mayHaveArrivedKey, undefined);
      request.set(notRunKey, undefined);
    };
    const deservesAnother = async (
      error: WebServiceError,
      attempt: number,
    ): Promise<boolean> => {
      const safe = repeatable || request.get(mayHaveArrivedKey) === false;
      if (safe && isTransient(error)) return true;
      if (!when || error.code === "ABORTED") return false;
      const refused = isRefusal(error) && request.get(idempotentKey) !== false;
      return (
        (safe || refused) &&
        when(error, { operation: operation?.name, attempt })
      );
    };

    let failure: WebServiceError | undefined;
    reset();
    for (let attempt = 1; ; attempt++) {
      let reply: Packet | undefined;
      try {
        reply = await next(request);
        if (!reply.message?.isFault) return reply;
        failure = when && (await tries?.faultOf(reply));
      } catch (error) {
        if (!(error instanceof WebServiceError)) throw error;
        // The previous try consumed a stream, so that try's failure is the one
        // to report.
        if (failure && error.code === "MESSAGE_CONSUMED") throw failure;
        failure = error;
      }
      // A call that was refused unrun counts as its 503, whatever later tubes
      // made of its fault.
      const reason = request.get(notRunKey) ?? failure;
      const asked = reason ? retryAfterMs(reason, reply) : 0;
      const over = attempt === attempts || asked > maxDelayMs;
      if (!reason || over || !(await deservesAnother(reason, attempt))) {
        if (reply) return reply;
        throw failure!;
      }
      reply?.message?.attachments.close();
      failure = reason;
      const backoff = Math.min(delayMs * 2 ** (attempt - 1) || 0, maxDelayMs);
      // Random jitter keeps the clients of one outage from returning together.
      const delay = Math.max(asked, (backoff * (1 + Math.random())) / 2);
      onRetry?.(failure, attempt, delay);
      reset();
      await (tries?.renew(request, delay) ?? pause(delay, request.signal));
    }
  }

  return {
    name: "retry",
    tubes({ side, binding }: FeatureContext) {
      if (side !== "client") throw invalidOption("retry() is for clients.");
      const unknown = names.find(
        (name) => binding && !Object.hasOwn(binding.operations, name),
      );
      if (unknown === undefined)
        return { application: { process, headersOnly: true } };
      throw invalidOption(
        `idempotent names ${unknown}, which is no method of this client.`,
      );
    },
  };
}
