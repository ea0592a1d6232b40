import { Deadline, loginAdviceKey } from "../../../spi.js";
import type { HttpResponse } from "../../../spi.js";
import type { Attempt } from "./attempt.js";

/**
 * How long others wait for a trial. A refusal comes quickly, so a longer
 * silence is a slow call that got in.
 */
const PATIENCE_MS = 5000;

/** Lets one call try a password that has not proved right, lest many lock the account. */
export class Trial {
  /** How often the password was refused. */
  refusals = 0;
  everAccepted = false;
  #accepted = false;
  #refusal: readonly [HttpResponse, string | undefined] | undefined;
  #running: Promise<unknown> | undefined;

  /**
   * Runs a login attempt. If the password was refused more than `known` times,
   * the call shares that refusal and does not try it again.
   */
  async run(
    attempt: Attempt,
    known: number,
    logIn: () => Promise<HttpResponse | undefined>,
  ): Promise<HttpResponse | undefined> {
    const { packet, progress } = attempt.request;
    const patienceMs = Math.min(PATIENCE_MS, packet.timeoutMs / 2);
    while (!this.#accepted && this.#running) {
      let patience: Deadline | undefined;
      const late = await new Promise((resolve) => {
        patience = new Deadline(patienceMs, () => resolve(true));
        patience.holdProcess(false);
        void this.#running!.then(() => resolve(false));
      });
      patience?.clear();
      progress();
      if (late) break;
    }
    if (this.#refusal && this.refusals > known) {
      packet.set(loginAdviceKey, this.#refusal[1]);
      return this.#refusal[0];
    }
    const work = logIn().then((response) => {
      if (!response) return undefined;
      this.#accepted = response.status !== 401;
      this.everAccepted ||= this.#accepted;
      if (!this.#accepted) this.refusals++;
      this.#refusal = this.#accepted
        ? undefined
        : [response, packet.get(loginAdviceKey)];
      return response;
    });
    const done = (): void => (this.#running = undefined);
    if (!this.#accepted) this.#running ??= work.then(done, done);
    return work;
  }
}
