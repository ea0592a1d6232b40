// A call's outcome to and from the plain data that a recording holds.
import {
  attachmentSet,
  createHeader,
  createMessage,
  DataHandler,
  decodeBase64,
  encodeBase64,
  HttpError,
  mayHaveArrivedKey,
  notRunKey,
  serializeXml,
  toElement,
  toWebServiceError,
  TransportHeaders,
  WebServiceError,
} from "../../spi.js";
import type {
  Attachment,
  Message,
  Packet,
  SoapVersion,
  Warning,
} from "../../spi.js";
import { MASK } from "./secrets.js";
import type { Secrets } from "./secrets.js";

type StoredHeaders = readonly (readonly [name: string, value: string])[];

interface StoredData {
  readonly contentType: string;
  readonly name?: string | undefined;
  readonly base64: string;
}

interface StoredMessage {
  readonly soapVersion: SoapVersion;
  readonly headers: readonly {
    readonly xml: string;
    readonly understood: boolean;
  }[];
  readonly body: readonly string[];
  readonly attachments: readonly (StoredData & Omit<Attachment, "data">)[];
  /** The content of a plain HTTP reply that is not XML. */
  readonly data?: StoredData | undefined;
}

interface StoredReply {
  readonly status?: number | undefined;
  readonly httpHeaders: StoredHeaders;
  readonly message?: StoredMessage | undefined;
}

interface StoredError {
  readonly code: WebServiceError["code"];
  readonly message: string;
  readonly http?:
    | {
        readonly status: number;
        readonly statusText: string;
        readonly headers: StoredHeaders;
        readonly body: string;
      }
    | undefined;
}

/** How a call ended: with a `reply`, which may be a fault, or with an `error`. */
export interface Outcome {
  readonly reply?: StoredReply | undefined;
  readonly error?: StoredError | undefined;
  readonly warnings?: readonly Warning[] | undefined;
  /** These two are what `retry()` decides by. */
  readonly mayHaveArrived?: boolean | undefined;
  readonly notRun?: StoredError | undefined;
}

/** HTTP headers that describe one connection or one moment, and would change the file for nothing. */
const TRANSIENT =
  /^(date|connection|keep-alive|transfer-encoding|www-authenticate|content-(length|encoding))$/i;

/** The content of a plain HTTP message that is not XML. */
export function dataOf(message: Message): DataHandler | undefined {
  return (message as { data?: DataHandler }).data;
}

function storeHeaders(
  headers: Iterable<readonly [string, string]>,
  secrets: Secrets,
): StoredHeaders {
  return [...headers]
    .filter(([name]) => !TRANSIENT.test(name))
    .map(([name, value]) => [
      name,
      secrets.isSecret(name) ? MASK : secrets.maskText(value),
    ]);
}

/** Reads content once, and gives its stored form and a copy for the caller. */
async function buffer(data: DataHandler): Promise<[StoredData, DataHandler]> {
  const { contentType, name } = data;
  const bytes = await data.bytes();
  return [
    { contentType, name, base64: encodeBase64(bytes) },
    DataHandler.from(bytes, { contentType, name }),
  ];
}

async function storeMessage(
  message: Message,
  secrets: Secrets,
): Promise<StoredMessage> {
  const payload = message.payload();
  const attachments: (StoredData & Omit<Attachment, "data">)[] = [];
  const buffered = new Map<string, Attachment>();
  for await (const { contentId, inline, data } of message.attachments) {
    const [stored, copy] = await buffer(data);
    // References go to the first of two parts with one id.
    if (buffered.has(contentId)) continue;
    attachments.push({ contentId, inline, ...stored });
    buffered.set(contentId, { contentId, inline, data: copy });
  }
  message.attachments = attachmentSet([...buffered.values()]);
  // The Security header has done its work, and holds keys and signatures.
  const headers = message.headers.items.filter(
    (it) => !(it.understood && it.name.localName === "Security"),
  );
  const xml = secrets
    .maskReply([...headers.map((it) => it.toElement()), ...payload])
    .map((it) => serializeXml(it));
  const data = dataOf(message);
  return {
    soapVersion: message.soapVersion,
    headers: headers.map(({ understood }, i) => ({ xml: xml[i]!, understood })),
    body: xml.slice(headers.length),
    attachments,
    data: data && (await buffer(data))[0],
  };
}

/** Reads a reply to its end and masks it. The caller can still read the reply, unmasked. */
export async function storeReply(
  { status, transportHeaders, message }: Packet,
  secrets: Secrets,
): Promise<StoredReply> {
  const stored = message && (await storeMessage(message, secrets));
  return {
    status,
    httpHeaders: storeHeaders(transportHeaders, secrets),
    message: stored,
  };
}

export function storeError(thrown: unknown, secrets: Secrets): StoredError {
  const error = toWebServiceError(thrown);
  const stored = { code: error.code, message: secrets.maskText(error.message) };
  if (!(error instanceof HttpError)) return stored;
  const headers: [string, string][] = [];
  error.headers.forEach((value, name) => headers.push([name, value]));
  const { status, statusText, body } = error;
  return {
    ...stored,
    http: {
      status,
      statusText,
      headers: storeHeaders(headers, secrets),
      body: secrets.maskText(body),
    },
  };
}

function restoreError({ code, message, http }: StoredError): WebServiceError {
  if (!http) return new WebServiceError(code, message);
  return new HttpError(message, {
    ...http,
    headers: new Headers(http.headers as [string, string][]),
  });
}

function restoreData({ contentType, name, base64 }: StoredData): DataHandler {
  return DataHandler.from(decodeBase64(base64)!, { contentType, name });
}

function restoreMessage({
  soapVersion,
  headers,
  body,
  attachments,
  data,
}: StoredMessage): Message {
  const message = createMessage(
    soapVersion,
    body.map((xml) => toElement(xml)),
  );
  for (const { xml, understood } of headers)
    message.headers.add(
      Object.assign(createHeader(toElement(xml)), { understood }),
    );
  for (const it of attachments)
    message.attachments.add({
      contentId: it.contentId,
      inline: it.inline,
      data: restoreData(it),
    });
  return data ? Object.assign(message, { data: restoreData(data) }) : message;
}

/** Answers a request as it was answered, or throws what was thrown. */
export function restore(
  request: Packet,
  { reply, error, warnings = [], mayHaveArrived, notRun }: Outcome,
): Packet {
  request.set(mayHaveArrivedKey, mayHaveArrived);
  request.set(notRunKey, notRun && restoreError(notRun));
  for (const warning of warnings) request.warn(warning);
  if (!reply) throw restoreError(error!);
  const response = request.createResponse(
    reply.message && restoreMessage(reply.message),
  );
  response.status = reply.status;
  response.transportHeaders = new TransportHeaders([...reply.httpHeaders]);
  return response;
}

/** Masks an outcome again, for the secrets that have become known since it was stored. */
export function maskAgain(
  { reply, error, warnings }: Outcome,
  secrets: Secrets,
): Outcome {
  const text = (it: string): string => secrets.scrub(it, () => MASK);
  const xml = (it: string): string =>
    serializeXml(secrets.maskReply([toElement(it)])[0]!);
  const fields = (all: StoredHeaders): StoredHeaders =>
    all.map(([name, value]) => [name, text(value)]);
  const { message } = reply ?? {};
  const { http } = error ?? {};
  return {
    reply: reply && {
      ...reply,
      httpHeaders: fields(reply.httpHeaders),
      message: message && {
        ...message,
        headers: message.headers.map((it) => ({ ...it, xml: xml(it.xml) })),
        body: message.body.map(xml),
      },
    },
    error: error && {
      ...error,
      message: text(error.message),
      http: http && {
        ...http,
        headers: fields(http.headers),
        body: text(http.body),
      },
    },
    warnings: warnings?.map((it) => ({ ...it, message: text(it.message) })),
  };
}
