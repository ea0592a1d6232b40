// Whether a file that is only a guess fits the contract. A folder often holds other versions.
import type { Element } from "@xmldom/xmldom";
import type { GlobalNames } from "./document-set.js";
import { sameDefinition } from "./same-definition.js";

/** What the documents of a contract define, and what they use in vain. */
export class KnownNames {
  readonly #defined = new Map<string, Element[]>();
  readonly #namespaces = new Set<string>();
  readonly #used = new Set<string>();

  add({ defined, used }: GlobalNames): void {
    for (const { key, namespace, element } of defined) {
      this.#defined.set(key, [...(this.#defined.get(key) ?? []), element]);
      this.#namespaces.add(namespace).add(partOf(element, namespace));
    }
    for (const key of used) this.#used.add(key);
  }

  /** Why a document with these names would change the contract, if it would. */
  conflict({ defined }: GlobalNames): string | undefined {
    const clash = defined.find(({ key, element }) =>
      this.#defined.get(key)?.every((it) => !sameDefinition(it, element)),
    );
    return clash && `it brings another definition of the ${clash.key}`;
  }

  /** In a namespace that the contract has a part of, only a name that it uses is missing. */
  gains({ defined }: GlobalNames, namespace: string): boolean {
    return (
      !this.#namespaces.has(namespace) ||
      defined.some(
        ({ key, element }) =>
          !this.#namespaces.has(partOf(element, namespace)) ||
          (this.#used.has(key) && !this.#defined.has(key)),
      )
    );
  }
}

/** WCF gives a WSDL and a schema one namespace, and either may be missing. */
function partOf(definition: Element, namespace: string): string {
  return `${definition.namespaceURI} ${namespace}`;
}
