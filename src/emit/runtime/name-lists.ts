/** One name in an import or an export. `name` may be `*` in an import. */
export interface ListedName {
  /** The specifier. An export of the file's own declaration has none. */
  readonly from: string | undefined;
  readonly name: string;
  readonly alias: string;
  readonly isType: boolean;
}

const WIDTH = 80;

/** Import or export statements, laid out as prettier does by default. */
export function nameLists(
  keyword: "import" | "export",
  names: readonly ListedName[],
): string {
  const groups = new Map<string | undefined, ListedName[]>();
  const lines: string[] = [];
  for (const it of names) {
    const start = `${keyword}${it.isType ? " type" : ""}`;
    if (it.name === "*")
      lines.push(`${start} * as ${it.alias} from "${it.from}";`);
    else if (it.name === "default")
      lines.push(`${start} ${it.alias} from "${it.from}";`);
    else if (!groups.get(it.from)?.push(it)) groups.set(it.from, [it]);
  }
  for (const [from, group] of groups) {
    // A statement of types alone must vanish when types are stripped.
    const allTypes = group.every(({ isType }) => isType);
    const items = group
      .sort((a, b) => (a.alias < b.alias ? -1 : 1))
      .map(
        ({ name, alias, isType }) =>
          `${isType && !allTypes ? "type " : ""}${name}${alias === name ? "" : ` as ${alias}`}`,
      );
    const start = `${keyword}${allTypes ? " type" : ""} {`;
    const end = from === undefined ? "};" : `} from "${from}";`;
    const line = `${start} ${items.join(", ")} ${end}`;
    const isLoneName = group.length === 1 && group[0]!.name === group[0]!.alias;
    lines.push(
      line.length <= WIDTH || isLoneName
        ? line
        : [start, ...items.map((item) => `  ${item},`), end].join("\n"),
    );
  }
  return lines.join("\n");
}
