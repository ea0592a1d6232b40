// The process behind `resolveFrom`. Its arguments are a name and the URL of the importing file.
import { pathToFileURL } from "node:url";
import type { Resolution } from "./node.js";

const [name = "", parent] = process.argv.slice(2);
let answer: Resolution;
try {
  answer = { url: import.meta.resolve(name, parent) };
} catch (error) {
  const { message, code } = error as NodeJS.ErrnoException;
  // Recent Nodes resolve a name whose file is missing. Early Node 20 tells its path only in this message.
  const missing = /^Cannot find module '(.*)' imported from /.exec(
    message,
  )?.[1];
  answer = missing ? { url: pathToFileURL(missing).href } : { message, code };
}
process.stdout.write(`\0${JSON.stringify(answer)}\n`);
