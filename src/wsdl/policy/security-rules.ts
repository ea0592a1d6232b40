// Merges the security policies of a port, its operations and their messages.
import { isDeepStrictEqual } from "node:util";
import { UNREAD_POLICY } from "../../runtime/features/policy/alternative.js";
import type { SecurityAlternative } from "../../runtime/features/policy/alternative.js";
import { unreadPolicy } from "../extensions/policy-keys.js";
import type { PolicyAlternative } from "../extensions/policy-keys.js";
import type { WSDLBoundOperation, WSDLObject } from "../model.js";
import { commonParts, PROTECTION, readParts } from "./protected-parts.js";
import {
  isLeftToApplication,
  readAlternative,
} from "./security-alternative.js";
import { isSecurity, nameOf } from "./security-assertions.js";
import { credentialsOf, needsOf } from "./security-needs.js";
import { alternativesOf } from "./subjects.js";
import type { Endpoint } from "./subjects.js";

type Alternatives = readonly PolicyAlternative[];

/** Only so many alternatives are carried on, which keeps merging cheap and tables short. */
const MAX_ALTERNATIVES = 16;

/**
 * Keeps the best of those that ask the same of the user, since nothing else
 * decides among them at run time. Those that can be met come first, and then
 * those that protect more.
 */
function best<T>(
  items: readonly T[],
  read: (item: T) => SecurityAlternative,
): T[] {
  const ranked = items
    .map((item) => ({ item, it: read(item) }))
    .map((each) => ({
      ...each,
      lacking: each.it.unmet?.length ?? 0,
      protection: needsOf(each.it).length,
    }))
    .sort((a, b) => a.lacking - b.lacking || b.protection - a.protection);
  const kept = new Map<string, T>();
  for (const { item, it } of ranked) {
    const key = [...needsOf(it), ...credentialsOf(it)].join();
    if (!kept.has(key) && kept.size < MAX_ALTERNATIVES) kept.set(key, item);
  }
  return [...kept.values()];
}

function withUnmet(
  it: SecurityAlternative,
  more: readonly (string | false)[],
): SecurityAlternative {
  const unmet = more.flatMap((name) => name || []);
  return unmet[0] ? { ...it, unmet: [...(it.unmet ?? []), ...unmet] } : it;
}

/** The names of overloads whose policies differ. A call finds its policy by that name, so it could get another's. */
function disputedNames(
  all: ReadonlyMap<WSDLBoundOperation, SecurityAlternative[]>,
): Set<string> {
  const first = new Map<string, SecurityAlternative[]>();
  const disputed = new Set<string>();
  for (const [{ name }, alternatives] of all)
    if (!first.has(name)) first.set(name, alternatives);
    else if (!isDeepStrictEqual(first.get(name), alternatives))
      disputed.add(name);
  return disputed;
}

/** Reads the security of a contract's operations. */
export class SecurityReader {
  readonly #dotnet: boolean;
  /** Many subjects share one policy's alternatives. */
  readonly #known = new Map<Alternatives, Alternatives>();

  /** `dotnet` tells that WCF wrote the contract. */
  constructor(dotnet: boolean) {
    this.#dotnet = dotnet;
  }

  /** The ways to call each operation of a port, in order of preference. */
  alternativesFor({
    holder,
    binding,
  }: Endpoint): Map<WSDLBoundOperation, SecurityAlternative[]> {
    const all = new Map(
      binding.operations.map((it) => [it, this.#alternatives(holder, it)]),
    );
    if ([...all.values()].flat().every((it) => needsOf(it).length === 0))
      return all;
    const disputed = disputedNames(all);
    for (const [operation, alternatives] of all) {
      const isUnread = [
        holder,
        operation,
        operation.input,
        operation.output,
      ].some((it) => it?.get(unreadPolicy));
      all.set(
        operation,
        alternatives.map((it) =>
          withUnmet(it, [
            // What is missing may be what encrypts, which only TLS makes up for.
            isUnread && (!it.https || !!it.binding) && UNREAD_POLICY,
            disputed.has(operation.name) &&
              "different policies for operations of one name",
          ]),
        ),
      );
    }
    return all;
  }

  #alternatives(
    port: WSDLObject,
    operation: WSDLBoundOperation,
  ): SecurityAlternative[] {
    const { input, output, faults } = operation;
    // A fault is accepted with less protection than a reply, so its policy only counts as read.
    for (const fault of faults) this.#securityOf(fault);
    const [ofInput, ofOutput] = [input, output].map((it) =>
      this.#securityOf(it),
    ) as [Alternatives, Alternatives];
    const shared = this.#merge(
      this.#securityOf(port),
      this.#securityOf(operation),
    );
    const all = shared.flatMap((common) => {
      const protection = common.filter((it) => PROTECTION.test(nameOf(it)));
      const reply =
        output &&
        commonParts(ofOutput.map((it) => readParts([...protection, ...it])));
      return ofInput.map((it) =>
        readAlternative([...common, ...it], reply, this.#dotnet),
      );
    });
    return best(all, (it) => it);
  }

  #merge(first: Alternatives, second: Alternatives): Alternatives {
    return this.#bounded(first.flatMap((a) => second.map((b) => [...a, ...b])));
  }

  #bounded(all: Alternatives): Alternatives {
    if (all.length <= MAX_ALTERNATIVES) return all;
    return best(all, (it) => readAlternative(it, undefined, this.#dotnet));
  }

  /** A subject's distinct alternatives with their security assertions alone, which are marked as understood. */
  #securityOf(subject: WSDLObject | undefined): Alternatives {
    const alternatives = alternativesOf(subject);
    if (!alternatives.some(({ length }) => length > 0)) return [[]];
    let result = this.#known.get(alternatives);
    if (result) return result;
    const numbers = new Map<object, number>();
    const distinct = new Map<string, PolicyAlternative>();
    for (const alternative of alternatives) {
      const own = alternative.filter(isSecurity);
      for (const it of own) {
        if (!isLeftToApplication(it)) it.understood = true;
        if (!numbers.has(it)) numbers.set(it, numbers.size);
      }
      distinct.set(own.map((it) => numbers.get(it)).join(), own);
    }
    result = this.#bounded([...distinct.values()]);
    this.#known.set(alternatives, result);
    return result;
  }
}
