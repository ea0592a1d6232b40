import type { Element } from "@xmldom/xmldom";
import { childElements } from "../../documents/dom.js";
import type {
  PolicyAlternative,
  PolicyAssertion,
} from "../extensions/policy-keys.js";
import type { PolicyIndex } from "./references.js";
import { hasFlag, isPolicy, referencedUris } from "./syntax.js";

export type Alternatives = readonly PolicyAlternative[];

// Each optional assertion doubles a normal form, and so may each reference.
const MAX_ALTERNATIVES = 4096;
const MAX_SIZE = 100_000;
const MAX_TOTAL_SIZE = 5_000_000;
const MAX_DEPTH = 200;

/** Asks for nothing. */
const EMPTY: Alternatives = [[]];

class TooLarge extends Error {}

const sizeOf = (alternatives: Alternatives): number =>
  alternatives.reduce((sum, { length }) => sum + length, 0);

/** Brings the policies of one contract to normal form, each element once. */
export class Normalizer {
  /** The assertions met outside any other, by their element. */
  readonly assertions = new Map<Element, PolicyAssertion[]>();
  readonly #index: PolicyIndex;
  readonly #report: (message: string, at: Element) => void;
  readonly #done = new Map<Element, Alternatives>();
  readonly #open = new Set<Element>();
  readonly #incomplete = new Set<Element>();
  readonly #reported = new Set<string>();
  #spent = 0;

  constructor(
    index: PolicyIndex,
    warn: (message: string, at: Element) => void,
  ) {
    this.#index = index;
    this.#report = (message, at) => {
      if (!this.#reported.has(message)) warn(message, at);
      this.#reported.add(message);
    };
  }

  /** The merge of policies, references, and WSDL elements with `PolicyURIs`. */
  merge(attached: readonly Element[]): Alternatives | undefined {
    try {
      return this.#all(
        attached.map((it) =>
          isPolicy(it) ? this.#normalize(it) : this.#referenced(it),
        ),
      );
    } catch (error) {
      if (!(error instanceof TooLarge)) throw error;
      this.#open.clear();
      this.#report(`A policy is ignored: ${error.message}.`, attached[0]!);
      return undefined;
    }
  }

  /** Whether an element that has been merged leads to a policy that is not defined. */
  isIncomplete(element: Element): boolean {
    return this.#incomplete.has(element);
  }

  #markIncomplete(element: Element): void {
    for (const it of [element, ...this.#open]) this.#incomplete.add(it);
  }

  #normalize(element: Element): Alternatives {
    let result = this.#done.get(element);
    if (this.#incomplete.has(element)) this.#markIncomplete(element);
    if (result) return result;
    if (this.#open.size >= MAX_DEPTH)
      throw new TooLarge(`it is nested more than ${MAX_DEPTH} deep`);
    this.#spend(1, 0);
    this.#open.add(element);
    if (!isPolicy(element)) result = this.#assertion(element);
    else if (element.localName === "PolicyReference")
      result = this.#referenced(element);
    else {
      const parts = childElements(element).map((it) => this.#normalize(it));
      const choice = /^(ExactlyOne|OneOrMore)$/.test(element.localName!);
      result = choice ? this.#exactlyOne(parts) : this.#all(parts);
    }
    this.#open.delete(element);
    this.#done.set(element, result);
    return result;
  }

  #referenced(element: Element): Alternatives {
    return this.#all(
      referencedUris(element).map((uri) => {
        const policy = this.#index.find(uri, element);
        const found =
          policy && !this.#open.has(policy) && this.#normalize(policy);
        if (!policy || this.#incomplete.has(policy))
          this.#markIncomplete(element);
        if (found) return found;
        // A location may hold credentials.
        const name = uri.replace(/\/\/[^/]*@|\?[^#]*/g, (it) =>
          it[0] === "/" ? "//" : "",
        );
        const defect = policy ? "includes itself" : "is not defined";
        this.#report(
          `The policy ${name} ${defect}, so this reference is ignored.`,
          element,
        );
        return EMPTY;
      }),
    );
  }

  #assertion(element: Element): Alternatives {
    const inner = childElements(element)
      .filter((it) => isPolicy(it, "Policy") || isPolicy(it, "PolicyReference"))
      .map((it) => this.#normalize(it));
    const name = {
      namespace: element.namespaceURI ?? "",
      localName: element.localName!,
    };
    // A choice inside an assertion is a choice among copies of it.
    const copies = (inner.length > 0 ? this.#all(inner) : [undefined]).map(
      (nested) => ({ name, element, nested, understood: false }),
    );
    if ([...this.#open].every((it) => it === element || isPolicy(it)))
      this.assertions.set(element, copies);
    const alternatives = copies.map((it) => [it]);
    return hasFlag(element, "Optional") ? [...alternatives, []] : alternatives;
  }

  #exactlyOne(parts: readonly Alternatives[]): Alternatives {
    const count = parts.reduce((sum, { length }) => sum + length, 0);
    this.#spend(count, 0);
    return parts.flat();
  }

  #all(parts: readonly Alternatives[]): Alternatives {
    if (parts.length === 1) return parts[0]!;
    if (parts.some(({ length }) => length === 0)) return [];
    const count = parts.reduce((product, { length }) => product * length, 1);
    this.#spend(count, 0);
    this.#spend(
      count,
      parts.reduce((sum, it) => sum + (sizeOf(it) / it.length + 1) * count, 0),
    );
    return Array.from({ length: count }, (_, number) => {
      let stride = count;
      return parts.flatMap((part) => {
        stride /= part.length;
        return part[Math.floor(number / stride) % part.length]!;
      });
    });
  }

  #spend(count: number, size: number): void {
    if (count > MAX_ALTERNATIVES)
      throw new TooLarge(`it has more than ${MAX_ALTERNATIVES} alternatives`);
    if (size > MAX_SIZE) throw new TooLarge("its normal form is too large");
    if ((this.#spent += count + size) > MAX_TOTAL_SIZE)
      throw new TooLarge("the contract's policies are too large together");
  }
}
