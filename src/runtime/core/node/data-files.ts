import { createReadStream, createWriteStream, statSync } from "node:fs";
import { chmod, readlink, realpath, rename, rm, stat } from "node:fs/promises";
import { basename, dirname, isAbsolute, join, sep } from "node:path";
import { pipeline } from "node:stream/promises";
import { fileURLToPath } from "node:url";
import { DataHandler } from "../data-handler.js";
import type { DataHandlerOptions } from "../data-handler.js";
import { messageOf, toWebServiceError, WebServiceError } from "../errors.js";
import { randomToken } from "../random-token.js";

const pathOf = (file: string | URL): string =>
  typeof file === "string" ? file : fileURLToPath(file.href);

/**
 * A file's content, opened anew for each read. A read fails if the file's size
 * has changed.
 *
 * @example
 * await shop.upload({ file: dataFromFile("scan.pdf") });
 */
export function dataFromFile(
  file: string | URL,
  options: DataHandlerOptions = {},
): DataHandler {
  try {
    const path = pathOf(file);
    const stats = statSync(path);
    if (stats.isDirectory()) throw new Error("it is a directory");
    return DataHandler.from(() => createReadStream(path), {
      contentType: options.contentType,
      name: options.name ?? basename(path),
      // A pipe has no size, and the files of /proc claim to be empty.
      size: options.size ?? ((stats.isFile() && stats.size) || undefined),
    });
  } catch (cause) {
    const message = `Cannot read ${String(file)}: ${messageOf(cause)}.`;
    throw new WebServiceError("INVALID_VALUE", message, { cause });
  }
}

/** As many symbolic links in a row as Linux follows. */
const MAX_LINKS = 40;

/** The file that opening `path` would write, which need not exist yet. */
async function followLinks(path: string): Promise<string> {
  let target = path;
  for (let links = 0; links <= MAX_LINKS; links++) {
    const folder = await realpath(dirname(target));
    const link = await readlink(target).catch(() => undefined);
    if (link === undefined)
      return join(folder, basename(target), target.endsWith(sep) ? sep : "");
    // `join` would cancel a `..` against a folder that may itself be a link.
    target = isAbsolute(link) ? link : folder + sep + link;
  }
  throw new WebServiceError(
    "INVALID_VALUE",
    `Cannot write ${path}: its symbolic links lead in a circle, or are too many.`,
  );
}

/**
 * Writes the content to a file, which appears or is replaced only once it is
 * whole. A symbolic link is followed, and a replaced file keeps its
 * permissions.
 *
 * @example
 * await saveToFile(invoice.pdf, "invoice.pdf");
 */
export async function saveToFile(
  data: DataHandler,
  file: string | URL,
): Promise<void> {
  const path = pathOf(file);
  const old = await stat(path).catch(() => undefined);
  let draft: string | undefined;
  try {
    // A device or a pipe must be written to, not replaced.
    if (old && !old.isFile()) return await writeAll(data, path);
    const target = await followLinks(path);
    const mode = old && old.mode & 0o777;
    draft = join(dirname(target), `.${randomToken()}.part`);
    await writeAll(data, draft, mode);
    // The umask may have taken bits away. Some file systems have no modes.
    if (mode !== undefined) await chmod(draft, mode).catch(() => {});
    await rename(draft, target);
  } catch (error) {
    if (draft) await rm(draft, { force: true }).catch(() => {});
    throw toWebServiceError(error);
  }
}

/** Writes the content to a file, which is closed afterwards even on failure. */
async function writeAll(
  data: DataHandler,
  path: string,
  mode: number = 0o666,
): Promise<void> {
  const out = createWriteStream(path, { mode });
  const closed = new Promise<void>((resolve) => out.on("close", resolve));
  try {
    await pipeline(data.stream() as AsyncIterable<Uint8Array>, out);
  } catch (error) {
    out.on("error", () => {}).destroy();
    await closed;
    throw error;
  }
}
