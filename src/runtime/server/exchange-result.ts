import type { ExchangeResult } from "../pipeline/interceptors.js";
import { SoapFault } from "../pipeline/message/fault.js";
import type { Message } from "../pipeline/message/message.js";
import type { Packet } from "../pipeline/packet.js";
import { failureKey } from "../pipeline/server-keys.js";
import { readFault } from "../protocol/soap/read-fault.js";
import type { Exchange } from "./exchange.js";

/** The fault that a tube answered with, for which no error was thrown. */
function faultOf(message: Message): SoapFault {
  try {
    const { reason, ...parts } = readFault(message);
    return new SoapFault(reason, parts);
  } catch (cause) {
    return new SoapFault("A tube answered with a fault.", { cause });
  }
}

/** Encodes the reply to a request, and says how its exchange ended. */
export async function resultOf(
  exchange: Exchange,
  request: Packet,
  response: Packet,
): Promise<ExchangeResult> {
  const { message } = response;
  if (message?.isFault && request.get(failureKey) === undefined)
    request.set(failureKey, faultOf(message));
  const { status, headers } = await exchange.reply(response);
  // A tube may have replaced a fault by a result.
  const recovered = status < 300 && message && !message.isFault;
  return {
    status,
    headers,
    operation: request.operation?.name,
    error: recovered ? undefined : request.get(failureKey),
    warnings: request.warnings,
  };
}
