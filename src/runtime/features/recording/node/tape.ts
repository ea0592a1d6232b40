// The file of a recording: format 1.
import { mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { invalidOption, messageOf, systemCode } from "../../../spi.js";
import type { StoredRequest } from "../difference.js";
import type { Outcome } from "../reply.js";

const FORMAT = 1;

export type Exchange = StoredRequest & Outcome;

interface Tape {
  readonly format: number;
  /** The exchanges in the order in which their calls began. */
  readonly exchanges: readonly Exchange[];
}

function isExchange(it: Partial<Exchange> | null): boolean {
  return (
    typeof it?.operation === "string" &&
    Array.isArray(it.request) &&
    (Array.isArray(it.reply?.httpHeaders) ||
      typeof it.error?.message === "string")
  );
}

/** Reads a recording, or gives `undefined` if there is no such file. */
export function readTape(file: string): readonly Exchange[] | undefined {
  const notATape = (why: string): Error =>
    invalidOption(
      `${file} is not a recording: ${why}. Name another file, or delete this one and record again.`,
    );
  let tape: Partial<Tape> | null;
  try {
    tape = JSON.parse(readFileSync(file, "utf8")) as Partial<Tape> | null;
  } catch (error) {
    if (systemCode(error) === "ENOENT") return undefined;
    throw notATape(messageOf(error));
  }
  if (typeof tape?.format !== "number") throw notATape("it has no format");
  if (tape.format > FORMAT)
    throw invalidOption(
      `${file} is a recording of format ${tape.format}, and this runtime reads format ${FORMAT}. Update wsimport.`,
    );
  if (!Array.isArray(tape.exchanges)) throw notATape("it has no exchanges");
  const broken = tape.exchanges.findIndex((it: Exchange) => !isExchange(it));
  if (broken >= 0) throw notATape(`exchanges[${broken}] is incomplete`);
  return tape.exchanges as Exchange[];
}

/** Replaces the file whole, so that a run which is cut short leaves a readable one. */
export function writeTape(file: string, exchanges: readonly Exchange[]): void {
  const tape: Tape = { format: FORMAT, exchanges };
  const draft = `${file}.${process.pid}.tmp`;
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(draft, `${JSON.stringify(tape, undefined, 2)}\n`);
  renameSync(draft, file);
}
