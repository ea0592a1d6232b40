import type { Socket } from "node:net";
import { Duplex } from "node:stream";
import { finished } from "node:stream/promises";
import { collectBytes } from "../../src/runtime/core/bytes.js";
import { textCodec } from "../../src/runtime/protocol/soap/text-codec.js";
import { statefulFastInfosetCodec } from "../../src/runtime/features/fast-infoset/codec.js";
import {
  createMessage,
  parseXml,
  WebServiceError,
} from "../../src/runtime/index.js";
import type { Content } from "../../src/runtime/index.js";
import { clientLimits } from "../../src/runtime/core/limits.js";
import { InFlight } from "../../src/runtime/core/in-flight.js";
import { ServerSession } from "../../src/runtime/features/tcp/server/node/session.js";
import * as frames from "../../src/runtime/features/tcp/frames.js";
import * as terms from "../../src/runtime/features/tcp/negotiation.js";
import { FramingError } from "../../src/runtime/features/tcp/nibbles.js";
import { Wire } from "../../src/runtime/features/tcp/node/wire.js";
import * as service from "../../src/runtime/features/tcp/service-channel.js";
import { createPacket } from "../../src/runtime/pipeline/packet.js";
import { loadContract } from "../../src/contract/load.js";
import { contractEndpoint } from "../../src/toolbox/run.js";
import { inChunks, isRefusal } from "../target.js";
import type { Target } from "../target.js";
import { VALUE_WORDS } from "./words.js";

const SERVER = 1;
const url = new URL(`${frames.SCHEME}://127.0.0.1:1/vault`);
const encodings = ["xml", "stateless", "stateful"] as const;
const HANDSHAKE = Buffer.concat([
  Buffer.from(frames.SCHEME),
  frames.versions(),
]);
const BOX = `<v:box xmlns:v="urn:vault"><text>é</text><bytes>QUJD</bytes></v:box>`;

/** Gives these chunks and then its end, and drops what is written. */
function socketOf(chunks: AsyncIterator<Uint8Array>): Socket {
  const socket: Duplex = new Duplex({
    read: () => void chunks.next().then((it) => socket.push(it.value ?? null)),
    write: (_chunk, _encoding, done) => done(),
  });
  const ignore = () => socket;
  const options = { setNoDelay: ignore, setKeepAlive: ignore };
  return Object.assign(socket, options) as unknown as Socket;
}

/** As a client reads them. A session would hide what the parser throws. */
async function readFrames(wire: Wire): Promise<void> {
  try {
    for (;;) {
      const head = await wire.head();
      const payload = await collectBytes(wire.body(head));
      if (head.type === frames.ERROR) frames.errorText(payload);
      if (head.description)
        terms.labelsOf(head.description, service.SERVICE_TERMS);
    }
  } catch (error) {
    if (error instanceof FramingError)
      throw new WebServiceError("INVALID_MESSAGE", error.message);
    if ((error as { code?: string }).code !== "ECONNRESET") throw error;
  }
}

/** Opens a channel, calls twice, and closes it. */
async function conversation(encoding: "xml" | "stateful"): Promise<Buffer> {
  const offer = terms.termsFor([encoding], "1.1");
  const create = encoding === "xml" ? textCodec : statefulFastInfosetCodec;
  const codec = create({ soapVersion: "1.1", limits: clientLimits });
  const parts: Uint8Array[] = [];
  async function send(channel: number, content: Content, chunkSize = 0) {
    const agreed = channel ? offer : service.SERVICE_TERMS;
    const bytes = await collectBytes(content.body);
    const body = chunkSize ? inChunks(bytes, chunkSize) : bytes;
    const description = terms.describe(content, agreed);
    for await (const it of frames.messageFrames(channel, description, body))
      parts.push(...it);
  }
  const manage = (name: string, fields: service.Fields) =>
    send(0, service.encodeService(service.serviceMessage(name, fields)));

  await manage("openChannel", {
    targetWSURI: [url.href],
    ...service.termsFields(offer),
  });
  for (const chunkSize of [0, 40]) {
    const message = createMessage("1.1", [parseXml(BOX)]);
    const packet = createPacket({ address: url.href, message });
    await send(1, codec.encode(packet)!, chunkSize);
  }
  await manage("closeChannel", { channelId: [1] });
  return Buffer.concat(parts);
}

/** The first byte chooses the side and the size of the chunks. */
export async function tcp(): Promise<Target> {
  const { contract } = await loadContract("fixtures/vault/vault.wsdl");
  let failure: unknown;
  let served = 0;
  const endpoint = contractEndpoint(
    contract,
    "Port11",
    { echo: (box: unknown) => (served++, box), drop() {} },
    { onWarning() {}, onError: (error) => (failure ??= error) },
  );
  const inFlight = new InFlight();
  const route = { endpoint, url, encodings, inFlight, closed: false };
  const host = {
    routeAt: (path: string) => (path === url.pathname ? route : undefined),
    spill: undefined,
    refuse: (send: (reason: string) => Promise<unknown>) => send("Closed."),
  };
  const timeouts = { headersTimeoutMs: Infinity, idleTimeoutMs: Infinity };

  async function run(input: Buffer): Promise<void> {
    const flags = input[0] ?? 0;
    const socket = socketOf(inChunks(input.subarray(1), flags >> 1));
    if (!(flags & SERVER)) return readFrames(new Wire(socket));
    failure = undefined;
    await new ServerSession(socket, host, timeouts).run();
    await finished(socket).catch(() => {});
    if (failure !== undefined && !isRefusal(failure)) throw failure;
  }

  const others = [
    ...frames.errorFrame(1, 1, 2, "No."),
    ...frames.frame(1, frames.NULL),
  ];
  const seeds: Buffer[] = [];
  for (const encoding of ["xml", "stateful"] as const) {
    const bytes = await conversation(encoding);
    seeds.push(Buffer.concat([Buffer.of(SERVER), HANDSHAKE, bytes]));
    await run(seeds.at(-1)!);
    seeds.push(Buffer.concat([Buffer.of(0), bytes, ...others]));
  }
  if (served !== 4) throw new Error("The seeds do not reach the service.");
  return { seeds, words: VALUE_WORDS, run };
}
