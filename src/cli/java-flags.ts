// Our own spelling of what Java's wsimport can do.
import type { Command } from "commander";

export function addJavaFlags(command: Command): Command {
  return command
    .optionsGroup(
      "From Java (its own flags work too, see docs/guides/from-java.md):",
    )
    .option(
      "-b, --binding <path>",
      "a JAXB or JAX-WS binding file, or a schema (repeatable)",
      (value: string, earlier: string[] = []) => [...earlier, value],
    )
    .option("--additional-headers", "make headers of unbound message parts")
    .option("--wsdl-location <url>", "export this as wsdlLocation")
    .option("--impl-service <name>", "limit the skeleton to this service")
    .option("--impl-port <name>", "limit the skeleton to this port");
}
