// Compiles and runs the C# peers of test/peers/dotnet, inside PowerShell.
import { execFile } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { describeWith } from "./available.js";

const root = fileURLToPath(new URL("../..", import.meta.url));
const peers = join(root, "test/peers/dotnet");
/** `scripts/install-dotnet.sh` fills this folder. */
const folder = process.env.WSIMPORT_TEST_DOTNET ?? join(root, ".test-dotnet");
const pwsh = join(folder, "bin/pwsh");

export const describeDotnet = describeWith(
  "PowerShell, for .NET and WCF",
  existsSync(pwsh),
);

/**
 * Calls the static `Run(string[])` of the class `name`, in the file of that
 * name, and returns what it printed. `env` may add `SSL_CERT_FILE` for a test CA.
 */
export async function runDotnet(name: string, args: string[] = [], env = {}) {
  const script = [join(peers, "run.ps1"), join(peers, `${name}.cs`), name];
  const { stdout } = await promisify(execFile)(
    pwsh,
    ["-NoProfile", "-NonInteractive", "-File", ...script, ...args],
    {
      timeout: 100_000,
      maxBuffer: 2 ** 26,
      env: {
        ...process.env,
        POWERSHELL_TELEMETRY_OPTOUT: "1",
        POWERSHELL_UPDATECHECK: "Off",
        DOTNET_SYSTEM_GLOBALIZATION_INVARIANT: "1",
        NO_COLOR: "1",
        ...env,
      },
    },
  );
  return stdout;
}

/** Runs a class that uses `Calls.Report`, and returns how each call ended, by its name. */
export async function dotnetCalls(name: string, args: string[] = [], env = {}) {
  const lines = (await runDotnet(name, args, env)).trim().split("\n");
  return Object.fromEntries(lines.map((line) => JSON.parse(line)));
}
