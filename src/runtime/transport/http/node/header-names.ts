// Node's lenient parser still refuses a header whose name is malformed, as in `X-Frame-Options : DENY`.
import type * as http from "node:http";

const LINE_FEED = 0x0a;
const RETURN = 0x0d;
const SPACE = 0x20;
const COLON = 0x3a;
const UNDERSCORE = 0x5f;
const TOKEN = /[\w!#$%&'*+.^`|~-]/;

const isBlank = (byte: number | undefined): boolean =>
  byte === SPACE || byte === 0x09;

/**
 * Makes a function that corrects the header names in the chunks of one
 * response. It works in place, so it keeps each chunk's length: blanks before a
 * colon move behind it, and other bytes that a name cannot have become `_`.
 */
export function headerNameCorrector(): (chunk: Uint8Array) => void {
  let state: "status" | "start" | "name" | "blanks" | "value" | "body" =
    "status";
  let status = "";
  return (chunk) => {
    for (let at = 0; at < chunk.length && state !== "body"; at++) {
      const byte = chunk[at]!;
      if (byte === RETURN) continue;
      if (byte === LINE_FEED) {
        if (state !== "start") state = "start";
        // An interim response is followed by another head.
        else if (/^\S+ 1/.test(status)) [state, status] = ["status", ""];
        else state = "body";
      } else if (state === "status") {
        if (status.length < 12) status += String.fromCharCode(byte);
      } else if (state === "blanks") {
        if (byte === COLON) chunk[at] = SPACE;
        if (!isBlank(byte)) state = "value";
      } else if (state === "value") continue;
      else if (byte === COLON || (state === "start" && isBlank(byte)))
        state = "value";
      else if (isBlank(byte)) {
        let end = at;
        while (isBlank(chunk[end])) end++;
        if (end === chunk.length || chunk[end] === COLON) {
          chunk[at] = COLON;
          state = "blanks";
        } else chunk.fill(UNDERSCORE, at, end);
      } else {
        if (!TOKEN.test(String.fromCharCode(byte))) chunk[at] = UNDERSCORE;
        state = "name";
      }
    }
  };
}

/** Corrects the header names of a request's response before Node parses them. */
export function correctHeaderNames(outgoing: http.ClientRequest): void {
  outgoing.once("socket", (socket) => {
    const correct = headerNameCorrector();
    socket.prependListener("data", correct);
    const stop = (): void => void socket.off("data", correct);
    outgoing.once("response", stop).once("close", stop);
  });
}
