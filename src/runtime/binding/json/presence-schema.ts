// Says in JSON Schema which properties a content model allows together.
import { isGroup } from "../groups.js";
import type { Group, Member, Node } from "../plan.js";
import type { JsonSchema } from "./simple-schema.js";

const keysOf = (node: Node): string[] =>
  (isGroup(node) ? node.members : [node]).map((it: Member) => it.key);

/** Strict validators want each required property to be declared beside `required`. */
function having(present: string[], absent: string[]): JsonSchema {
  return {
    type: "object",
    properties: Object.fromEntries<unknown>([
      ...present.map((key) => [key, {}] as const),
      ...absent.map((key) => [key, false] as const),
    ]),
    ...(present.length > 0 && { required: present }),
  };
}

/** The conditions that a group puts on its owner. All of them must hold. */
export function groupConditions(group: Group): JsonSchema[] {
  const none = having([], keysOf(group));
  if (group.kind === "sequence") {
    const all = branchSchema(group, []);
    return [group.min === 0 ? { anyOf: [none, all] } : all];
  }
  const keys = keysOf(group);
  // The general form grows with the square of the branches, of which there may be hundreds.
  if (!group.children.some(isGroup) && new Set(keys).size === keys.length) {
    const oneOf = keys.map((key) => having([key], []));
    if (group.emptiable) oneOf.push(none);
    return oneOf.length > 0 ? [{ oneOf }] : [];
  }
  const anyOf = group.children.map((branch) => {
    const own = keysOf(branch);
    const others = keys.filter((key) => !own.includes(key));
    return branchSchema(branch, others);
  });
  return [{ anyOf: group.emptiable ? [...anyOf, none] : anyOf }];
}

function branchSchema(branch: Node, absent: string[]): JsonSchema {
  const nodes = branch.kind === "sequence" ? branch.children : [branch];
  const present = nodes.filter((it) => !isGroup(it) && !it.emptiable);
  const allOf = nodes.filter(isGroup).flatMap(groupConditions);
  return {
    ...having(present.flatMap(keysOf), absent),
    ...(allOf.length > 0 && { allOf }),
  };
}
