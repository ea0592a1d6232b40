// The client with which a tool calls a service.
import type { PortContract } from "../../mapping/contract.js";
import { logging } from "../../runtime/features/logging/logging.js";
import { httpAuth } from "../../runtime/node.js";
import type { Feature } from "../../runtime/pipeline/feature.js";
import type { HeaderValues } from "../../runtime/protocol/soap/soap-headers.js";
import { tcp } from "../../runtime/tcp.js";
import { portLabel } from "../../toolbox/ports.js";
import { contractClient } from "../../toolbox/run.js";
import type { UntypedClient } from "../../toolbox/run.js";
import { serviceAccess } from "./access.js";
import { portFeatures, warn } from "./input.js";
import type { InputFlags, OpenContract } from "./input.js";
import { escapedText } from "./terminal.js";

export interface ClientFlags extends InputFlags {
  readonly endpoint?: string;
  readonly validate?: boolean;
  readonly unchecked?: boolean;
  readonly verbose?: boolean;
}

/** A gateway runs for long, so the warnings that it remembers are bounded. */
const MAX_WARNINGS = 1000;

export function wireLog(): Feature {
  return logging({
    log: (entry) =>
      process.stderr.write(escapedText(`${entry.replaceAll("\r\n", "\n")}\n`)),
    maxBytes: 2 ** 24,
  });
}

export async function portClient(
  { contract, subject }: OpenContract,
  port: PortContract,
  flags: ClientFlags,
  soapHeaders?: HeaderValues,
): Promise<UntypedClient> {
  const { endpoint, validate, timeoutMs } = flags;
  const { authScheme, spn, auth, httpHeaders, proxy, noProxy, tls } =
    serviceAccess(subject, flags, port);
  const warned = new Set<string>();
  return contractClient(contract, portLabel(contract, port), {
    auth,
    httpHeaders,
    proxy,
    noProxy,
    tls,
    endpoint,
    ...(soapHeaders && { soapHeaders }),
    timeoutMs,
    validate,
    unchecked: flags.unchecked,
    features: [
      ...(await portFeatures(port)),
      tcp(),
      authScheme === "negotiate"
        ? httpAuth(authScheme, { spn })
        : httpAuth(authScheme ?? "any"),
      ...(flags.verbose ? [wireLog()] : []),
    ],
    onWarning({ path, message }) {
      const kind = `${path.replace(/\[\d+/g, "")} ${message}`;
      if (warned.has(kind) || warned.size === MAX_WARNINGS) return;
      warn(flags, `${path}: ${message}`);
      warned.add(kind);
    },
  });
}
