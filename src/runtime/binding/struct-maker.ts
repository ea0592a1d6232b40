type Constructor = new () => Record<string, unknown>;

/**
 * Makes the plain objects that one type's values are read into. V8 fits the
 * objects of a constructor to their properties, whereas `{}` has room for four
 * and becomes a hash table at about twenty.
 */
export class StructMaker {
  /** By size: that at `n` has room for up to `10 * (n + 1)` properties. */
  private readonly constructors: (Constructor | undefined)[] = [];
  private readonly narrow: Constructor = constructorOf(0);
  private next: Constructor = this.narrow;

  make(): Record<string, unknown> {
    const { next } = this;
    // Each wide object follows a full one, so empty elements cannot multiply the heap.
    this.next = this.narrow;
    return new next();
  }

  /** Sizes the next object by the properties that the last one had. */
  expect(properties: number): void {
    if (properties <= 10) return;
    const size = Math.min(((properties - 1) / 10) | 0, 12);
    this.next = this.constructors[size] ??= constructorOf(size);
  }
}

function constructorOf(size: number): Constructor {
  // Debuggers show an object under the name of its constructor.
  const blank = () => ({ Object: function () {} }).Object;
  let made = blank();
  // V8 leaves room for eight properties, and two more for each function in the chain.
  for (let links = 5 * size; links > 0; links--)
    made = Object.setPrototypeOf(blank(), made) as typeof made;
  made.prototype = Object.prototype;
  return made as unknown as Constructor;
}
