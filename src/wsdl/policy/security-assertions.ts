// The vocabulary of WS-SecurityPolicy, and a reader that notices what nobody asked about.
import type {
  PolicyAlternative,
  PolicyAssertion,
} from "../extensions/policy-keys.js";
import { hasFlag } from "./syntax.js";

const SECURITY_NS =
  /^http:\/\/(docs\.oasis-open\.org\/ws-sx\/ws-securitypolicy\/\d{6}|schemas\.xmlsoap\.org\/ws\/\d{4}\/\d\d\/securitypolicy|schemas\.microsoft\.com\/ws\/06\/2004\/policy\/http)$/;

/** Whether it is an assertion of WS-SecurityPolicy, or of .NET's HTTP authentication. */
export function isSecurity({ name }: PolicyAssertion): boolean {
  return SECURITY_NS.test(name.namespace);
}

/** Whether it is of the version that came before OASIS's. */
export function isOf2005({ name }: PolicyAssertion): boolean {
  return name.namespace.startsWith("http://schemas.xmlsoap.org/");
}

export const nameOf = (it: PolicyAssertion): string => it.name.localName;

/** Assertions that stand side by side. Each is taken by the code that meets it. */
export class Assertions {
  readonly #left: Set<PolicyAssertion>;

  constructor(assertions: PolicyAlternative = []) {
    this.#left = new Set(assertions);
  }

  /** Takes those with such a name. Vendors' own, within a standard assertion, are matched too. */
  take(name: string | RegExp): PolicyAssertion[] {
    const found = [...this.#left].filter((it) =>
      typeof name === "string" ? nameOf(it) === name : name.test(nameOf(it)),
    );
    for (const it of found) this.#left.delete(it);
    return found;
  }

  has(name: string | RegExp): boolean {
    return this.take(name).length > 0;
  }

  /** Takes those with such a name, and gives what is nested in them. */
  within(name: string | RegExp): Assertions {
    return new Assertions(this.take(name).flatMap(({ nested = [] }) => nested));
  }

  /** Takes all that are left, but for those that may be ignored. */
  rest(): PolicyAssertion[] {
    return this.take(/./).filter((it) => !hasFlag(it.element, "Ignorable"));
  }

  /** The names of the standard assertions that nobody took. A vendor's own are settings of its stack. */
  unmet(): string[] {
    return this.rest().filter(isSecurity).map(nameOf);
  }
}
