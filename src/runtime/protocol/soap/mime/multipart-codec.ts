import type { Attachment, AttachmentSet } from "../../../core/attachment.js";
import {
  formatContentType,
  parseContentType,
} from "../../../core/content-type.js";
import type { DataHandler } from "../../../core/data-handler.js";
import { IncludingWriter } from "../../../pipeline/attachments/including-writer.js";
import { receiveMessage } from "../../../pipeline/attachments/receive.js";
import type { Codec, Content } from "../../../pipeline/codec.js";
import type { FeatureContext } from "../../../pipeline/feature.js";
import { hasAttachments } from "../../../pipeline/message/attachments.js";
import type { PacketKey } from "../../../pipeline/packet.js";
import { XOP_TYPE } from "../../../xml/xop-include.js";
import { readMultipart } from "./read-multipart.js";
import { writeMultipart } from "./write-multipart.js";

/** Set once a call has received a message in MTOM. */
export const receivedXopKey: PacketKey<boolean> = {
  name: "wsimport.receivedXop",
  scope: "handler",
};

/** The attachments that travel by themselves: those at hand, and those yet to arrive. */
export function looseParts(
  set: AttachmentSet,
  included: ReadonlySet<DataHandler> | undefined,
): [Attachment[], (() => AsyncIterable<Attachment>)?] {
  const isLoose = (it: Attachment): boolean =>
    !it.inline && !included?.has(it.data);
  if (set.complete) return [set.known.filter(isLoose)];
  return [
    [],
    async function* () {
      for await (const it of set) if (isLoose(it)) yield it;
    },
  ];
}

/** Reads every multipart/related, MTOM too, and writes one where a message has attachments. */
export function multipartCodec(
  context: FeatureContext,
  envelope: Codec,
): Codec {
  return {
    mediaTypes: ["multipart/related"],

    encode(packet) {
      const set = packet.message?.attachments;
      if (!set) return undefined;
      let included: Set<DataHandler> | undefined;
      const root = envelope.encode(packet, {
        wrapWriter: (writer) =>
          hasAttachments(set)
            ? new IncludingWriter(writer, set, (data) =>
                (included ??= new Set()).add(data),
              )
            : writer,
      });
      // Writing the envelope may have added attachments.
      if (!root || !hasAttachments(set)) return root;
      const [parts, later] = looseParts(set, included);
      if (parts.length === 0 && !later) return root;
      const { mediaType: type, parameters } = parseContentType(
        root.contentType,
      );
      const action = parameters.get("action");
      return writeMultipart(root, { type, action }, parts, later);
    },

    decode({ contentType, body }, packet) {
      const outer = parseContentType(contentType).parameters;
      const decode = (root: Content): ReturnType<Codec["decode"]> => {
        let { mediaType, parameters } = parseContentType(root.contentType);
        const charset = parameters.get("charset");
        let action = parameters.get("action");
        if (mediaType === XOP_TYPE) {
          packet.set(receivedXopKey, true);
          ({ mediaType, parameters } = parseContentType(
            parameters.get("type") ?? "",
          ));
        }
        // Each toolkit has its own place for SOAP 1.2's action.
        action ??=
          parameters.get("action") ??
          outer.get("action") ??
          parseContentType(outer.get("start-info") ?? "").parameters.get(
            "action",
          );
        // XML text is the last encoding, and its envelope tells the version.
        if (/xml$|^$/.test(mediaType)) mediaType = envelope.mediaTypes.at(-1)!;
        const type = formatContentType(mediaType, { charset });
        packet.action ??= action;
        return envelope.decode({ contentType: type, body: root.body }, packet);
      };
      const source = readMultipart(body, outer, context.limits);
      return receiveMessage(source, { decode }, packet, context);
    },
  };
}
