import { invalidOption } from "../core/errors.js";

const sameHeader = (a: string, b: string): boolean =>
  a.length === b.length && (a === b || a.toLowerCase() === b.toLowerCase());

/**
 * HTTP headers, or their like on another transport. Unlike `Headers` it keeps
 * the case of names, on which some servers insist, and costs nothing to load.
 */
export class TransportHeaders implements Iterable<readonly [string, string]> {
  /** The names and values, in order. */
  entries: (readonly [string, string])[];

  /** Takes entries as they are, unchecked. */
  constructor(entries: (readonly [string, string])[] = []) {
    this.entries = entries;
  }

  /** Gives every value of a header. Names match in any case. */
  getAll(name: string): string[] {
    return this.entries
      .filter((it) => sameHeader(it[0], name))
      .map((it) => it[1]);
  }

  /**
   * Gives a header's value, with those of repeated headers joined by commas.
   */
  get(name: string): string | undefined {
    let joined: string | undefined;
    for (const { 0: it, 1: value } of this.entries) {
      if (sameHeader(it, name))
        joined = joined === undefined ? value : `${joined}, ${value}`;
    }
    return joined;
  }

  /**
   * Adds a header. It throws on characters that could end the header and begin
   * another.
   */
  append(name: string, value: string): void {
    if (!/^[\w!#$%&'*+.^`|~-]+$/.test(name))
      throw invalidOption(
        `${JSON.stringify(name)} is not an HTTP header name.`,
      );
    if (typeof value !== "string" || /[^\t -~\x80-\xff]/.test(value)) {
      throw invalidOption(
        `The HTTP header ${name} must be a string of Latin-1 text with no line break or control character.`,
      );
    }
    this.entries.push([name, value]);
  }

  /** Adds a header in place of all that have its name. */
  set(name: string, value: string): void {
    this.delete(name);
    this.append(name, value);
  }

  /** Removes every header of this name. */
  delete(name: string): void {
    this.entries = this.entries.filter((it) => !sameHeader(it[0], name));
  }

  [Symbol.iterator](): Iterator<readonly [string, string]> {
    return this.entries[Symbol.iterator]();
  }
}
