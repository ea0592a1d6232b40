/** A map that forgets what was used longest ago. */
export class Recent<Value> {
  readonly #values = new Map<string, Value>();
  readonly #most: number;

  constructor(most: number) {
    this.#most = most;
  }

  obtain(key: string, create: () => Value): Value {
    const values = this.#values;
    const value = values.get(key) ?? create();
    values.delete(key);
    values.set(key, value);
    if (values.size > this.#most) values.delete(values.keys().next().value!);
    return value;
  }

  values(): Value[] {
    return [...this.#values.values()];
  }
}
