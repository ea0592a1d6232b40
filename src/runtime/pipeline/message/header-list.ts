import { sameName } from "../../xml/names.js";
import type { QName } from "../../xml/names.js";
import type { Header } from "./header.js";
import { isAddressed } from "./roles.js";

/** The headers of a message, in document order. */
export class HeaderList implements Iterable<Header> {
  /** Iterating, here or over the list, marks nothing as understood. */
  readonly items: Header[];

  constructor(items: Header[] = []) {
    this.items = items;
  }

  /** The first header of this name, which it marks as understood. */
  get(name: QName): Header | undefined {
    const header = this.items.find((it) => sameName(it.name, name));
    if (header) header.understood = true;
    return header;
  }

  /** Every header of this name, which it marks as understood. */
  getAll(name: QName): Header[] {
    const headers = this.items.filter((it) => sameName(it.name, name));
    for (const header of headers) header.understood = true;
    return headers;
  }

  /**
   * Tells whether there is a header of this name, without marking it as
   * understood.
   */
  has(name: QName): boolean {
    return this.items.some((it) => sameName(it.name, name));
  }

  /**
   * Gives the headers for a final receiver that also plays `roles`, without
   * marking them as understood.
   */
  addressedTo(roles: readonly string[] = []): Header[] {
    return this.items.filter((it) => isAddressed(it, roles));
  }

  /** Adds a header after the others. */
  add(header: Header): void {
    this.items.push(header);
  }

  /** Removes every header of this name. */
  remove(name: QName): void {
    const kept = this.items.filter((it) => !sameName(it.name, name));
    this.items.length = 0;
    for (const header of kept) this.items.push(header);
  }

  /** Adds a header in place of all that have its name. */
  replace(header: Header): void {
    this.remove(header.name);
    this.add(header);
  }

  [Symbol.iterator](): Iterator<Header> {
    return this.items[Symbol.iterator]();
  }
}
