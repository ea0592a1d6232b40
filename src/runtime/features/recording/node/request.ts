// Describes a request by lines that are the same on each run, and that a person can compare.
import { createHash } from "node:crypto";
import {
  bytesInMemory,
  childElements,
  cidUrlOf,
  collectBytes,
  credentialsKey,
  partWriter,
  textOf,
  toElement,
  writeXmlText,
} from "../../../spi.js";
import type { DataHandler, Message, Packet, XmlElement } from "../../../spi.js";
import type { StoredRequest } from "../difference.js";
import { dataOf } from "../reply.js";
import { MASK } from "../secrets.js";
import type { Secrets } from "../secrets.js";

/** What differs on each call inside a SOAP header. In the Body such names are data. */
const VOLATILE =
  /^(security|signature|(message|request|correlation)id|created|expires)$|nonce|timestamp/i;

/** A longer value is stored as its start and its digest. */
const MAX_VALUE_LENGTH = 1000;

/** The random part of a content id that the runtime has made. */
const GENERATED_ID = /[^=:]*(@|%40)wsimport$/;

function digest(content: Uint8Array | string): string {
  return `sha256:${createHash("sha256").update(content).digest("hex").slice(0, 32)}`;
}

/** A stream can be read only once, and the server needs it, so its content is not compared. */
function describeData(data: DataHandler): string {
  const bytes = bytesInMemory(data);
  return `${data.contentType}, ${bytes ? `${bytes.length} bytes, ${digest(bytes)}` : "a stream"}`;
}

function quote(value: string): string {
  if (value.startsWith("cid:")) value = value.replace(GENERATED_ID, "");
  return value.length > MAX_VALUE_LENGTH
    ? `${JSON.stringify(value.slice(0, 60))}… ${digest(value)}`
    : JSON.stringify(value);
}

/** Gives the Envelope as a tree with each binary value in `binaries`, and leaves the message as it is. */
async function snapshot(
  message: Message,
  binaries: Map<string, DataHandler>,
): Promise<XmlElement> {
  const toPart = (data: DataHandler): string => {
    const id = `binary${binaries.size}@wsimport`;
    binaries.set(cidUrlOf(id), data);
    return id;
  };
  const { body } = writeXmlText((out) =>
    message
      .copy()
      .writeTo(
        partWriter(out, message.attachments, () => {}, { by: "href", toPart }),
      ),
  );
  return toElement(new TextDecoder().decode(await collectBytes(body)));
}

function learnCredentials(request: Packet, secrets: Secrets): void {
  const auth = request.get(credentialsKey)?.auth;
  const credential = auth && ("password" in auth ? auth.password : auth.bearer);
  if (typeof credential === "string") secrets.learn(credential);
  for (const [name, value] of request.transportHeaders)
    if (secrets.isSecret(name)) secrets.learn(value.replace(/^\w+ /, ""));
  new URL(request.address).searchParams.forEach((value, name) => {
    if (secrets.isSecret(name)) secrets.learn(value);
  });
}

/** Describes a request with its secrets masked. `ignored` has names in lower case. */
export async function describeRequest(
  request: Packet,
  secrets: Secrets,
  ignored: ReadonlySet<string>,
): Promise<StoredRequest> {
  const { message, operation, action } = request;
  const lines: string[] = [];
  const stored = {
    operation: operation?.name ?? (action || "invoke"),
    request: lines,
  };
  learnCredentials(request, secrets);
  if (!message) return stored;
  const binaries = new Map<string, DataHandler>();

  function describe(
    element: XmlElement,
    path: string,
    inHeader: boolean,
  ): void {
    const counts = (name: string): boolean =>
      !ignored.has(name.toLowerCase()) && !(inHeader && VOLATILE.test(name));
    for (const { localName, value } of element.attributes) {
      const data = binaries.get(value);
      if (data)
        lines.push(
          `${path} = ${secrets.isSecret(element.localName) ? MASK : describeData(data)}`,
        );
      else if (counts(localName))
        lines.push(`${path}.@${localName} = ${quote(value)}`);
    }
    const children = childElements(element);
    const text =
      children.length > 0
        ? element.children
            .filter((it) => typeof it === "string")
            .join("")
            .trim()
        : textOf(element);
    if (text !== "" || children.length + element.attributes.length === 0)
      lines.push(`${path} = ${quote(text)}`);
    const seen = new Map<string, number>();
    for (const child of children) {
      const { localName } = child;
      const index = seen.get(localName) ?? 0;
      seen.set(localName, index + 1);
      if (counts(localName))
        describe(
          child,
          `${path}.${localName}${index > 0 ? `[${index}]` : ""}`,
          inHeader,
        );
    }
  }

  for (const part of secrets.maskRequest(
    childElements(await snapshot(message, binaries)),
  ))
    describe(part, part.localName, part.localName === "Header");
  const data = dataOf(message);
  if (data) lines.push(`data = ${describeData(data)}`);
  message.attachments.known
    .filter((it) => !it.inline)
    .forEach(({ contentId, data }, i) =>
      lines.push(
        `attachments[${i}] = ${quote(`cid:${contentId}`)}, ${describeData(data)}`,
      ),
    );
  return stored;
}

/** Masks a described request again, for the secrets that have become known since. */
export function maskLines(
  lines: readonly string[],
  secrets: Secrets,
): string[] {
  return lines.map((line) =>
    line.replace(/"(?:[^"\\]|\\.)*"/, (quoted) =>
      JSON.stringify(secrets.scrub(JSON.parse(quoted) as string, () => MASK)),
    ),
  );
}
