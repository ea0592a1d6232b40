import {
  addSecrets,
  concatBytes,
  isBytes,
  locationOf,
  loginAdviceKey,
  mayHaveArrivedKey,
  TransportHeaders,
  WebServiceError,
} from "../../../spi.js";
import type { HttpRequest, HttpResponse } from "../../../spi.js";

export interface Login {
  readonly username: string;
  readonly password: string;
}

const MAX_HELD_BYTES = 2 ** 20;
const SMALL_BYTES = 64 * 1024;

/**
 * Buffers a response, which frees its connection and lets its body be read any
 * number of times.
 */
async function held(response: HttpResponse): Promise<HttpResponse> {
  const chunks: Uint8Array[] = [];
  let length = 0;
  try {
    for await (const chunk of response.body) {
      chunks.push(chunk);
      if ((length += chunk.length) > MAX_HELD_BYTES) break;
    }
  } catch {
    // The status and the headers have said what matters.
  }
  const bytes = concatBytes(chunks);
  async function* body(): AsyncGenerator<Uint8Array> {
    yield bytes;
  }
  return { ...response, body: { [Symbol.asyncIterator]: body } };
}

/** One request, and the round trips that it takes to get it accepted. */
export class Attempt<Who = Login> {
  readonly request: HttpRequest;
  readonly login: Who;
  /** The body, if it can be sent more than once. */
  readonly bytes: Uint8Array | undefined;
  readonly #next: (request: HttpRequest) => Promise<HttpResponse>;
  #ended = false;
  #spent = false;

  constructor(
    request: HttpRequest,
    next: (request: HttpRequest) => Promise<HttpResponse>,
    login: Who,
  ) {
    this.request = request;
    this.login = login;
    this.bytes = isBytes(request.body) ? request.body : undefined;
    this.#next = next;
    request.onCancel(() => (this.#ended = true));
  }

  /**
   * Whether the request has an empty body, in which case a probe is the request
   * itself.
   */
  get isEmpty(): boolean {
    return this.bytes?.length === 0;
  }

  /** Whether the body is cheap to send twice. A larger one waits until it is known what the server wants. */
  get isSmall(): boolean {
    return (this.bytes?.length ?? Infinity) <= SMALL_BYTES;
  }

  /** Whether the body can still be sent. */
  get canSend(): boolean {
    return !this.#spent;
  }

  send(authorization?: string): Promise<HttpResponse> {
    this.#spent = !this.bytes;
    return this.#trip(this.request, authorization);
  }

  /** Sends the request without its body. */
  async probe(
    authorization?: string,
    method: string = this.request.method,
  ): Promise<HttpResponse> {
    if (this.isEmpty && method === this.request.method)
      return this.send(authorization);
    const empty = { method, body: new Uint8Array(), length: 0 };
    const { packet } = this.request;
    try {
      const request = { ...this.request, ...empty };
      return await held(await this.#trip(request, authorization));
    } finally {
      packet.set(mayHaveArrivedKey, undefined);
    }
  }

  /** Sends the request with no credentials, but a large body only if a probe with `method` is let in. */
  async ask(method?: string): Promise<HttpResponse> {
    if (this.isSmall) return this.send();
    const response = await this.probe(undefined, method);
    const holds = response.status === 401 || locationOf(response);
    return holds ? response : this.send();
  }

  /** Leaves advice for the error that a 401 will become. */
  explain(advice: string): void {
    this.request.packet.set(loginAdviceKey, advice);
  }

  async #trip(
    request: HttpRequest,
    authorization: string | undefined,
  ): Promise<HttpResponse> {
    if (this.#ended)
      throw new WebServiceError("ABORTED", "The call has ended.");
    const { packet } = request;
    const headers = new TransportHeaders([...request.headers]);
    headers.delete("authorization");
    if (authorization) {
      headers.append("Authorization", authorization);
      addSecrets(packet, [authorization]);
    }
    const response = await this.#next({ ...request, headers });
    request.progress();
    if (response.status !== 401) return response;
    // A server that asks for a login has not done the call.
    packet.set(mayHaveArrivedKey, undefined);
    return held(response);
  }
}
