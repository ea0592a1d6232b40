import {
  checkOptions,
  invalidOption,
  optionRule,
  packetKey,
  WebServiceError,
} from "../../spi.js";
import type { AnyInterceptor, ClientOptions } from "../../spi.js";

/** The options of `loginSession`. */
export interface LoginSessionOptions<State> {
  /** Logs in, and gives what calls need, such as a token and a URL. */
  readonly login: () => State | PromiseLike<State>;
  /** Whether a call's failure means that the service refused it because the session has ended. */
  readonly isExpired: (
    error: WebServiceError,
  ) => boolean | PromiseLike<boolean>;
}

/** A login that the calls of one or more clients share. */
export interface LoginSession<State> {
  /** Repeats a call once, after a new login, if its session has expired. It belongs in `interceptors`. */
  readonly interceptor: AnyInterceptor;
  /**
   * Gives the login's result for a call, and logs in if there is none. `call` is the
   * argument of an option's function or of a later interceptor.
   */
  of(call: {
    readonly operation: string;
    readonly options: Pick<ClientOptions, "properties">;
  }): Promise<State>;
  /** Forgets the login, as after a logout, so that the next call logs in again. */
  reset(): void;
}

/** What a session knows of one call. */
interface SessionCall<State> {
  /** Whether `login` itself made the call. */
  readonly isLogin: boolean;
  /** The latest login that had failed when the call began. */
  readonly failedBefore: Promise<State> | undefined;
  /** The login that the call was last sent with. */
  used?: Promise<State> | undefined;
}

/**
 * Logs in on first use, shares that login among concurrent calls, and logs in again
 * when it has expired.
 *
 * @example
 * const session = loginSession({
 *   login: () => accounts.login({ username, password }),
 *   isExpired: (error) => error instanceof SessionExpiredFault,
 * });
 * const shop = createShopPortClient({
 *   interceptors: [session.interceptor],
 *   soapHeaders: async (call) => ({ token: (await session.of(call)).token }),
 * });
 */
export function loginSession<State>(
  options: LoginSessionOptions<State>,
): LoginSession<State> {
  checkOptions(options, {
    login: optionRule.is("function"),
    isExpired: optionRule.is("function"),
  });
  if (!options?.login || !options.isExpired)
    throw invalidOption(
      "loginSession needs the functions login and isExpired.",
    );
  const { login, isExpired } = options;
  const key = packetKey<SessionCall<State>>("wsimport.session");
  let current: Promise<State> | undefined;
  let failed: Promise<State> | undefined;
  let insideLogin = false;

  function logIn(): Promise<State> {
    insideLogin = true;
    const started = new Promise<State>((resolve) => resolve(login()));
    insideLogin = false;
    started.catch(() => {
      failed = started;
      if (current === started) current = undefined;
    });
    return started;
  }

  const interceptor: AnyInterceptor = async (call, next) => {
    const state: SessionCall<State> = {
      isLogin: insideLogin,
      failedBefore: failed,
    };
    const properties = [
      ...(call.options?.properties ?? []),
      [key, state] as const,
    ];
    const tracked = { ...call, options: { ...call.options, properties } };
    try {
      return await next(tracked);
    } catch (error) {
      if (
        !state.used ||
        !(error instanceof WebServiceError) ||
        !(await isExpired(error))
      )
        throw error;
      // A refusal that arrives late must not end the session that replaced its own.
      if (current === state.used) current = undefined;
      return next(tracked).catch((second: unknown) => {
        // The first try consumed a stream, so its failure is the one to report.
        const consumed =
          second instanceof WebServiceError &&
          second.code === "MESSAGE_CONSUMED";
        throw consumed ? error : second;
      });
    }
  };

  return {
    interceptor,
    async of(call) {
      const state = call?.options?.properties?.find(
        ([it]) => it === key,
      )?.[1] as SessionCall<State> | undefined;
      if (!state)
        throw invalidOption(
          "session.of(call) needs a call that has passed session.interceptor. Add that to the client's interceptors.",
        );
      if (state.isLogin)
        throw invalidOption(
          `${call.operation} is part of the login, and would wait for itself. Do not ask session.of(call) for that operation, or log in through another client.`,
        );
      state.used = undefined;
      // Calls that were queued during a failed login share its failure, since repeating a wrong password can lock the account.
      if (!current && failed && failed !== state.failedBefore) return failed;
      const used = (current ??= logIn());
      const result = await used;
      state.used = used;
      return result;
    },
    reset() {
      current = undefined;
    },
  };
}
