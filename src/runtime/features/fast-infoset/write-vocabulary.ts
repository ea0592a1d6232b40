import { XML_NS } from "../../spi.js";
import { TABLE_SIZE } from "./format.js";

/** Metro's bound: with 2 bytes to a character, 4 MiB of values in a table. */
const VALUE_CHARACTERS = 2_097_152;

/** Gives each string the index that the reader will. */
export class WriteTable {
  private readonly indexes = new Map<string, number>();
  private readonly keys: string[] = [];
  private room: number;

  constructor(room: number = Infinity, builtIn?: string) {
    this.room = room;
    if (builtIn) this.add(builtIn);
  }

  get size(): number {
    return this.keys.length;
  }

  /** Gives a key's index, or -1 if the table lacks it. */
  indexOf(key: string): number {
    return this.indexes.get(key) ?? -1;
  }

  /** Adds a key, and tells whether there was room for it. */
  add(key: string): boolean {
    if (this.keys.length === TABLE_SIZE || key.length > this.room) return false;
    this.room -= key.length;
    this.indexes.set(key, this.keys.push(key) - 1);
    return true;
  }

  /**
   * Copies the keys from this index on, since a key that was cut from a long
   * text would keep all of that text alive.
   */
  detach(from: number): void {
    const { keys, indexes } = this;
    for (let index = from; index < keys.length; index++) {
      indexes.delete(keys[index]!);
      // A property key is a string of its own.
      const [copy] = Object.keys({ [keys[index]!]: true });
      indexes.set((keys[index] = copy!), index);
    }
  }

  truncate(size: number): void {
    for (const key of this.keys.splice(size)) {
      this.indexes.delete(key);
      this.room += key.length;
    }
  }
}

/**
 * Keeps or undoes the table entries that were added since the checkpoint was
 * made.
 */
export interface Checkpoint {
  keep(): void;
  undo(): void;
}

export class WriteVocabulary {
  readonly prefixes: WriteTable = new WriteTable(Infinity, "xml");
  readonly namespaces: WriteTable = new WriteTable(Infinity, XML_NS);
  readonly localNames: WriteTable = new WriteTable();
  readonly values: WriteTable = new WriteTable(VALUE_CHARACTERS);
  readonly chunks: WriteTable = new WriteTable(VALUE_CHARACTERS);
  readonly elements: WriteTable = new WriteTable();
  readonly attributes: WriteTable = new WriteTable();

  /** Marks the present state of tables that outlast a message. */
  checkpoint(): Checkpoint {
    const tables = Object.values(this) as WriteTable[];
    const sizes = tables.map((table) => table.size);
    return {
      keep: () => tables.forEach((table, at) => table.detach(sizes[at]!)),
      undo: () => tables.forEach((table, at) => table.truncate(sizes[at]!)),
    };
  }
}
