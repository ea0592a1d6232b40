import { checkWsgenOptions, type WsgenOptions } from "./options.js";
import type { WsgenResult } from "./result.js";

/**
 * Generates a WSDL and a typed endpoint from a TypeScript class. It prints
 * nothing. If it rejects, with a `WsimportError` for anything that you can mend,
 * no file has changed.
 *
 * @example
 * const { services } = await wsgen({ file: "src/shop.ts", outDir: "src/generated" });
 */
export async function wsgen(options: WsgenOptions): Promise<WsgenResult> {
  checkWsgenOptions(options);
  // The compiler is slow to load, and `wsimport` exports this to all.
  return (await import("./build.js")).buildServices(options);
}
