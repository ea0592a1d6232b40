/**
 * Makes `instanceof` hold across copies of the runtime, since each generated
 * folder may bundle its own. Subclasses keep the ordinary check.
 */
export function brand(
  type: { readonly prototype: object },
  name: string,
): void {
  const mark = Symbol.for(`wsimport.${name}`);
  Object.defineProperty(type.prototype, mark, { value: true });
  Object.defineProperty(type, Symbol.hasInstance, {
    value(this: unknown, value: unknown): boolean {
      return this === type
        ? typeof value === "object" && value !== null && mark in value
        : Function.prototype[Symbol.hasInstance].call(this, value);
    },
  });
}
