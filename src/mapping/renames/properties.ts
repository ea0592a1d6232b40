import type { SourceLocation } from "../../documents/diagnostics.js";
import { fail } from "../../documents/diagnostics.js";
import type { Attribute, ComplexType } from "../../xsd/components.js";
import { leavesOf } from "../content.js";
import type { ContentNode } from "../content.js";
import type { Inventory } from "../inventory.js";
import { layoutOf } from "../layout.js";
import { requireKnown } from "../ports.js";
import { requested } from "./requests.js";
import type { Renames, Request, Requests } from "./requests.js";

/** `$` begins the properties that the runtime adds. */
export const MEMBER_NAME = [
  /^(?!__proto__$)[\p{ID_Start}_][\p{ID_Continue}$]*$/u,
  "an identifier that does not begin with $",
] as const;

interface Member {
  readonly name: string;
  readonly places: readonly (SourceLocation | undefined)[];
  rename(name: string): void;
}

function memberOf(node: ContentNode): Member {
  return {
    name: node.key!,
    places: [
      node.location,
      "element" in node ? node.element.location : undefined,
    ],
    rename: (name) => (node.key = name),
  };
}

/** The properties of the type's own object, then those of each repeating group's. */
function objectsOf(type: ComplexType): Member[][] {
  const { content, attributes } = layoutOf(type);
  const own = [...attributes].map(([attribute, name]): Member => ({
    name,
    places: [attribute.referencedAt, attribute.location],
    rename: (to) => (attributes as Map<Attribute, string>).set(attribute, to),
  }));
  if (type.mixed)
    return [
      own,
      leavesOf(content)
        .filter(({ key }) => key)
        .map(memberOf),
    ];
  const objects = [own];
  const collect = (nodes: readonly ContentNode[], object: Member[]): void => {
    for (const node of nodes) {
      if (node.key !== undefined) object.push(memberOf(node));
      if (!("children" in node)) continue;
      if (node.key !== undefined) objects.push([]);
      collect(node.children, node.key === undefined ? object : objects.at(-1)!);
    }
  };
  collect(content, own);
  return objects;
}

/** Changes the keys in the types' layouts. Types still have their first names. */
export function renameProperties(
  inventory: Inventory,
  given: Renames["properties"] = {},
  requests: Requests,
): void {
  // All are laid out first, since a layout compares its keys with its base's.
  const objects = new Map(
    inventory
      .all()
      .flatMap((type) =>
        type.kind === "complex" && !type.array
          ? [[type, objectsOf(type)] as const]
          : [],
      ),
  );
  const namesIn = (type: ComplexType | undefined): string[] =>
    (type && objects.get(type))?.flat().map(({ name }) => name) ?? [];
  const byName = new Map(
    [...objects.keys()].map((it) => [inventory.nameOf(it), it]),
  );
  requireKnown(
    "type",
    Object.keys(given),
    [...byName.keys()],
    "rename.properties",
  );
  for (const [name, names] of Object.entries(given)) {
    const type = byName.get(name)!;
    const path = `rename.properties.${name}`;
    requireKnown("property", Object.keys(names), namesIn(type), path);
    const { inherits } = layoutOf(type);
    const inherited = namesIn(inherits).find((it) => Object.hasOwn(names, it));
    if (inherits && inherited !== undefined) {
      fail(
        "INVALID_RENAME",
        `${name} inherits ${inherited} from ${inventory.nameOf(inherits)}.`,
        {
          hint: `Rename it there, and not in ${path}.`,
        },
      );
    }
  }

  const fromOption = (
    type: ComplexType | undefined,
    key: string,
  ): Request | undefined => {
    if (!type || !objects.has(type)) return undefined;
    const name = inventory.nameOf(type);
    const names = Object.hasOwn(given, name) ? given[name] : undefined;
    return (
      requested(names, key, `properties.${name}`) ?? fromOption(type.base, key)
    );
  };
  const scopes = [...objects].flatMap(([type, all]) =>
    all.map((members) =>
      members.map((member) => {
        const filed = requests.at("property", member.places);
        return { ...member, request: fromOption(type, member.name) ?? filed };
      }),
    ),
  );
  // A base and its heirs must agree, so a refusal in one begins all again.
  for (;;) {
    const refusals = requests.refused.size;
    const changes = scopes.flatMap((it) => [
      ...requests.settle(it, MEMBER_NAME),
    ]);
    if (requests.refused.size > refusals) continue;
    for (const [slot, name] of changes) slot.rename(name);
    return;
  }
}
