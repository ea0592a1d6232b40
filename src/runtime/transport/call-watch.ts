import type { WebServiceError } from "../core/errors.js";
import { publicUrl } from "../core/secrets.js";
import type { Packet } from "../pipeline/packet.js";
import { Watchdog } from "../pipeline/watchdog.js";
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
    cancel: (error) => watchdog.cancel(error),
    stop: () => watchdog.stop(),
  };
}
