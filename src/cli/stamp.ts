// Remembers what a run read and wrote, so that the next can see that there is
// nothing to do without loading the generator.
import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { dataDigest, fileDigest } from "../build/digest.js";
import { keepsState, withStates } from "../build/file-state.js";
import { isUnchanged } from "../build/inputs.js";
import type { Input, Inputs, RemoteInput } from "../build/inputs.js";
import type { GenerateOptions } from "../options.js";
import { extensionSources } from "../wsdl/discovery.js";
import type { Cache } from "./cache.js";
import type { Outcome } from "./summary.js";

interface Entry {
  readonly inputs: readonly Input[];
  readonly outcome: Outcome;
}

/** They decide whether a document arrives, which is asked anew, and may be secret. */
const ACCESS =
  /^(?:auth|authScheme|spn|authFile|httpHeaders|proxy|noProxy|tls|signal)$/;

export class Stamp {
  readonly #options: GenerateOptions;
  readonly #cwd: string;
  readonly #cache: Cache;
  readonly #slot: string;
  /** None for a run that is never skipped. */
  readonly #key: string | undefined;

  constructor(options: GenerateOptions, cache: Cache) {
    const { wsdl, outDir, check, update, plugin } = options;
    this.#options = options;
    this.#cwd = resolve(options.cwd ?? ".");
    this.#cache = cache;
    this.#slot = JSON.stringify(["stamp", this.#cwd, outDir ?? wsdl]);
    this.#key =
      wsdl === "-" || check || update || [plugin ?? []].flat().length > 0
        ? undefined
        : dataDigest(
            Object.entries(options).filter(([name]) => !ACCESS.test(name)),
          );
  }

  /** How the last run ended, if this one would change nothing. */
  async recall(): Promise<Outcome | undefined> {
    const entry = this.#key && this.#cache.read<Entry>(this.#slot, this.#key);
    if (!entry) return undefined;
    const { impl } = this.#options;
    const cwd = this.#cwd;
    if (impl !== undefined && !existsSync(resolve(cwd, impl))) return undefined;
    // A dependency that was installed since may bring some.
    if (extensionSources({ cwd }).length > 0) return undefined;
    const remote: RemoteInput[] = [];
    for (const input of entry.inputs) {
      if (input.kind === "url") remote.push(input);
      else if (!keepsState(input) && !(await isUnchanged(input)))
        return undefined;
    }
    if (remote.length === 0) return entry.outcome;
    const { areUnchanged } = await import("./remote.js");
    return (await areUnchanged(remote, this.#options))
      ? entry.outcome
      : undefined;
  }

  async save(inputs: Inputs, outcome: Outcome): Promise<void> {
    if (this.#key === undefined || !inputs.complete) return;
    const { impl } = this.#options;
    const skeleton = impl && resolve(this.#cwd, impl);
    const files = outcome.files
      .filter(({ status }) => status !== "removed")
      .map(({ path }) => ({ path, status: "unchanged" as const }));
    const outputs = files
      .filter(({ path }) => path !== skeleton)
      .map(({ path }): Input => ({
        kind: "file",
        path,
        digest: fileDigest(path),
      }));
    const { withoutSecrets } = await import("./remote.js");
    const known = withoutSecrets(inputs.all, this.#options);
    if (!known) return;
    this.#cache.write(this.#slot, this.#key, {
      inputs: await withStates([...known, ...outputs]),
      outcome: { ...outcome, files },
    } satisfies Entry);
  }
}
