// The types of a stream's path. They follow the path that was written and never list
// all paths, of which a large, recursive contract has more than the compiler can hold.
import type { DataHandler } from "../../core/data-handler.js";

/**
 * The values that a path cannot lead into.
 *
 * @inline
 */
type Leaf =
  | string
  | number
  | bigint
  | boolean
  | null
  | undefined
  | void
  | Date
  | Uint8Array
  | DataHandler
  | readonly unknown[];

/** The type of the items in the array at `Path`, or `never` if there is no array. */
export type ItemAt<Value, Path extends string> = unknown extends Value
  ? unknown
  : Value extends Leaf
    ? never
    : {
        [Key in keyof Value & string]: Path extends Key
          ? ItemOf<Value[Key]>
          : Path extends `${Key}.${infer Rest}`
            ? ItemAt<Value[Key], Rest>
            : never;
      }[keyof Value & string];

/**
 * The items of those members of a union that are arrays.
 *
 * @inline
 */
type ItemOf<Value> = Value extends readonly (infer Item)[] ? Item : never;

/**
 * The paths that go one step beyond the part of `Path` that exists.
 *
 * @inline
 */
type NextSteps<Value, Path extends string> = Value extends Leaf
  ? never
  : {
      [Key in keyof Value & string]:
        | ([ItemOf<Value[Key]>] extends [never] ? never : Key)
        | (Path extends Key | `${Key}.${string}`
            ? `${Key}.${NextSteps<Value[Key], Path extends `${Key}.${infer Rest}` ? Rest : "">}`
            : [Value[Key]] extends [Leaf]
              ? never
              : `${Key}.`);
    }[keyof Value & string];

/**
 * `Path`, if it is property names joined by dots that lead to an array. Otherwise
 * it is the ways to go on, which an editor offers and the compiler's error shows.
 */
export type ArrayPath<Value, Path extends string> = [
  ItemAt<Value, Path>,
] extends [never]
  ? Exclude<NextSteps<Value, Path>, Path>
  : Path;
