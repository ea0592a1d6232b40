import { closeClient } from "../../runtime/client/client.js";
import { SoapFault } from "../../runtime/pipeline/message/fault.js";
import { faultToJson } from "../../toolbox/fault-json.js";
import { jsonText } from "../../toolbox/json-text.js";
import { MessageForm } from "../../toolbox/messages.js";
import { findOperation, findPorts } from "../../toolbox/ports.js";
import { portClient } from "./client.js";
import type { ClientFlags } from "./client.js";
import { checkOneStdin, openContract, readJson } from "./input.js";
import { escapedText, linesText } from "./terminal.js";

interface Flags extends ClientFlags {
  readonly data?: string;
  readonly soapHeaders?: string;
  readonly withHeaders?: boolean;
}

export async function call(
  [wsdl = "", name = ""]: string[],
  flags: Flags,
): Promise<number> {
  const { data, soapHeaders } = flags;
  checkOneStdin([wsdl, data, soapHeaders]);
  const json = data === undefined ? undefined : await readJson(data, "--data");
  const headersJson =
    soapHeaders === undefined
      ? undefined
      : await readJson(soapHeaders, "--soap-headers");

  const loaded = await openContract(wsdl, flags);
  const { contract, types } = loaded;
  const [{ port, operation }] = findOperation(
    findPorts(contract, flags.port),
    name,
  );
  const client = await portClient(loaded, port, flags);

  const request = new MessageForm(types, operation, "input");
  const values = request.fromJson(json);
  const headers = {
    ...values.soapHeaders,
    ...(headersJson !== undefined && request.headersFromJson(headersJson)),
  };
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
