// Builds programs on gSOAP, for tests and benchmarks.
import { execFile, spawn, spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { once } from "node:events";
import fs from "node:fs";
import { join, parse } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { describeWith } from "./available.js";

const execute = promisify(execFile);
const cache = fileURLToPath(new URL("../../.tmp/gsoap", import.meta.url));
const SHARE = "/usr/share/gsoap";
/** Debian's library is built with these, and they change the layout of `struct soap`. */
const LIBRARY_FLAGS = ["-DWITH_IPV6", "-DWITH_DOM"];

export const hasGsoap =
  fs.existsSync("/usr/include/stdsoap2.h") &&
  ["wsdl2h", "soapcpp2", "g++"].every((it) => !spawnSync(it, ["-V"]).error);

export const describeGsoap = describeWith("gSOAP and g++", hasGsoap);

export interface GsoapProgram {
  /** A contract in one file. Its first namespace has the prefix `ns1`. */
  wsdl: string;
  /** The C++ file with `main`. It may include `soapH.h` and `namespaces.h`. */
  source: string;
  /** Generated stubs to link. */
  stubs?: ("soapClient.cpp" | "soapServer.cpp")[];
  /** For g++. */
  flags?: string[];
}

type Run = (command: string, ...args: string[]) => Promise<unknown>;

/** Returns the path of the `program` that `build` makes in an empty folder. Each version of the inputs is built once. */
async function buildOnce(
  source: string,
  inputs: (string | Buffer)[],
  build: (run: Run, cwd: string) => Promise<void>,
) {
  const hash = createHash("sha256")
    .update(spawnSync("soapcpp2", ["-V"]).stdout)
    .update(fs.readFileSync(source));
  for (const input of inputs) hash.update(input);
  const id = hash.digest("hex").slice(0, 16);
  const program = join(cache, `${parse(source).name}-${id}`);
  if (fs.existsSync(program)) return program;

  // Parallel workers each build in private, and rename the same result.
  fs.mkdirSync(cache, { recursive: true });
  const cwd = fs.mkdtempSync(`${program}-draft-`);
  const run: Run = (command, ...args) =>
    execute(command, args, { cwd, maxBuffer: 2 ** 26 });
  try {
    await build(run, cwd);
    fs.renameSync(join(cwd, "program"), program);
  } finally {
    fs.rmSync(cwd, { recursive: true });
  }
  return program;
}

/** Builds a program for a contract, and returns its path. */
export function buildGsoap({
  wsdl,
  source,
  stubs = [],
  flags = [],
}: GsoapProgram) {
  const inputs = [JSON.stringify([stubs, flags]), fs.readFileSync(wsdl)];
  return buildOnce(source, inputs, async (run, cwd) => {
    await run("wsdl2h", "-c++11", "-o", "service.h", wsdl);
    await run("soapcpp2", "-c++11", "-Lwx", `-I${SHARE}/import`, "service.h");
    const table = fs.readdirSync(cwd).find((it) => it.endsWith(".nsmap"))!;
    fs.renameSync(join(cwd, table), join(cwd, "namespaces.h"));
    await run(
      "g++",
      ...[...LIBRARY_FLAGS, ...flags, "-I.", "-o", "program"],
      ...[source, "soapC.cpp", ...stubs, "-l:libgsoap++.a"],
    );
  });
}

/** Builds a C server on the WS-Trust plugin, and returns its path. */
export function buildGsoapSts(source: string) {
  return buildOnce(source, [], async (run, cwd) => {
    fs.writeFileSync(join(cwd, "service.h"), '#import "wst.h"\n');
    const imports = `-I${SHARE}/import:${SHARE}`;
    await run("soapcpp2", "-c", "-2", "-SLwx", imports, "service.h");
    const plugins = ["wsaapi", "wsseapi", "smdevp", "mecevp"];
    await run(
      "gcc",
      ...[...LIBRARY_FLAGS, "-DWITH_OPENSSL", "-DWITH_GZIP", "-w"],
      ...["-I.", `-I${SHARE}`, `-I${SHARE}/plugin`, "-o", "program"],
      ...[
        source,
        "soapC.c",
        "soapServer.c",
        `${SHARE}/custom/struct_timeval.c`,
      ],
      ...plugins.map((it) => `${SHARE}/plugin/${it}.c`),
      ...["-l:libgsoapssl.a", "-lssl", "-lcrypto", "-lz"],
    );
  });
}

/** Starts a server that prints its URL as its first line. */
export async function startGsoap(program: string, ...args: string[]) {
  const child = spawn(program, args, { stdio: ["ignore", "pipe", "inherit"] });
  const closed = once(child, "close");
  const url = await new Promise<string>((resolve, reject) => {
    child.stdout.once("data", (line) => resolve(String(line).trim()));
    closed.then(() => reject(new Error(`${program} ended.`)), reject);
  });
  return {
    url,
    async close() {
      child.kill();
      await closed;
    },
  };
}
