import {
  checkOptions,
  invalidOption,
  optionRule,
  parseUrl,
} from "../../spi.js";
import type { Rule, Rules } from "../../spi.js";
import { positive } from "./memory-store.js";
import type { StateStore } from "./store.js";
import type { Prototypes } from "./write-state.js";

/**
 * A class whose instances are of type `T`.
 *
 * @inline
 */
export type Class<T = object> = abstract new (...args: never[]) => T;

/** The options of `stateful`. */
export interface StatefulOptions<T> {
  /** Where instances are kept. Default: a new `memoryStore()`. */
  readonly store?: StateStore | undefined;
  /** Keeps its instances apart from others in the store. Default: the class's name. */
  readonly name?: string | undefined;
  /** The address in references, unless `export` is given one. */
  readonly address?: string | URL | undefined;
  /** The other classes that state may hold, by the name to store them under. */
  readonly classes?: Readonly<Record<string, Class>> | undefined;
  /** Takes the calls that name no instance, or one that is gone. It is not stored. */
  readonly fallback?: Partial<T> | undefined;
  /** An instance ends when it has had no call or touch for so long. Default: never. */
  readonly timeoutMs?: number | undefined;
  /**
   * Runs in one process before an instance times out. To keep the instance,
   * touch it or return `true`.
   */
  readonly onTimeout?: ((instance: T) => unknown) | undefined;
  /** The longest that a call waits for an instance which others are using. Default 30,000. */
  readonly waitMs?: number | undefined;
  /** Sees the failures of time-outs. Default `console.error`. */
  readonly onError?: ((error: unknown) => void) | undefined;
}

const isClass = (it: unknown): boolean =>
  typeof it === "function" && !!it.prototype;

export function checkStatefulOptions<T>(
  type: unknown,
  options: StatefulOptions<T>,
): void {
  if (!isClass(type))
    throw invalidOption("stateful takes the class of its instances.");
  const object = (test: (it: object) => boolean, expected: string): Rule => [
    expected,
    (it) => typeof it === "object" && it !== null && test(it),
  ];
  const rules: Rules<StatefulOptions<T>> = {
    store: object((it) => "unlock" in it, "a memoryStore() or a redisStore()"),
    name: optionRule.is("string"),
    address: ["an absolute URL", (it) => !!parseUrl(String(it))?.host],
    classes: object(
      (it) => Object.values(it).every(isClass) && !("" in it),
      "an object of classes, such as { Line }",
    ),
    fallback: object(() => true, "an object"),
    timeoutMs: positive,
    onTimeout: optionRule.is("function"),
    waitMs: optionRule.delay(0),
    onError: optionRule.is("function"),
  };
  checkOptions(options, rules);
  if (options.onTimeout && options.timeoutMs === undefined)
    throw invalidOption("onTimeout needs timeoutMs.");
}

/** `this.#field` in a class's text, unless it is a comment's or a string's. */
const TOKENS =
  /\/\/.*|\/\*[^]*?\*\/|(["'`])(?:\\[^]|(?!\1)[^\\])*\1|\bthis\.(#[\w$]+)/g;

function privateMemberOf(type: unknown): string | undefined {
  for (let it = type; isClass(it); it = Object.getPrototypeOf(it)) {
    const text = Function.prototype.toString.call(it);
    for (const [, , name] of text.matchAll(TOKENS)) if (name) return name;
  }
  return undefined;
}

/**
 * Maps stored class names to prototypes. The manager's own class is stored with
 * no name, so that it may be renamed.
 */
export function prototypesOf(
  own: Class,
  others: Readonly<Record<string, Class>> = {},
): Prototypes {
  const all: [string, Class][] = [...Object.entries(others), ["", own]];
  for (const [, type] of all) {
    const member = privateMemberOf(type);
    if (!member) continue;
    throw invalidOption(
      `${type.name} has the private member ${member}, which cannot be stored. Use TypeScript's private.`,
    );
  }
  return new Map(all.map(([name, type]) => [name, type.prototype as object]));
}
