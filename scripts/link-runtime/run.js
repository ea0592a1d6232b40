// Writes .tmp/linked-runtime.json, from which the generator cuts each output's
// copy of the runtime. It does nothing when that file is up to date.
import { createHash } from "node:crypto";
import fs from "node:fs";
import { dirname, join, sep } from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("../..", import.meta.url));
const target = join(root, ".tmp", "linked-runtime.json");

function readFolder(folder, ending) {
  return new Map(
    fs
      .readdirSync(join(root, folder), { recursive: true })
      .filter((name) => name.endsWith(ending))
      .map((name) => name.split(sep).join("/"))
      .sort()
      .map((name) => [
        name,
        fs
          .readFileSync(join(root, folder, name), "utf8")
          .replaceAll("\r\n", "\n"),
      ]),
  );
}

const sources = readFolder("src/runtime", ".ts");
const hash = createHash("sha256")
  .update(
    JSON.stringify([...sources, ...readFolder("scripts/link-runtime", ".js")]),
  )
  .digest("hex");

if (!fs.existsSync(target) || !fs.readFileSync(target).includes(hash)) {
  const { link } = await import("./link.js");
  const { LinkError } = await import("./read.js");
  try {
    const text = JSON.stringify({ hash, ...(await link(sources)) });
    // Several may run at once, and none may read half a file.
    const draft = `${target}.${process.pid}`;
    fs.mkdirSync(dirname(target), { recursive: true });
    fs.writeFileSync(draft, text);
    fs.renameSync(draft, target);
  } catch (error) {
    if (!(error instanceof LinkError)) throw error;
    console.error(error.message);
    process.exitCode = 1;
  }
}
