import { inMemory, mtom } from "../../../src/runtime/index.js";
import { loadContract } from "../../../src/contract/load.js";
import { contractClient, contractEndpoint } from "../../../src/toolbox/run.js";
import { corpus, describeCorpus } from "../../support/corpus.js";
import { noise } from "./vault.js";

describeCorpus("IHE XDS.b", () => {
  test("stores and retrieves a document in MTOM", async () => {
    const { wsdl, catalogs } = corpus.find((it) => it.name === "ihe-xdsb");
    const { contract } = await loadContract(wsdl, { catalogs, offline: true });
    const PROVIDE = "DocumentRepository_ProvideAndRegisterDocumentSet-b";
    const RETRIEVE = "DocumentRepository_RetrieveDocumentSet";
    const ids = { RepositoryUniqueId: "1", DocumentUniqueId: "2" };
    const RegistryResponse = { status: "urn:ok" };
    let stored;
    const endpoint = contractEndpoint(contract, undefined, {
      [PROVIDE]: ({ Document }) => (([stored] = Document), RegistryResponse),
      [RETRIEVE]: () => ({
        RegistryResponse,
        DocumentResponse: [
          { ...ids, mimeType: "a/b", Document: stored.$value },
        ],
      }),
    });
    const client = contractClient(contract, undefined, {
      endpoint: "http://127.0.0.1:1/",
      features: [mtom(), inMemory(endpoint)],
    });
    const document = { id: "urn:doc", $value: noise(5000) };
    await client[PROVIDE]({
      SubmitObjectsRequest: { RegistryObjectList: {} },
      Document: [document],
    });
    expect(stored).toEqual(document);
    const { value, attachments } = await client[RETRIEVE].withResponse({
      DocumentRequest: [ids],
    });
    expect(value.DocumentResponse[0].Document).toEqual(document.$value);
    expect(attachments.known).toHaveLength(1);
  });
});
