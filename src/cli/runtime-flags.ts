import type { Command } from "commander";
import { FEATURES } from "../emit/runtime/entries.js";
import { CHOICES } from "../options.js";
import { choice, commaList } from "./flag-values.js";

/** How the output of either command reaches its runtime. */
export function addRuntimeFlags(command: Command): Command {
  return command
    .addOption(
      choice(
        "--runtime <mode>",
        "copy the runtime, or import it",
        CHOICES.runtime,
      ),
    )
    .option("--runtime-dir <dir>", "a copy of the runtime that outputs share")
    .option(
      "--with <a,b>",
      `copy optional features too: ${FEATURES.join(", ")}`,
      commaList,
    )
    .addOption(
      choice(
        "--platform <name>",
        "use node:http, or only web APIs",
        CHOICES.platform,
      ),
    )
    .addOption(
      choice(
        "--import-extension <ext>",
        "how relative imports end (default: as the project needs)",
        CHOICES.importExtension,
      ),
    );
}
