// JSON data to typed values.
import type { Struct, TypeBinding } from "../plan.js";
import { markReceivedShared } from "../shared/weight.js";
import { quote } from "../simple/describe.js";
import { isJsonObject, Misfit } from "./dialect.js";
import { dataFromJson, strayKey, xmlFromJson } from "./opaque.js";
import type { Places, SlotPlace } from "./places.js";
import { ValueWalk } from "./walk.js";

/** Ends a read that does not keep track of objects, so that one that does can start. */
export class ReferenceFound extends Error {}

/** One conversion of JSON to a value. */
export class JsonReader extends ValueWalk {
  readonly #root: unknown;
  /** What was made of each object, for each type that it was read as. */
  readonly #made: Map<unknown, Map<TypeBinding, unknown>> | undefined;

  /** Only a reader that `tracks` objects can follow a `$ref`, and it is slower. */
  constructor(places: Places, root: unknown, checks: boolean, tracks: boolean) {
    super(places);
    this.copies = true;
    this.checks = checks;
    this.#root = root;
    this.#made = tracks ? new Map() : undefined;
  }

  #fitting(result: unknown): unknown {
    if (typeof result !== "object" || !(result instanceof Misfit))
      return result;
    this.inspection.note(result.reason, result.key);
    return undefined;
  }

  protected override toSimple(
    { form, slot }: SlotPlace,
    json: unknown,
  ): unknown {
    return this.#fitting(
      form
        ? form.fromJson(json)
        : dataFromJson(json, slot.contentType!, this.places.dialect),
    );
  }

  protected override toXml(json: unknown): unknown {
    return this.#fitting(xmlFromJson(json, this.places.dialect));
  }

  protected override toPlain(json: unknown): unknown {
    const digits = this.places.dialect.digitsOf?.(json);
    return digits ? Number(digits) : json;
  }

  protected override isObject(json: unknown): json is Struct {
    return isJsonObject(json, this.places.dialect);
  }

  protected override shared(place: SlotPlace, json: unknown): unknown {
    const isReference =
      typeof json === "object" && (json as Struct)["$ref"] !== undefined;
    if (!this.#made) {
      if (isReference) throw new ReferenceFound();
      return this.typed(place, json, undefined);
    }
    const source = isReference
      ? this.#fitting(this.#target(json as Struct))
      : json;
    if (source === undefined) return undefined;
    const { type } = place.slot;
    const made = this.#made.get(source) ?? new Map<TypeBinding, unknown>();
    this.#made.set(source, made);
    const known = made.get(type);
    if (!known) return this.typed(place, source, (it) => made.set(type, it));
    // References can multiply a value, which the XML writer bounds once it knows of them.
    markReceivedShared(known);
    return known;
  }

  #target(reference: Struct): unknown {
    const stray = strayKey(reference, ["$ref"]);
    if (stray) return stray;
    const pointer = reference["$ref"];
    if (typeof pointer !== "string")
      return new Misfit('expected a pointer such as "#/line/0"', "$ref");
    const [start, ...steps] = pointer.split("/");
    const target = steps.reduce(
      (at: unknown, step) =>
        Object.hasOwn(Object(at) as object, step)
          ? (at as Struct)[step]
          : undefined,
      start === "#" ? this.#root : undefined,
    );
    return Array.isArray(target) ||
      (this.isObject(target) && !("$ref" in target))
      ? target
      : new Misfit(`${quote(pointer)} points at no object or array`);
  }
}
