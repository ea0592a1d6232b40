// The second pass over an envelope that is nearly well-formed. Only a failure of the first pass starts it.
import { parseContentType } from "../../../core/content-type.js";
import { WebServiceError } from "../../../core/errors.js";
import { treeBody } from "../../../pipeline/message/body.js";
import type { Body } from "../../../pipeline/message/body.js";
import type { Message } from "../../../pipeline/message/message.js";
import type { Packet } from "../../../pipeline/packet.js";
import { END_DOCUMENT } from "../../../xml/reader.js";
import { XmlTextReader } from "../../../xml/text-reader.js";
import { readMessage, readMessageWith } from "../read-message.js";
import { readerOf } from "../text-codec.js";
import type { ReceivedXml } from "../text-codec.js";
import {
  isExpected,
  isSigned,
  mayBeRenamed,
  mayRepair,
  warnOfRepair,
} from "./expectation.js";
import { repairMarkup } from "./markup.js";
import { checkRelabelledRoot, noteIfMultipart } from "./multipart.js";
import { holdsStandIn } from "./prefixes.js";
import { giveUp, MAX_REPAIRED_BYTES, Repairs } from "./repairs.js";
import { repairEncoding } from "./stray-bytes.js";
import { findEnvelope } from "./surroundings.js";

interface Repaired {
  readonly message: Message;
  /** The message's unread body, of which each reader takes a copy. */
  readonly body: Body;
  readonly flaws: ReadonlySet<string>;
  /** What the reader says of references to forbidden characters. */
  readonly forbidden: readonly string[];
  /** The payload has another name than the reply's, so the repair counts only once that is read as the reply. */
  readonly isRenamed: boolean;
}

const hasCode = (error: unknown, code: string): boolean =>
  error instanceof WebServiceError && error.code === code;

/** It throws unless the result is a whole envelope that answers the call. */
function repair({
  xml,
  contentType,
  packet,
  options: { limits },
}: ReceivedXml): Repaired {
  if (xml.length > MAX_REPAIRED_BYTES) giveUp();
  const repairs = new Repairs();
  const charset = parseContentType(contentType).parameters.get("charset");
  const text =
    typeof xml === "string" ? xml : repairEncoding(xml, charset, repairs);
  if (isSigned(text)) giveUp();
  const found = findEnvelope(text, repairs);
  const source = repairMarkup(found.xml, repairs, limits);
  if (repairs.flaws.size === 0) giveUp();

  const forbidden: string[] = [];
  const reader = new XmlTextReader(source, {
    limits,
    onForbiddenCharacter: (it) => forbidden.push(it),
  });
  let body!: Body;
  const message = readMessageWith(reader, (it) => (body = it));
  const isRenamed = !isExpected(message, packet, found.isSurrounded);
  if (isRenamed && (found.isSurrounded || !mayBeRenamed(message, packet)))
    giveUp();
  // Nothing is reported or read until the end has shown that all is well-formed.
  for (const rest = reader.fork(); rest.event !== END_DOCUMENT;) rest.next();
  const { flaws } = repairs;
  // Raw characters have become references, and are reported as what they were.
  const isRaw = (said: string): boolean =>
    [...flaws].some((it) => it.includes(/U\+\w+/.exec(said)![0]));
  return {
    message,
    body,
    flaws,
    isRenamed,
    forbidden: forbidden.filter((it) => !isRaw(it)),
  };
}

function report(repaired: Repaired, packet: Packet): void {
  for (const flaw of repaired.flaws) warnOfRepair(packet, flaw);
  const path = packet.operation?.name ?? "";
  for (const message of repaired.forbidden)
    if (!packet.warnings.some((it) => it.message === message))
      packet.warn({ code: "FORBIDDEN_CHARACTER", path, message });
}

/** A body that throws `error` unless it is read with success, and then calls `onRead`. */
function tentativeBody(body: Body, error: unknown, onRead: () => void): Body {
  const fail = (): never => {
    throw error;
  };
  return {
    ...body,
    toTree: fail,
    writeTo: fail,
    read(read) {
      let value;
      try {
        value = body.read(read);
      } catch {
        throw error;
      }
      onRead();
      return value;
    },
    copy: () => tentativeBody(body.copy(), error, onRead),
  };
}

/** Repairs the reply and warns of it, or throws the first pass's error. */
function secondPass(received: ReceivedXml, error: unknown): Repaired {
  const { packet } = received;
  let repaired: Repaired;
  try {
    repaired = repair(received);
  } catch {
    throw error;
  }
  if (!repaired.isRenamed) {
    report(repaired, packet);
    return repaired;
  }
  let isReported = false;
  const body = tentativeBody(repaired.body, error, () => {
    if (!isReported) report(repaired, packet);
    isReported = true;
  });
  return { ...repaired, body };
}

/** A copy of a repaired body, which throws `error` for a value that depends on an undeclared prefix. */
function guardedBody(repaired: Repaired, error: unknown): Body {
  const body = repaired.body.copy();
  if (![...repaired.flaws].some((it) => it.includes("undeclared"))) return body;
  return {
    ...body,
    read(read) {
      const value = body.read(read);
      if (holdsStandIn(value)) throw error;
      return value;
    },
    copy: () => guardedBody(repaired, error),
  };
}

/** A body that turns to the one that `recover` gives when reading it fails. */
function recoveringBody(body: Body, recover: (error: unknown) => Body): Body {
  const toTree: Body["toTree"] = () => {
    try {
      return body.toTree();
    } catch (error) {
      return recover(error).toTree();
    }
  };
  return {
    name: body.name,
    readsOnce: true,
    mayRestart: true,
    toTree,
    read(read) {
      try {
        return body.read(read);
      } catch (error) {
        return recover(error).read(read);
      }
    },
    writeTo: (writer) => treeBody(toTree()).writeTo(writer),
    copy: () => recoveringBody(body.copy(), recover),
  };
}

/** Reads a client's reply, and repairs it if that fails, whether now or when its body is read. */
export function readOrRepair(received: ReceivedXml): Message {
  const { packet } = received;
  if (!mayRepair(packet)) return readMessage(readerOf(received));
  checkRelabelledRoot(received);
  let repaired: Repaired | undefined;
  try {
    const recover = (error: unknown): Body => {
      if (!hasCode(error, "MALFORMED_XML")) throw error;
      repaired ??= secondPass(received, error);
      repaired.message.readListener = message.readListener;
      return guardedBody(repaired, error);
    };
    const message = readMessageWith(readerOf(received), (it) =>
      recoveringBody(it, recover),
    );
    return message;
  } catch (error) {
    // Markup before the envelope is taken for a root of the wrong name.
    const isUnparsed =
      hasCode(error, "MALFORMED_XML") || hasCode(error, "INVALID_MESSAGE");
    if (!isUnparsed || noteIfMultipart(received, error as WebServiceError))
      throw error;
    repaired = secondPass(received, error);
    repaired.message.setBody?.(guardedBody(repaired, error));
    return repaired.message;
  }
}
