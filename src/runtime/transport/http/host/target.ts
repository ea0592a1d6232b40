/** The path and the query of a request's target, which a proxy sends as a whole URL. */
export function splitTarget(target: string): [path: string, query: string] {
  const mark = target.indexOf("?");
  const end = mark < 0 ? target.length : mark;
  let path = target.slice(0, end);
  if (!path.startsWith("/")) path = /\/\/[^/]*(\/.*)/.exec(path)?.[1] ?? "/";
  return [path, target.slice(end + 1)];
}
