// A config file imports this on every run, so it imports only types.
import type { GenerateOptions } from "./options.js";
import type { EndpointConfig, WsgenOptions } from "./wsgen/options.js";

/**
 * One output in a config, with the options of `generate`. Relative paths start from
 * the config file's folder.
 */
export type ServiceConfig = GenerateOptions;

/** A config for several WSDLs. The options beside `services` are the defaults of each. */
export interface ServicesConfig extends Partial<
  Omit<ServiceConfig, "wsdl" | "outDir" | "snapshot" | "impl">
> {
  readonly services: readonly ServiceConfig[];
}

/**
 * The keys of a config that the `wsgen` command reads. They may stand alone, or
 * beside wsimport's.
 */
export interface WsgenConfig {
  /** What a bare `wsgen` generates. */
  readonly wsgen?: WsgenOptions | readonly WsgenOptions[] | undefined;
  /** What a bare `wsgen serve` serves. */
  readonly endpoints?: readonly EndpointConfig[] | undefined;
}

/** What a `wsimport.config` file exports. */
export type Config =
  | ((ServiceConfig | ServicesConfig) & WsgenConfig)
  | readonly ServiceConfig[]
  | WsgenConfig;

/**
 * Types the default export of a `wsimport.config` file, so that the editor checks
 * and completes it. It returns its argument.
 *
 * @example
 * export default defineConfig({ wsdl: "shop.wsdl", outDir: "src/shop" });
 */
export function defineConfig(config: Config): Config {
  return config;
}
