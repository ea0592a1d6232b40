import { dirname } from "node:path";
import { Inputs } from "../../../build/inputs.js";
import { fail } from "../../../documents/diagnostics.js";
import type { EndpointConfig } from "../../../wsgen/options.js";
import { Cache } from "../../cache.js";
import { loadConfig } from "../../config/load.js";
import type { Job } from "../../job.js";
import { complain, paint, print } from "../../output.js";
import { watch } from "../../watch/watch.js";
import { checkEndpoint, endpointsOf } from "../config.js";
import { showAll } from "../job.js";
import { planEndpoints } from "./plan.js";
import { Worker } from "./worker.js";

export interface ServeOptions {
  /** The one endpoint of a command line, or the absolute path of a config. */
  readonly source: Omit<EndpointConfig, "urlPattern"> | string;
  readonly url: string;
  readonly watch?: boolean | undefined;
  readonly validate?: boolean | undefined;
}

export function checkServeOptions(options: ServeOptions): void {
  const url = URL.canParse(options.url) ? new URL(options.url) : undefined;
  if (url?.protocol !== "http:" || url.href !== url.origin + url.pathname) {
    fail(
      "INVALID_OPTION",
      "--url takes an http: URL with no query or credentials.",
      {
        hint: "For example: --url http://127.0.0.1:8080/shop. For TLS, generate the endpoint and publish it.",
      },
    );
  }
  if (typeof options.source !== "string")
    checkEndpoint(options.source, () => undefined);
}

/** Serves until a signal, and gives the exit status. */
export async function serve(options: ServeOptions): Promise<number> {
  const server = new Server(options);
  const stop = new AbortController();
  const abort = (): void => stop.abort();
  try {
    if (options.watch)
      return await watch(async (inputs) => [await server.job(inputs)], {});
    process.on("SIGINT", abort).on("SIGTERM", abort);
    const stopped = new Promise<number>((end) =>
      stop.signal.addEventListener("abort", () => end(0)),
    );
    const inputs = new Inputs();
    await (await server.job(inputs)).run(inputs, stop.signal);
    return await Promise.race([stopped, server.worker!.exited]);
  } catch (error) {
    if (stop.signal.aborted) return 0;
    throw error;
  } finally {
    await server.stop();
    process.off("SIGINT", abort).off("SIGTERM", abort);
  }
}

class Server {
  worker: Worker | undefined;
  readonly #options: ServeOptions;
  readonly #path: string;
  /** With the port that it got, so that a reload keeps it. */
  #origin: string;

  constructor(options: ServeOptions) {
    const url = new URL(options.url);
    this.#options = options;
    this.#path = url.pathname;
    this.#origin = url.origin;
  }

  async job(inputs: Inputs): Promise<Job> {
    const { source } = this.#options;
    const config = typeof source === "string" ? source : undefined;
    const entries =
      typeof source === "string"
        ? await this.#configured(source, inputs)
        : [{ ...source, urlPattern: this.#path }];
    return {
      name: "the server",
      run: (inputs, signal) =>
        this.#start(entries, config, inputs, signal).catch(showAll),
    };
  }

  async stop(): Promise<void> {
    const { worker } = this;
    this.worker = undefined;
    await worker?.stop();
  }

  async #configured(config: string, inputs: Inputs): Promise<EndpointConfig[]> {
    const read = new Inputs();
    try {
      const entries = await loadConfig(
        config,
        {
          cache: new Cache(dirname(config), { readOnly: false }),
          inputs: read,
        },
        endpointsOf,
      );
      return entries.map((it) => ({
        ...it,
        urlPattern: this.#path.replace(/\/$/, "") + it.urlPattern,
      }));
    } finally {
      // Each worker loads the config afresh, so changed code needs no restart here.
      for (const it of read.all)
        inputs.add(it.kind === "code" ? { ...it, kind: "file" } : it);
    }
  }

  /** The old worker serves until the new one has loaded. */
  async #start(
    entries: readonly EndpointConfig[],
    config: string | undefined,
    inputs: Inputs,
    signal: AbortSignal | undefined,
  ): Promise<boolean> {
    const { endpoints, tsconfig } = await planEndpoints(
      entries,
      config,
      inputs,
    );
    const worker = new Worker(tsconfig);
    let urls: readonly string[];
    try {
      await worker.ask(
        { load: { config, endpoints, validate: this.#options.validate } },
        signal,
      );
      await this.stop();
      urls = await worker.ask({ listen: this.#origin }, signal);
    } catch (error) {
      await worker.stop();
      throw error;
    }
    this.worker = worker;
    this.#origin = new URL(urls[0]!).origin;
    void worker.exited.then((status) => {
      if (this.worker === worker)
        complain(`error: The service ended with status ${status}.\n`);
    });
    const verb = paint("green", "Serving", process.stdout);
    print(
      urls
        .map(
          (url, index) =>
            `${verb} ${endpoints[index]!.name} at ${url}\n  WSDL: ${url}?wsdl\n`,
        )
        .join(""),
    );
    return true;
  }
}
