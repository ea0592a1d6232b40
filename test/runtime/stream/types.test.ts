import { generate } from "wsimport";
import { schemaOf, wsdlOf } from "../../support/contract.js";
import { compile, COMPILERS } from "../../support/typescript.js";
import { linkPackage, temporaryFolder } from "../../support/workspace.js";
import { SCHEMA } from "./kit.js";

const USE = `
import type { EchoBindingClient, AnyRow, Keyed, Root } from "./out/index.js";
import type { ItemAt, Operation, Streaming } from "./out/runtime/index.js";
import { createEchoBindingClient } from "./out/index.js";
import { elements } from "./out/values.js";

type Same<A, B> = [A, B] extends [B, A] ? true : false;
const client = createEchoBindingClient({ endpoint: "http://127.0.0.1/" });
const { echo } = client satisfies Streaming<EchoBindingClient> & EchoBindingClient;
export const handWritten: EchoBindingClient = {
  echo: Object.assign(() => echo({}), { withResponse: () => echo.withResponse({}) }),
};
declare function itemOf<Item>(stream: AsyncIterable<Item>): Item;

const rows = echo.stream({}, "data.row", { timeoutMs: 1 });
const row = itemOf(rows);
const page = itemOf(echo.stream({}, "data.page"));
const dotted = itemOf(echo.stream({}, "a.b"));
const branch = itemOf(echo.stream({}, "either.n"));
const keyed = itemOf(elements.root.stream(new Blob([]).stream(), "keyed"));
const { value } = await rows.response;
const reply = itemOf(echo.replies({}));
export const checks: true[] = [
  true satisfies Same<Exclude<typeof row, { $nil: true } | null>["n"], AnyRow["n"]>,
  true satisfies Same<[typeof page, typeof dotted, typeof branch], [number, number, number]>,
  true satisfies Same<typeof keyed, Keyed>,
  true satisfies Same<[typeof value, typeof reply.value], [Root, Root]>,
  true satisfies Same<ItemAt<Root, "words">, string>,
];
export const square = itemOf(echo.stream({}, "shapes.$items")).square?.more;
export const anyOperation: Operation<never, unknown> = echo;

// @ts-expect-error No such property.
echo.stream({}, "data.rows");
// @ts-expect-error No array.
echo.stream({}, "data");
// @ts-expect-error No array.
echo.stream({}, "total");
// @ts-expect-error The way on is no path yet.
echo.stream({}, "data.");
// @ts-expect-error A path ends in its first array.
echo.stream({}, "data.row.row");
`;

test("a path is checked, and gives the items their type", async () => {
  const cwd = temporaryFolder({
    "package.json": { type: "module" },
    "a.wsdl": wsdlOf(schemaOf(SCHEMA)),
    "use.ts": USE,
  });
  for (const name of ["@types/node", "wsimport"]) linkPackage(cwd, name);
  await generate({ wsdl: "a.wsdl", cwd, outDir: "out" });
  for (const compiler of [COMPILERS.latest, COMPILERS.oldest])
    expect(await compile(cwd, { types: ["node"] }, compiler)).toBe("");
}, 240_000);
