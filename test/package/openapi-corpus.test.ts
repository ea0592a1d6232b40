import { corpus, describeCorpus } from "../support/corpus.js";
import { run } from "../support/workspace.js";

describeCorpus("Redocly's linter", () => {
  test("accepts the OpenAPI of every contract, with no warning", async () => {
    const { stdout, stderr } = await run(
      process.execPath,
      ["--import", "tsx", "test/package/lint-openapi.js"],
      { input: JSON.stringify(corpus) },
    );
    expect(stderr).toBe("");
    expect(JSON.parse(stdout)).toEqual(
      Object.fromEntries(corpus.map(({ name }) => [name, []])),
    );
  }, 300_000);
});
