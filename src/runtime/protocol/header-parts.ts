import { inlineHeaderParts } from "../pipeline/attachments/unmarshaller.js";
import type { FeatureContext } from "../pipeline/feature.js";
import type { Message } from "../pipeline/message/message.js";
import { blameCaller } from "./caller-faults.js";

/**
 * Replaces each `xop:Include` in a received message's headers by its part's base64
 * text. A feature with `inlinesHeaderParts` calls it once it has accepted the sender.
 */
export async function acceptHeaderParts(
  message: Message,
  { side, limits }: FeatureContext,
): Promise<void> {
  await inlineHeaderParts(message, limits).catch((error: unknown) => {
    throw side === "server" ? blameCaller(error) : error;
  });
}
