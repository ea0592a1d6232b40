import { diffContracts } from "../../toolbox/diff.js";
import { jsonText } from "../../toolbox/json-text.js";
import { diffText } from "./diff-text.js";
import { checkOneStdin, openContract } from "./input.js";
import type { InputFlags } from "./input.js";
import { escapedText } from "./terminal.js";

export async function diff(
  [before = "", after = ""]: string[],
  flags: InputFlags & { readonly json?: boolean },
): Promise<number> {
  checkOneStdin([before, after]);
  const old = (await openContract(before, flags)).contract;
  const result = diffContracts(
    old,
    (await openContract(after, flags)).contract,
  );
  process.stdout.write(
    flags.json
      ? escapedText(jsonText({ format: 1, ...result }))
      : diffText(result),
  );
  return result.breaking ? 1 : 0;
}
