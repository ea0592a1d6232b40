// What changed between two contracts, as a client of the old one would meet it.
import type { Contract } from "../mapping/contract.js";
import { compareText } from "../mapping/names.js";
import { both, CODE, HARMLESS, match } from "./diff/finding.js";
import type {
  ChangeKind,
  Comparison,
  Direction,
  Finding,
} from "./diff/finding.js";
import { PortComparer } from "./diff/ports.js";
import type { Use } from "./diff/ports.js";
import { TypeComparer } from "./diff/types.js";
import { typesWithElements } from "./elements.js";
import { ContractTypes } from "./types.js";

/** The worst first. `code` breaks only code that is compiled against a new client. */
export const IMPACTS = ["breaking", "code", "compatible"] as const;

export interface Change {
  readonly impact: (typeof IMPACTS)[number];
  readonly kind: ChangeKind;
  /** A port, an operation, a type or a property of one. */
  readonly place: string;
  readonly message: string;
  /** The messages that hold it. */
  readonly directions: readonly Direction[];
  /** Those of `directions` in which it breaks a client. */
  readonly breaks: readonly Direction[];
  /** Those that it breaks, or else all that it is in. */
  readonly ports: readonly string[];
  readonly operations: readonly string[];
}

export interface ContractDiff {
  /** Whether a client of the old contract may fail against a server of the new. */
  readonly breaking: boolean;
  readonly changes: readonly Change[];
}

export function diffContracts(before: Contract, after: Contract): ContractDiff {
  const ofSchemas = before.isSchemaOnly && after.isSchemaOnly;
  const comparer = new TypeComparer(
    both([before, after], (contract) =>
      ofSchemas ? typesWithElements(contract) : new ContractTypes(contract),
    ),
  );
  const ports = new PortComparer(comparer);
  if (ofSchemas) ports.documents();
  else ports.run();
  comparer.finish();
  compareUnused(comparer);

  const merged = new Map<string, Sighting[]>();
  for (const comparison of comparer.all) {
    if (comparison.findings.length === 0) continue;
    const uses = usesOf(comparison, ports.uses);
    const ids = new Set<string>();
    for (const finding of comparison.findings) {
      const id = JSON.stringify([finding.place, finding.message]);
      const variant = id + JSON.stringify(finding.effect);
      if (ids.has(variant)) continue;
      ids.add(variant);
      if (!merged.has(id)) merged.set(id, []);
      merged.get(id)!.push({ finding, uses });
    }
  }
  const rank = (change: Change): number => IMPACTS.indexOf(change.impact);
  const changes = [...merged.values()]
    .map(judge)
    .sort((a, b) => rank(a) - rank(b) || compareText(a.place, b.place));
  return { breaking: changes[0]?.impact === "breaking", changes };
}

/** Types that no message holds are still exported by generated code. */
function compareUnused(comparer: TypeComparer): void {
  const { types, renamed } = comparer;
  const found = comparer.start();
  const { kept, removed, added } = match(
    both(types, ({ contract: { schema } }) =>
      Object.keys(schema.types).filter((key) => schema.types[key]!.name),
    ),
    (key) => key,
  );
  for (const keys of kept)
    comparer.content(
      found,
      both(keys, (key, side) => types[side].type(key)),
      keys[1],
    );
  comparer.finish();
  const reported = new Set(
    comparer.all.flatMap(({ findings }) =>
      findings.filter((it) => it.kind === "derived-type").map((it) => it.place),
    ),
  );
  for (const key of removed) {
    if (!renamed[0].has(key) && !reported.has(key))
      found.add("type", key, "the type was removed", CODE);
  }
  for (const key of added) {
    if (!renamed[1].has(key) && !reported.has(key))
      found.add("type", key, "a type was added", HARMLESS);
  }
}

function usesOf(
  comparison: Comparison,
  tops: ReadonlyMap<Comparison, Use>,
): Use[] {
  const reached = new Set([comparison]);
  // A Set's iteration reaches what is added on the way.
  for (const { holders } of reached) for (const it of holders) reached.add(it);
  return [...reached].flatMap((it) => tops.get(it) ?? []);
}

interface Sighting {
  readonly finding: Finding;
  readonly uses: readonly Use[];
}

function judge(sightings: readonly Sighting[]): Change {
  const [all, broken] = [new Set<Use>(), new Set<Use>()];
  for (const { finding, uses } of sightings) {
    const { effect } = finding;
    for (const use of uses) {
      all.add(use);
      if (effect[use.direction ?? "request"] || (effect.encoded && use.encoded))
        broken.add(use);
    }
  }
  const distinct = <T extends string>(
    uses: Set<Use>,
    of: (use: Use) => T | undefined,
  ): T[] => [...new Set([...uses].flatMap((use) => of(use) ?? []))].sort();
  const { kind, place, message } = sightings[0]!.finding;
  const inCode = sightings.some(({ finding }) => finding.effect.code);
  const affected = broken.size > 0 ? broken : all;
  return {
    impact: broken.size > 0 ? "breaking" : inCode ? "code" : "compatible",
    kind,
    place,
    message,
    directions: distinct(all, (use) => use.direction),
    breaks: distinct(broken, (use) => use.direction),
    ports: distinct(affected, (use) => use.port),
    operations: distinct(affected, (use) => use.operation),
  };
}
