import { closeClient } from "../../runtime/client/client.js";
import { httpAuth } from "../../runtime/node.js";
import { logging } from "../../runtime/features/logging/logging.js";
import { SoapFault } from "../../runtime/pipeline/message/fault.js";
import { tcp } from "../../runtime/tcp.js";
import type { Feature } from "../../runtime/pipeline/feature.js";
import { faultToJson } from "../../toolbox/fault-json.js";
import { jsonText } from "../../toolbox/json-text.js";
import { MessageForm } from "../../toolbox/messages.js";
import { findOperation, findPorts, portLabel } from "../../toolbox/ports.js";
import { contractClient } from "../../toolbox/run.js";
import { serviceAccess } from "./access.js";
import {
  checkOneStdin,
  openContract,
  portFeatures,
  readJson,
  warn,
} from "./input.js";
import type { InputFlags } from "./input.js";
import { escapedText, linesText } from "./terminal.js";

interface Flags extends InputFlags {
  readonly data?: string;
  readonly soapHeaders?: string;
  readonly endpoint?: string;
  readonly withHeaders?: boolean;
  readonly validate?: boolean;
  readonly unchecked?: boolean;
  readonly verbose?: boolean;
}

export function wireLog(): Feature {
  return logging({
    log: (entry) =>
      process.stderr.write(escapedText(`${entry.replaceAll("\r\n", "\n")}\n`)),
    maxBytes: 2 ** 24,
  });
}

export async function call(
  [wsdl = "", name = ""]: string[],
  flags: Flags,
): Promise<number> {
  const { data, soapHeaders, endpoint, validate, timeoutMs } = flags;
  checkOneStdin([wsdl, data, soapHeaders]);
  const json = data === undefined ? undefined : await readJson(data, "--data");
  const headersJson =
    soapHeaders === undefined
      ? undefined
      : await readJson(soapHeaders, "--soap-headers");

  const { contract, types, subject } = await openContract(wsdl, flags);
  const [{ port, operation }] = findOperation(
    findPorts(contract, flags.port),
    name,
  );
  const { authScheme, auth, httpHeaders, proxy, noProxy, tls } = serviceAccess(
    subject,
    flags,
    port,
  );

  const request = new MessageForm(types, operation, "input");
  const values = request.fromJson(json);
  const headers = {
    ...values.soapHeaders,
    ...(headersJson !== undefined && request.headersFromJson(headersJson)),
  };
  const warned = new Set<string>();
  const client = contractClient(contract, portLabel(contract, port), {
    auth,
    httpHeaders,
    proxy,
    noProxy,
    tls,
    endpoint,
    timeoutMs,
    validate,
    unchecked: flags.unchecked,
    features: [
      ...(await portFeatures(port)),
      tcp(),
      httpAuth(authScheme ?? "any"),
      ...(flags.verbose ? [wireLog()] : []),
    ],
    onWarning({ path, message }) {
      const kind = `${path.replace(/\[\d+/g, "")} ${message}`;
      if (!warned.has(kind)) warn(flags, `${path}: ${message}`);
      warned.add(kind);
    },
  });
  const print = (result: unknown): void =>
    void process.stdout.write(escapedText(jsonText(result)));
  try {
    const method = client[name]!;
    const options =
      Object.keys(headers).length > 0 ? { soapHeaders: headers } : {};
    // Headers are read only on request, so that a flawed one costs nothing otherwise.
    const { value: body, soapHeaders: received } = flags.withHeaders
      ? await method.withResponse(values.body, options)
      : { value: await method(values.body, options), soapHeaders: undefined };
    if (operation.output)
      print(
        await new MessageForm(types, operation, "output").toJson({
          body,
          soapHeaders: received,
        }),
      );
    return 0;
  } catch (error) {
    if (!(error instanceof SoapFault)) throw error;
    print(await faultToJson(types, operation.faults, error));
    process.stderr.write(
      linesText([
        `error: ${name} failed with ${error.name} (${error.rawCode}): ${error.reason}`,
      ]),
    );
    return 1;
  } finally {
    await closeClient(client);
  }
}
