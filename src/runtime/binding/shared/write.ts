import { isXmlElement } from "../../xml/tree.js";
import type { XmlWriter } from "../../xml/writer.js";
import type { ComplexBinding, Struct } from "../plan.js";
import { getProperty, isStruct } from "../properties.js";
import type { WriteContext } from "../context.js";
import { referenceFields } from "./markup.js";
import { checkExpansion, receivedShared, weigh } from "./weight.js";

/** The objects that a walk of `root` as a tree would meet more than once. */
function findRepeated(root: unknown): Set<unknown> {
  const seen = new Set<unknown>();
  const repeated = new Set<unknown>();
  for (const pending = [root]; pending.length > 0;) {
    const value = pending.pop();
    if (!Array.isArray(value) && (!isStruct(value) || isXmlElement(value)))
      continue;
    if (repeated.has(value)) continue;
    // The second visit passes on to the children, which a copy would repeat.
    (seen.has(value) ? repeated : seen).add(value);
    for (const child of Object.values(value)) pending.push(child);
  }
  return repeated;
}

/** The objects of one literal write that occur more than once. */
export class RepeatedObjects {
  /** Set if a peer has ever sent a shared object, which this value may hold. */
  readonly received: WeakSet<object> | undefined = receivedShared();
  readonly #root: unknown;
  readonly #stem: string;
  readonly #wrapped: boolean;
  #repeated: Set<unknown> | undefined;
  #parameter: unknown;
  #sent: Map<unknown, { id: string; type: ComplexBinding }> | undefined;
  #ids: Set<unknown> | undefined;
  #count = 0;
  #weights: Map<unknown, number | undefined> | undefined;
  #copies = 0;
  #original: number | undefined;

  /** New ids start with `stem`. The properties of a `wrapped` value are an operation's parameters. */
  constructor(root: unknown, stem: string, wrapped: boolean) {
    this.#root = root;
    this.#stem = stem;
    this.#wrapped = wrapped;
  }

  /**
   * Writes the `z:Id` or `z:Ref` of an object whose type declares both, and says
   * which. It leaves an object that needs neither, or has its own `Ref`, alone.
   */
  identify(
    writer: XmlWriter,
    type: ComplexBinding,
    value: Struct,
    writing: WriteContext,
  ): "id" | "reference" | undefined {
    const fields = referenceFields(type);
    if (!fields || getProperty(value, fields[1]) !== undefined)
      return undefined;
    const [idField, referenceField] = fields;
    // WCF reads each parameter by itself, so no reference may lead out of one.
    const parameter = this.#wrapped ? writing.path[1] : undefined;
    if (parameter !== this.#parameter) this.#sent = undefined;
    this.#parameter = parameter;
    const sent = this.#sent?.get(value);
    if (sent?.type === type) {
      writer.attribute(referenceField.slot.name, sent.id);
      return "reference";
    }

    const given = getProperty(value, idField);
    const repeated = (this.#repeated ??= findRepeated(this.#root)).has(value);
    if (given === undefined ? !repeated : typeof given !== "string")
      return undefined;
    const ids = (this.#ids ??= new Set());
    // Objects from different replies come with the same ids.
    let id = given as string | undefined;
    while (id === undefined || ids.has(id)) id = this.#stem + ++this.#count;
    ids.add(id);
    if (repeated) (this.#sent ??= new Map()).set(value, { id, type });
    writer.attribute(idField.slot.name, id);
    return "id";
  }

  /** Counts an object that is written in full, if a peer could have multiplied it. */
  countCopy(value: object, writing: WriteContext): void {
    const { received } = this;
    if (!received?.has(value)) return;
    const weights = (this.#weights ??= new Map<unknown, number | undefined>());
    if (!weights.has(value)) return void weights.set(value, undefined);
    const weight =
      weights.get(value) ??
      weigh(value, (it) => (received.has(it) ? 0 : undefined));
    weights.set(value, weight);
    const original = (): number => (this.#original ??= weigh(this.#root));
    checkExpansion((this.#copies += weight), original, writing);
  }
}
