import fs from "node:fs";
import { join } from "node:path";
import { linkPackage, root, succeed, temporaryFolder } from "./workspace.js";

/** Puts the packed package into a project, with links to its dependencies and to Node's types. */
export async function installPacked(cwd: string) {
  const packed = temporaryFolder();
  await succeed("npm", [
    "pack",
    "--ignore-scripts",
    "--pack-destination",
    packed,
  ]);
  await succeed("tar", ["-xzf", fs.readdirSync(packed)[0]], packed);
  linkPackage(cwd, "@types/node");
  fs.renameSync(join(packed, "package"), join(cwd, "node_modules/wsimport"));
  const { dependencies } = JSON.parse(
    fs.readFileSync(join(root, "package.json"), "utf8"),
  );
  for (const name of Object.keys(dependencies)) linkPackage(cwd, name);
}
