import { existsSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { describeWith } from "./available.js";

/** `scripts/install-nodes.sh` fills this folder. */
const folder =
  process.env.WSIMPORT_TEST_NODES ??
  fileURLToPath(new URL("../../.test-nodes", import.meta.url));

/** A Node 20 that lacks `module.register`, and a Node that runs TypeScript itself. */
export type NodeVersion = "20.1" | "24";

/** The path of that version's program, if it is installed. */
export function findNode(version: NodeVersion): string | undefined {
  const path = join(folder, version, "bin/node");
  return existsSync(path) ? path : undefined;
}

/** `describe` for tests that run on another Node. `body` gets the path of its program. */
export function describeOnNode(
  version: NodeVersion,
  title: string,
  body: (node: string) => void,
) {
  const node = findNode(version);
  describeWith(`Node ${version}`, node !== undefined)(
    `${title}, on Node ${version}`,
    () => body(node!),
  );
}
