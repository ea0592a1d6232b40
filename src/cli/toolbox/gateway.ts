import { readFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { isIPv6 } from "node:net";
import { networkInterfaces } from "node:os";
import { fail } from "../../documents/diagnostics.js";
import { messageOf } from "../../runtime/core/errors.js";
import type { LimitOptions } from "../../runtime/core/limits.js";
import { createGateway } from "../../runtime/gateway.js";
import { isLoopback } from "../../runtime/gateway/guard.js";
import { hostnameOf } from "../../runtime/gateway/options.js";
import { publish } from "../../runtime/node.js";
import { logSafe } from "../../runtime/server/rejection.js";
import { MessageForm } from "../../toolbox/messages.js";
import { portOpenApi } from "../../toolbox/openapi.js";
import { portLabel, protocolOf } from "../../toolbox/ports.js";
import { inTermsOfFlags } from "../fetch-flags.js";
import { portClient } from "./client.js";
import type { ClientFlags } from "./client.js";
import { checkOneStdin, openContract, readJson, warn } from "./input.js";
import { choosePort } from "./openapi.js";
import { serveUntilSignal, splitPorts } from "./serving.js";
import { linesText } from "./terminal.js";

interface Flags extends ClientFlags {
  readonly host: string;
  readonly allowHost?: readonly string[];
  readonly allowOrigin?: readonly string[];
  readonly operations?: readonly string[];
  readonly soapHeaders?: string;
  readonly requestLimits?: LimitOptions;
}

const bracketed = (host: string): string => (isIPv6(host) ? `[${host}]` : host);

/** The names by which callers reach an address that is listened on. */
function namesOf(hostname: string): string[] {
  if (hostname !== "0.0.0.0" && hostname !== "[::]") return [hostname];
  const addresses = Object.values(networkInterfaces()).flatMap((it = []) => it);
  return [hostname, ...addresses.map(({ address }) => bracketed(address))];
}

export async function gateway(
  [wsdl = ""]: string[],
  flags: Flags,
): Promise<number> {
  const { soapHeaders, operations, quiet } = flags;
  checkOneStdin([wsdl, soapHeaders]);
  const { tcpPort, names } = splitPorts(flags.port);
  const host = bracketed(flags.host);
  const hostname = /:\d*$/.test(host) ? undefined : hostnameOf(host);
  if (!hostname)
    fail("INVALID_OPTION", "--host takes an address or a name, with no port.");
  const headersJson =
    soapHeaders === undefined
      ? undefined
      : await readJson(soapHeaders, "--soap-headers");

  const loaded = await openContract(wsdl, flags);
  const { contract, types } = loaded;
  const port = choosePort(loaded, names, flags);
  const openApi = portOpenApi(loaded, port, { operations });
  // Each operation is sent those of the headers that it declares.
  const headers = Object.values(port.binding.descriptor.operations).flatMap(
    ({ input }) => input.headers ?? [],
  );
  const anyRequest = { input: { parts: [], headers } };
  const client = await portClient(
    loaded,
    port,
    flags,
    headersJson === undefined
      ? undefined
      : new MessageForm(types, anyRequest, "input").headersFromJson(
          headersJson,
        ),
  );

  const log = (line: string): void => {
    if (!quiet) process.stderr.write(linesText([line]));
  };
  const script = createRequire(import.meta.url).resolve("rapidoc");
  const handler = createGateway(client, {
    operations,
    openApi,
    docsScript: await readFile(script, "utf8"),
    allowedHosts: [...namesOf(hostname), ...(flags.allowHost ?? [])],
    allowedOrigins: flags.allowOrigin,
    limits: flags.requestLimits,
    onError(error, operation = "The gateway") {
      const cause = inTermsOfFlags(messageOf(error));
      process.stderr.write(linesText([`error: ${operation} failed: ${cause}`]));
    },
  });
  const server = await publish(`http://${hostname}:${tcpPort}/`, {
    ...handler,
    handleHttp: (call, respond) =>
      handler.handleHttp(call, (reply, timeoutMs) => {
        const path = call.target.split("?", 1)[0];
        log(logSafe(`${reply.status} ${call.method} ${path}`));
        return respond(reply, timeoutMs);
      }),
  });
  const stopped = serveUntilSignal(server);
  if (!isLoopback(hostname))
    warn(
      flags,
      `The gateway asks for no login, so whoever can reach ${hostname} calls the service with your credentials.`,
    );
  process.stdout.write(
    linesText([
      `${server.url}  ${portLabel(contract, port)}, ${protocolOf(port)}`,
    ]),
  );
  log(`Try the operations at ${server.url}docs. Press Ctrl-C to stop.`);
  return stopped;
}
