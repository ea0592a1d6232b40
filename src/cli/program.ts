import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Command, Option } from "commander";
import { packageRoot } from "../emit/package-root.js";
import { CHOICES, type GenerateOptions } from "../options.js";
import { addFetchFlags, type FetchFlags } from "./fetch-flags.js";
import {
  choice,
  commaList,
  limit,
  milliseconds,
  repeated,
} from "./flag-values.js";
import { addJavaFlags } from "./java-flags.js";
import { addRuntimeFlags } from "./runtime-flags.js";
import { addToolboxCommands } from "./toolbox/commands.js";

export interface Flags
  extends Omit<GenerateOptions, "wsdl" | keyof FetchFlags>, FetchFlags {
  readonly config?: string;
  readonly watch?: boolean;
  readonly pollMs?: number;
  readonly quiet?: boolean;
  readonly verbose?: boolean;
}

const EXAMPLES = `
Examples:
  wsimport 'https://example.com/shop?wsdl' -d src/shop
  wsimport shop.wsdl -d src/shop --operations placeOrder,cancelOrder --long string
  wsimport shop.wsdl -d src/shop --impl src/shop-service.ts
  wsimport device.wsdl media.wsdl -d src/camera
  wsimport invoice.xsd -d src/invoice
  wsimport - -d src/shop --platform web < shop.wsdl
  wsimport 'https://example.com/shop?wsdl' -d src/shop --snapshot wsdl/shop
  wsimport              # generate what wsimport.config.ts lists
  wsimport --watch      # and again on every change
  wsimport --check      # in CI: fail if the output is out of date
  wsimport --update     # refresh the snapshots, and show what changed
  wsimport describe shop.wsdl`;

export function packageVersion(): string {
  const text = readFileSync(join(packageRoot, "package.json"), "utf8");
  return (JSON.parse(text) as { version: string }).version;
}

export function createProgram(): Command {
  const program = new Command("wsimport")
    .description(
      "Generates a typed TypeScript client or server from a WSDL, or types from XML Schemas.",
    )
    .argument(
      "[wsdl...]",
      "WSDLs or schemas: files or URLs, or - for standard input (default: the config's)",
    )
    .optionsGroup("Workflow:")
    .option("--config <file>", "default: wsimport.config.ts, .js or .json")
    .option("--check", "write nothing, and fail if a file is out of date")
    .addOption(
      new Option("-w, --watch", "generate again on every change").conflicts([
        "check",
        "update",
      ]),
    )
    .option(
      "--poll-ms <ms>",
      "how often --watch asks URLs (default: 10000)",
      milliseconds,
    )
    .option(
      "--snapshot <dir>",
      "save remote documents there once, then read them from there",
    )
    .option("--update", "refresh the snapshot, and print what changed")
    .optionsGroup("Input:")
    .option("--catalog <file>", "an OASIS XML catalog (repeatable)", repeated)
    .option("--operations <a,b>", "generate only these operations", commaList)
    .option(
      "--types <a,b>",
      "of a base type's descendants, generate only these",
      commaList,
    )
    .option("--port <name>", "generate only this port (repeatable)", commaList)
    .option("--plugin <module>", "a parser extension (repeatable)", repeated)
    .option("--strict", "make every defect of the contract an error")
    .option("--offline", "fetch no URL")
    .option("--timeout-ms <ms>", "the longest wait for a server", milliseconds)
    .option(
      "--limits <name=n>",
      "change a limit on documents (repeatable)",
      limit,
    )
    .optionsGroup("Types:")
    .addOption(choice("--long <type>", "xs:long and xs:integer", CHOICES.long))
    .addOption(choice("--decimal <type>", "xs:decimal", CHOICES.decimal))
    .addOption(choice("--date-time <type>", "xs:dateTime", CHOICES.dateTime))
    .addOption(choice("--binary <type>", "xs:base64Binary", CHOICES.binary))
    .addOption(
      choice(
        "--xsi-type <mode>",
        "xsi:type on a simple or nil element",
        CHOICES.xsiType,
      ),
    )
    .optionsGroup("Output:")
    .option(
      "-d, --out-dir <dir>",
      "where to write (default: [src/]generated/<service>)",
    )
    .option("--server", "generate the server side too")
    .option(
      "--impl <file>",
      "write a skeleton to edit, once (implies --server)",
    )
    .option("--templates <dir>", "override handlebars templates");
  addJavaFlags(addFetchFlags(addRuntimeFlags(program)))
    .optionsGroup("Other:")
    .option("-q, --quiet", "print errors only")
    .option("--verbose", "list the documents read and the files written")
    .version(packageVersion(), "-V, --version", "print the version")
    .helpOption("-h, --help", "print this help")
    .addHelpText("after", EXAMPLES)
    .showHelpAfterError("  Run wsimport --help for the flags and examples.")
    .exitOverride();
  return addToolboxCommands(program);
}
