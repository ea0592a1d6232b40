import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { DataHandler } from "../../src/runtime/index.js";
import { wsSecurity } from "../../src/runtime/security.js";
import { loadContract } from "../../src/contract/load.js";

export interface Box {
  readonly text?: string;
  readonly file?: DataHandler[];
}

export type Urls = Record<
  "soap11" | "soap12" | "impatient" | "signed" | "restarting",
  string
>;

// The client makes a key and its certificate, and the server inherits them.
const pem = (process.env.SOAK_PEM ??= execFileSync(
  "openssl",
  "req -x509 -newkey rsa:2048 -nodes -days 2 -subj /CN=soak -keyout -".split(
    " ",
  ),
  { encoding: "utf8", stdio: "pipe" },
));
const [key, certificate] = pem.split(/(?=-----BEGIN CERTIFICATE)/) as [
  string,
  string,
];

/** Signs what is sent, and demands a signature on what comes. */
export const security = () =>
  wsSecurity({
    sign: { key, certificate },
    verify: { certificates: certificate },
    // A nonce is kept until its message expires, which by default is after the run's end.
    ttlMs: 20_000,
    clockSkewMs: 0,
  });

export const PLANNED = "a planned failure";

/** More than is set aside in memory. */
export const SPILLING_BYTES = 20 * 65_536;

export const { contract } = await loadContract("fixtures/vault/vault.wsdl");

const CHUNK = new Uint8Array(65_536).map((_, at) => at % 251);

/** After its bytes it ends, fails, or stalls until the signal fires. */
export function data(size: number, then?: "fail" | AbortSignal): DataHandler {
  return DataHandler.from(async function* () {
    for (let left = size; left > 0; left -= CHUNK.length)
      yield CHUNK.subarray(0, left);
    if (!then) return;
    if (then !== "fail" && !then.aborted) await once(then, "abort");
    throw new Error(PLANNED);
  });
}

export function isData(bytes: Uint8Array, size: number): boolean {
  for (let at = 0; at < size; at += CHUNK.length) {
    const part = bytes.subarray(at, at + CHUNK.length);
    if (Buffer.compare(part, CHUNK.subarray(0, size - at))) return false;
  }
  return bytes.length === size;
}
