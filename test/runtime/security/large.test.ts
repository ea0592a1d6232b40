import { prepareRowsCall } from "../../support/rows-call.js";
import { temporaryFolder } from "../../support/workspace.js";

let call;
beforeAll(() => void (call = prepareRowsCall(temporaryFolder())));

// The client checks every row of the reply. As a tree, this body would exceed maxTreeNodes.
test.each(["signed", "signed, then encrypted", "encrypted, then signed"])(
  "7 MB of rows, %s, go there and back in heaps of 128 MB",
  async (protection) => {
    await expect(
      call(protection, { rows: 70_000, heapMiB: 128, echo: true }),
    ).resolves.toHaveProperty("receiver");
  },
  120_000,
);
