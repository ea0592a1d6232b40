import { open, unlink } from "node:fs/promises";
import type { FileHandle } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { messageOf, WebServiceError } from "../../../core/errors.js";
import { randomToken } from "../../../core/random-token.js";
import type { SpillFile } from "../spool.js";
import type { Packet } from "../../packet.js";
import { spillKey } from "../spool.js";

/**
 * Opens a temporary file and unlinks it before it holds a byte, so that not
 * even a crash leaves it behind.
 */
async function create(): Promise<FileHandle> {
  const path = join(tmpdir(), `wsimport-${randomToken()}`);
  const file = await open(path, "wx+", 0o600);
  try {
    await unlink(path);
  } catch (error) {
    await file.close();
    throw error;
  }
  return file;
}

/** Makes a private temporary file for attachments that wait to be read. */
export function tempFile(): SpillFile {
  const opening = create();
  async function transfer(
    bytes: Uint8Array,
    position: number,
    method: "read" | "write",
  ): Promise<Uint8Array> {
    try {
      const file = await opening;
      for (let at = 0; at < bytes.length;) {
        const range = [bytes, at, bytes.length - at, position + at] as const;
        const count =
          method === "read"
            ? (await file.read(...range)).bytesRead
            : (await file.write(...range)).bytesWritten;
        if (count === 0) throw new Error("it ends too soon");
        at += count;
      }
      return bytes;
    } catch (cause) {
      throw new WebServiceError(
        "CALL_FAILED",
        `Cannot ${method} an attachment's temporary file in ${tmpdir()}: ${messageOf(cause)}.`,
        { cause },
      );
    }
  }
  return {
    write: async (bytes, position) =>
      void (await transfer(bytes, position, "write")),
    read: (position, length) =>
      transfer(new Uint8Array(length), position, "read"),
    close: () => void opening.then((file) => file.close()).catch(() => {}),
  };
}

/** Lets the attachments of a call's reply wait in temporary files when they outgrow memory. */
export function spillToDisk(request: Packet): void {
  request.set(spillKey, tempFile);
}
