// Compiles and runs the C# servers of test/peers/mono. Mono's HTTP listener
// binds every address, so a server and its client share a network namespace
// that has nothing but loopback.
import { fork, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { describeWith } from "./available.js";
import { root, succeed, temporaryFolder } from "./workspace.js";

const peers = join(root, "test/peers/mono");
const LIBRARIES =
  "System.ServiceModel,System.Runtime.Serialization,System.IdentityModel,System.Web,System.Web.Services,System.Data";
/** The arguments of `unshare` before a command. Mono dies with the namespace's first process. */
const ISOLATED = [
  ...["--map-root-user", "--net", "--pid", "--kill-child"],
  ...["sh", "-c", 'PATH="$PATH:/usr/sbin" ip link set lo up && exec "$@"', "-"],
];

export const describeMono = describeWith(
  "Mono, and a network namespace to run it in",
  spawnSync("unshare", [...ISOLATED, "mcs", "--version"]).status === 0,
);

export interface MonoPeer {
  /**
   * C# files, relative to test/peers/mono. `Main` gets the URL to serve and then
   * `args`, prints READY, and runs in a folder of its own.
   */
  sources: string[];
  args?: string[];
  /** A module there, whose functions take that URL first. Default `client.ts`. */
  client?: string;
}

/** The sources of a program that hosts the Orders contract in WCF. */
export const ordersHost = (main: string) => [
  main,
  "OrdersService.cs",
  "../dotnet/shared/Orders.cs",
];

/** Compiles C# files, which are relative to test/peers/mono. */
export function compileMono(program: string, sources: string[]) {
  return succeed(
    "mcs",
    [`-r:${LIBRARIES}`, `-out:${program}`, ...sources],
    peers,
  );
}

export async function startMono({
  sources,
  args = [],
  client = "client.ts",
}: MonoPeer) {
  const folder = temporaryFolder({}, "mono-");
  mkdirSync(join(folder, "bin"));
  const program = join(folder, "bin/Peer.exe");
  await compileMono(program, sources);
  const child = fork(
    join(root, "test/support/mono-namespace.ts"),
    [join(peers, client), folder, program, ...args],
    {
      cwd: root,
      execPath: "unshare",
      execArgv: [...ISOLATED, process.execPath, "--import", "tsx"],
      serialization: "advanced",
      stdio: ["ignore", "ignore", "pipe", "ipc"],
    },
  );
  let log = "";
  child.stderr.on("data", (chunk) => (log += chunk));
  const exited = once(child, "exit");
  const answer = () =>
    Promise.race([
      once(child, "message").then(([message]) => message),
      exited.then(() => Promise.reject(new Error(`Mono ended:\n${log}`))),
    ]);
  await answer();
  return {
    /**
     * Runs a function of the client module in the namespace, one at a time. Its
     * error is thrown here, with its properties but without its class.
     */
    async run(name: string, ...args: unknown[]) {
      child.send({ name, args });
      const { value, error } = await answer();
      if (error) throw Object.assign(new Error(), error);
      return value;
    },
    /** What Mono has printed. */
    log: () => log,
    async stop() {
      child.kill("SIGKILL");
      await exited;
    },
  };
}
