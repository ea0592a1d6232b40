// Node cannot unload a module, so the user's code runs in a process of its own.
import { fork, type ChildProcess } from "node:child_process";
import { once } from "node:events";
import { fail } from "../../../documents/diagnostics.js";
import { tsxFlags } from "../../../modules/tsx.js";
import { complain } from "../../output.js";
import type { Answer, Order } from "./protocol.js";

/** How long calls in flight may go on once the worker is told to stop. */
const GRACE_MS = 5000;

export class Worker {
  /** Gives its exit status. */
  readonly exited: Promise<number>;
  readonly #child: ChildProcess;

  constructor(tsconfig: string | undefined) {
    this.#child = fork(new URL("./worker-main.js", import.meta.url), {
      execArgv: [...process.execArgv, ...tsxFlags()],
      env: { ...process.env, TSX_TSCONFIG_PATH: tsconfig },
      serialization: "advanced",
    });
    this.exited = once(this.#child, "exit").then(
      ([status]) => (status as number | null) ?? 1,
    );
  }

  async ask(order: Order, signal?: AbortSignal): Promise<readonly string[]> {
    // A failure to send shows as the exit.
    this.#child.send(order, () => {});
    const [answer] = (await Promise.race([
      once(this.#child, "message", { signal }),
      this.exited.then((status) => [
        {
          failure: `The service ended with status ${status} while it was starting.`,
        },
      ]),
    ])) as [Answer];
    if ("urls" in answer) return answer.urls;
    if (answer.detail) complain(`${answer.detail}\n`);
    fail("SERVE_FAILED", answer.failure);
  }

  async stop(): Promise<void> {
    if (this.#child.connected) this.#child.disconnect();
    const timer = setTimeout(() => this.#child.kill("SIGKILL"), GRACE_MS);
    await this.exited;
    clearTimeout(timer);
  }
}
