// TLS takes longer to load than a small call does, and plain HTTP needs none of it.
import type * as http from "node:http";
import type * as https from "node:https";
import * as loader from "node:module";
import type * as tls from "node:tls";
import type * as zlib from "node:zlib";

interface Builtins {
  readonly "node:http": typeof http;
  readonly "node:https": typeof https;
  readonly "node:tls": typeof tls;
  readonly "node:zlib": typeof zlib;
}

/**
 * One of Node's modules, loaded when it is first asked for. Unlike the result of
 * `import * as`, it is the very object that msw, nock and tracers patch.
 */
export function builtin<Id extends keyof Builtins>(id: Id): Builtins[Id] {
  // Node has `getBuiltinModule` since 20.16. Before that, `createRequire` loads
  // built-in modules from any path.
  const load =
    (process as { getBuiltinModule?: (id: string) => unknown })
      .getBuiltinModule ?? loader.createRequire(process.execPath);
  return load(id) as Builtins[Id];
}
