// What the commands that run a server share.
import { setTimeout as sleep } from "node:timers/promises";
import { fail } from "../../documents/diagnostics.js";

/** How long calls in flight may delay the end. */
const GRACE_MS = 2000;

/** `--port` takes both a TCP port and the ports of a WSDL, whose names never start with a digit. */
export function splitPorts(given: readonly string[] = []): {
  tcpPort: number;
  names: string[];
} {
  const numbers = given.filter((it) => /^\d+$/.test(it));
  const tcpPort = Number(numbers.at(-1) ?? 0);
  if (tcpPort > 65535)
    fail("INVALID_OPTION", `--port ${tcpPort} is not a TCP port.`);
  return { tcpPort, names: given.filter((it) => !numbers.includes(it)) };
}

/** Listens for signals at once, so call it before printing the address. It ends the process. */
export async function serveUntilSignal(server: {
  close(): Promise<void>;
}): Promise<never> {
  await new Promise((stop) => {
    for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"])
      process.once(signal, stop);
  });
  await Promise.race([server.close(), sleep(GRACE_MS)]);
  // A user's module or a call in flight may hold timers or connections open.
  process.exit(0);
}
