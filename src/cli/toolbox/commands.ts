// The commands that work straight from a WSDL. Each is loaded only when it runs.
import { Option } from "commander";
import type { Command } from "commander";
import { checkOptions } from "../../options.js";
import { addFetchFlags, checkFetchFlags } from "../fetch-flags.js";
import { commaList, limit, milliseconds, repeated } from "../flag-values.js";
import { checkFlags } from "../misuse.js";
import type { InputFlags } from "./input.js";
import { runTool } from "./status.js";

const WSDL = "a file, a URL, a service of the config, or - for standard input";

export function addToolboxCommands(program: Command): Command {
  // Else the main command would take the flags that it shares with these.
  program.enablePositionalOptions().commandsGroup("Toolbox:");
  program.helpCommand("help [command]", "print the help of a command");
  const tool = (name: string, summary: string): Command =>
    program.command(name).description(summary).optionsGroup("Options:");

  finish(
    tool("describe", "list services, ports, operations and their types")
      .argument("<wsdl>", WSDL)
      .argument(
        "[name]",
        "show just this operation or type, with the types that it reaches",
      )
      .option("--port <name>", "only this port (repeatable)", repeated)
      .option("--types", "show the types however many there are")
      .option("--json", "print JSON"),
    async () => (await import("./describe.js")).describe,
    [
      "shop.wsdl",
      "shop.wsdl placeOrder",
      "shop.wsdl Order",
      "invoice.xsd",
      "'https://example.com/shop?wsdl' --json",
    ],
  );
  finish(
    sizeFlags(
      tool("sample", "print a request or a response to start from")
        .argument("<wsdl>", WSDL)
        .argument("<operation>", "or, in a schema, a global element or a type")
        .option(
          "--port <name>",
          "default: the first that has the operation",
          repeated,
        )
        .option("--response", "the response, not the request")
        .option("--xml", "the SOAP envelope or the document, not JSON")
        .option("--with-headers", "add the SOAP headers"),
    ),
    async () => (await import("./sample.js")).sample,
    [
      "shop.wsdl placeOrder > order.json",
      "shop.wsdl placeOrder --response --xml --full",
      "invoice.xsd Invoice --xml",
    ],
  );
  finish(
    tool("call", "call an operation, and print its result as JSON")
      .argument("<wsdl>", WSDL)
      .argument("<operation>")
      .option("--data <json|@file|->", "the input (default: {})")
      .option("--soap-headers <json|@file|->", "SOAP headers, by name")
      .option("--endpoint <url>", "default: the port's address")
      .option(
        "--port <name>",
        "default: the first that has the operation",
        repeated,
      )
      .option("--with-headers", "print the response's SOAP headers too")
      .option("--validate", "check facets and bounds, and fail on any warning")
      .option("--unchecked", "send values that the WSDL forbids, or omit some")
      .option("-v, --verbose", "show the wire on standard error"),
    async () => (await import("./call.js")).call,
    [
      `shop.wsdl placeOrder --data '{"line":[{"sku":"A-1","quantity":2}]}'`,
      "shop.wsdl placeOrder --data @order.json --endpoint http://127.0.0.1:8080/ShopPort -v",
    ],
  );
  finish(
    sizeFlags(
      tool(
        "mock",
        "serve the contract on 127.0.0.1, with samples or your answers",
      )
        .argument("<wsdl>", WSDL)
        .option(
          "--port <number|name>",
          "the TCP port (default: a free one), or only this WSDL port",
          repeated,
        )
        .option("--responses <file>", "answers by operation: JSON, or a module")
        .option(
          "--no-validate",
          "pass over facets, bounds and unknown elements",
        )
        .option("-v, --verbose", "show the wire on standard error"),
    ),
    async () => (await import("./mock.js")).mock,
    ["shop.wsdl --port 8080", "shop.wsdl --responses answers.json"],
  );
  finish(
    tool("diff", "show what changed, and what breaks existing clients")
      .argument("<old>", WSDL)
      .argument("<new>", WSDL)
      .option("--json", "print JSON"),
    async () => (await import("./diff.js")).diff,
    ["shop.wsdl 'https://example.com/shop?wsdl'"],
    "The exit status is 0 if they are compatible, 1 if clients break, and 2 on an error.",
  );
  finish(
    tool("openapi", "print the OpenAPI 3.1 document of the gateway")
      .argument("<wsdl>", WSDL)
      .option("--port <name>", "default: the first SOAP port", repeated)
      .option("--operations <a,b>", "only these operations", commaList)
      .option("--server <url>", "the gateway's URL (default: the document's)"),
    async () => (await import("./openapi.js")).openapi,
    ["shop.wsdl > openapi.json"],
  );
  finish(
    tool(
      "gateway",
      "serve the operations as JSON over HTTP, with a page to try them",
    )
      .argument("<wsdl>", WSDL)
      .option("--endpoint <url>", "the service (default: the port's address)")
      .option(
        "--port <number|name>",
        "the TCP port (default: a free one), or the WSDL port",
        repeated,
      )
      .option("--host <address>", "the address to listen on", "127.0.0.1")
      .option(
        "--allow-host <name>",
        "another name that it goes by (repeatable)",
        repeated,
      )
      .option(
        "--allow-origin <origin>",
        "let its pages call (repeatable)",
        repeated,
      )
      .option("--operations <a,b>", "only these operations", commaList)
      .option("--soap-headers <json|@file|->", "SOAP headers for every call")
      .option(
        "--request-limits <name=n>",
        "change a limit on requests (repeatable)",
        limit,
      )
      .option("-v, --verbose", "show the wire on standard error"),
    async () => (await import("./gateway.js")).gateway,
    ["shop.wsdl --endpoint https://example.com/shop --port 8080"],
    "Whoever reaches the gateway calls the service with your credentials.",
  );
  return program;
}

function sizeFlags(command: Command): Command {
  return command
    .addOption(
      new Option("--minimal", "samples have only what is required").conflicts(
        "full",
      ),
    )
    .option("--full", "samples have optional content to a depth of 6, not 3");
}

function finish<Flags>(
  command: Command,
  load: () => Promise<(args: string[], flags: Flags) => Promise<number>>,
  examples: readonly string[],
  note?: string,
): void {
  const name = command.name();
  command
    .option("-q, --quiet", "print no warnings or progress")
    .optionsGroup("Input:")
    .option("--config <file>", "default: wsimport.config.ts, .js or .json")
    .option("--no-config", "read no config")
    .option("--catalog <file>", "an OASIS XML catalog (repeatable)", repeated)
    .option(
      "-b, --binding <path>",
      "a JAXB or JAX-WS binding file, or a schema (repeatable)",
      repeated,
    )
    .option("--plugin <module>", "a parser extension (repeatable)", repeated)
    .option("--strict", "make every defect of the contract an error")
    .option("--offline", "fetch no document from a URL")
    .option("--timeout-ms <ms>", "the longest wait for a server", milliseconds)
    .option(
      "--limits <name=n>",
      "change a limit on documents (repeatable)",
      limit,
    );
  const lines = examples.map((args) => `  wsimport ${name} ${args}`);
  addFetchFlags(command)
    .addHelpText(
      "after",
      ["", ...(note ? [note, ""] : []), "Examples:", ...lines].join("\n"),
    )
    .showHelpAfterError(
      `  Run wsimport ${name} --help for the flags and examples.`,
    )
    .exitOverride()
    .action(() => {
      const flags = command.opts<InputFlags>();
      checkFlags(command, () => {
        checkFetchFlags(flags);
        checkOptions({ wsdl: command.args[0]!, limits: flags.limits });
      });
      return runTool(name === "diff" ? 2 : 1, async () =>
        (await load())(command.args, flags as Flags),
      );
    });
}
