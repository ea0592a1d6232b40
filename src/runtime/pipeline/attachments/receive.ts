import type { Codec } from "../codec.js";
import { toWebServiceError, WebServiceError } from "../../core/errors.js";
import type { Message } from "../message/message.js";
import type { FeatureContext } from "../feature.js";
import type { Packet, PacketKey } from "../packet.js";
import { meterKey } from "./body-meter.js";
import { PartStore, partStoreKey } from "./part-store.js";
import type { PartSource } from "./part-store.js";
import { inlineHeaderParts } from "./unmarshaller.js";

/** Parts that follow within this time have their types known with the envelope. */
const GRACE_MS = 25;

/** The property that is set when a feature has `inlinesHeaderParts`. */
export const headerPartsDeferredKey: PacketKey<boolean> = {
  name: "wsimport.headerPartsDeferred",
  scope: "handler",
};

/** Reads a container of any kind as far as its envelope, and leaves the rest to arrive. */
export async function receiveMessage(
  source: PartSource,
  envelope: Pick<Codec, "decode">,
  packet: Packet,
  context: FeatureContext,
): Promise<Message> {
  const store = new PartStore(source, packet, context);
  let timer: ReturnType<typeof setTimeout> | undefined;
  try {
    let part;
    while ((part = await source.next()) && !part.root) await store.store(part);
    if (!part)
      throw new WebServiceError(
        "INVALID_MESSAGE",
        "None of the message's parts is its root, which holds the envelope.",
      );
    const { contentType = "" } = part;
    const body = packet.get(meterKey)?.envelope(part.body) ?? part.body;
    const message = await envelope.decode({ contentType, body }, packet);
    message.attachments = store;
    await Promise.race([
      store.pump(),
      new Promise((resolve) => (timer = setTimeout(resolve, GRACE_MS))),
    ]);
    if (store.failure) throw store.failure;
    // Tubes read headers synchronously, so the parts that headers include are
    // inlined first.
    if (!packet.get(headerPartsDeferredKey))
      await inlineHeaderParts(message, context.limits);
    if (context.side === "client")
      store.expire(packet.timeoutMs, packet.signal);
    return message;
  } catch (error) {
    source.close();
    store.close(toWebServiceError(error));
    throw error;
  } finally {
    clearTimeout(timer);
  }
}

/** Whether the call has received a message in a container of any kind. */
export function receivedContainer(packet: Packet): boolean {
  return !!packet.get(partStoreKey);
}
