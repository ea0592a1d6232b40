// Keeps what a read passes over, as the `content` of its warning.
import { elementMarkup, innerMarkup } from "../../xml/markup.js";
import type { XmlReader } from "../../xml/reader.js";
import type { Reading } from "./reading.js";

/** The most characters in one warning's content. */
const MAX_CONTENT = 65_536;

/** The most characters in all the warnings of one value. A stranger decides what a server gets. */
const MAX_TOTAL = { client: 1_048_576, server: 65_536 };

function roomOf({ options, contentLength }: Reading): number {
  return Math.min(MAX_CONTENT, MAX_TOTAL[options.side] - contentLength);
}

/** Text as a warning's content: cut to the room that is left, or nothing if there is none. */
export function keptText(text: string, reading: Reading): string | undefined {
  const room = roomOf(reading);
  if (room <= 0) return undefined;
  reading.contentLength += Math.min(text.length, room);
  if (text.length <= room) return text;
  // A slice would keep the whole text alive, so the characters are copied.
  const start = [...text.slice(0, room - 1).replace(/[\ud800-\udbff]$/, "")];
  return `${start.join("")}…`;
}

/** Moves from an element's start to its end, and gives its XML. */
export function skipAndKeep(
  reader: XmlReader,
  reading: Reading,
): string | undefined {
  const room = roomOf(reading);
  if (room <= 0) return void reader.skipElement();
  return keptText(elementMarkup(reader, room), reading);
}

/** Moves from where `readText` met a child to the parent's end, and gives the parent's content. */
export function skipRestAndKeep(
  reader: XmlReader,
  reading: Reading,
): string | undefined {
  return keptText(innerMarkup(reader, roomOf(reading)), reading);
}
