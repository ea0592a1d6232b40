import { connectionError } from "../core/connection-error.js";
import type { WebServiceError } from "../core/errors.js";
import { publicUrl } from "../core/secrets.js";
import type { Codec } from "../pipeline/codec.js";
import { queueKey } from "../pipeline/delivery.js";
import type { ConnectionQueue } from "../pipeline/delivery.js";
import type { Packet } from "../pipeline/packet.js";
import { Watchdog } from "../pipeline/watchdog.js";
import { transportCodecKey } from "../protocol/soap/binding-codec.js";
import { ReplyBody } from "./http/reply-body.js";
import { outgoing } from "./http/transport.js";

/** Holds one exchange of a transport to its packet's `signal` and `timeoutMs`. */
export interface CallWatch {
  /** Waits for one step at a time, and rejects as soon as the call is aborted, times out or is cancelled. */
  guard<T>(work: Promise<T>): Promise<T>;
  /** Says that bytes have moved, which starts the time-out afresh. */
  progress(): void;
  /** `release` runs if the call ends early. It is the place to destroy a socket. */
  readonly onCancel: (release: () => void) => void;
  /** Passes on a request's stream. Each chunk is progress, and a failure of its source ends the call. */
  upload(body: AsyncIterable<Uint8Array>): AsyncIterable<Uint8Array>;
  /** Passes on a reply's stream under the time-out, which holds while attachments are read after the call. */
  download(body: AsyncIterable<Uint8Array>): AsyncIterable<Uint8Array>;
  /** Says that the call waits in this line for a connection, which is no delay of the server's. `undefined` ends that. */
  waitIn(queue: ConnectionQueue | undefined): void;
  /** Has this codec encode and decode the call's envelopes, for an encoding that belongs to the connection. */
  useCodec(codec: Codec): void;
  /** The error for what a connection threw. It names the peer and the cause, and ends in `advice`. */
  errorFor(thrown: unknown, advice?: string): WebServiceError;
  /** Ends the call with this error. */
  cancel(error: WebServiceError): void;
  /** Ends the watch, once the reply has been received whole. */
  stop(): void;
}

/** Starts the time-out of a request that a transport is about to send. */
export function watchCall(request: Packet): CallWatch {
  const peer = publicUrl(new URL(request.address));
  const watchdog = new Watchdog(request, peer);
  return {
    guard: (work) => watchdog.guard(work),
    progress: () => watchdog.progress(),
    onCancel: watchdog.onCancel,
    upload: (body) => outgoing(body, watchdog),
    download: (body) => new ReplyBody(body, watchdog, peer),
    waitIn: (queue) => request.set(queueKey, queue),
    useCodec: (codec) => request.set(transportCodecKey, codec),
    errorFor: (thrown, advice) =>
      connectionError(thrown, peer, undefined, advice),
    cancel: (error) => watchdog.cancel(error),
    stop: () => watchdog.stop(),
  };
}
