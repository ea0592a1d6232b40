import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { isRefusal } from "../../fuzz/target.js";
import { targets } from "../../fuzz/targets/index.js";
import { WebServiceError } from "../../src/runtime/core/errors.js";

test("no target finds anything, and a seed gives the same run twice", async () => {
  const names = [...Object.keys(targets), "mime"];
  const { stdout } = await promisify(execFile)(process.execPath, [
    ...["--import", "tsx", "fuzz/run.ts", "--runs", "400"],
    ...names,
  ]);
  const lines = stdout.trim().split("\n");
  const results = lines.map((it) => JSON.parse(it));
  expect(results.map((it) => it.target)).toEqual(names);
  for (const result of results) {
    expect(result).toMatchObject({ runs: 400, findings: 0 });
    expect(result.refused).toBeLessThan(result.runs);
    expect(result.branches).toBeGreaterThan(result.seedBranches);
  }
  expect(results.at(-1).digest).toBe(results[names.indexOf("mime")].digest);
});

test("only our own errors about the input pass for a refusal", () => {
  const ours = (message, cause?) =>
    new WebServiceError("INVALID_MESSAGE", message, { cause });
  expect(isRefusal(ours("No.", ours("No.")))).toBe(true);
  expect(isRefusal(new TypeError("No."))).toBe(false);
  expect(isRefusal(ours("No.", ours("No.", new RangeError())))).toBe(false);
  expect(isRefusal(ours("Cannot read properties of null"))).toBe(false);
  expect(isRefusal(new WebServiceError("CALL_FAILED", "No."))).toBe(false);
});
