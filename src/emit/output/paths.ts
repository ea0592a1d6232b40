import { isAbsolute, relative, sep } from "node:path";

/** Whether `path` is `folder` or lies below it, going by names alone. */
export function isWithin(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return way !== ".." && !way.startsWith(`..${sep}`) && !isAbsolute(way);
}

/** A relative path with `/`, which cannot leave its folder on any system. Its only hidden name is Git's attributes file. */
export function isPlainPath(path: string): boolean {
  return path
    .replace(/(^|\/)\.gitattributes$/, "$1gitattributes")
    .split("/")
    .every((name) => /^[\w-][\w.-]*$/.test(name));
}

/** `a/b/c` gives `a` and `a/b`. */
export function parentsOf(path: string): string[] {
  const names = path.split("/");
  return names.slice(1).map((_, index) => names.slice(0, index + 1).join("/"));
}
