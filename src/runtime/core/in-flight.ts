/** Counts the calls that have begun and not ended. */
export class InFlight {
  #count = 0;
  readonly #waiting: (() => void)[] = [];

  enter(): void {
    this.#count++;
  }

  leave(): void {
    if (--this.#count > 0 || this.#waiting.length === 0) return;
    for (const resolve of this.#waiting.splice(0)) resolve();
  }

  async drained(): Promise<void> {
    if (this.#count > 0)
      await new Promise<void>((resolve) => this.#waiting.push(resolve));
  }
}
