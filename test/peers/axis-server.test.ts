import { closeClient } from "../../src/runtime/index.js";
import { loadContract } from "../../src/contract/load.js";
import { contractClient } from "../../src/toolbox/run.js";
import { axisClassPath as classPath, describeAxis } from "../support/axis.js";
import { startJava } from "../support/java.js";

describeAxis("rpc/encoded against Axis 1.4, from its own WSDL", () => {
  let server, zoo, defects, reply;
  beforeAll(async () => {
    server = await startJava({ sources: "axis", classPath }, "axis.ZooServer");
    const loaded = await loadContract(`${server.url}?wsdl`);
    defects = loaded.warnings;
    zoo = contractClient(loaded.contract, "Zoo", {
      validate: true,
      onRawReply: (bytes) => void (reply = new TextDecoder().decode(bytes)),
    });
  }, 120_000);
  afterAll(async () => {
    await server?.stop();
    if (zoo) await closeClient(zoo);
  });

  const animal = (more = {}) => ({
    id: 9007199254740993n,
    name: " Zoë ",
    weight: "0.10000000000000000001",
    age: null,
    born: "2026-01-02T03:04:05.678Z",
    photo: new Uint8Array([0, 255]),
    friend: null,
    tags: ["a", null, ""],
    ...more,
  });

  test("the contract has no defect", () => expect(defects).toEqual([]));

  test("multiRefs give subtypes, nulls and shared values", async () => {
    const dog = animal({ $type: "Dog", trained: true, age: 3 });
    const in0 = [animal({ friend: dog }), null, dog];
    const { echoAnimalsReturn: back } = await zoo.echoAnimals({ in0 });
    expect(reply).toContain("<multiRef");
    expect(back).toEqual(in0);
    expect(back[0].friend).toBe(back[2]);
  });

  test("a cycle goes both ways", async () => {
    const in0 = animal();
    const in1 = (in0.friend = animal({ friend: in0 }));
    expect(await zoo.areFriends({ in0, in1 })).toEqual({
      areFriendsReturn: true,
    });
    const { echoAnimalsReturn: back } = await zoo.echoAnimals({ in0: [in0] });
    expect(back[0].friend.friend).toBe(back[0]);
  });

  test("jagged arrays", async () => {
    const in0 = [[1, 2], [], null, [3]];
    expect(await zoo.echoRows({ in0 })).toEqual({ echoRowsReturn: in0 });
  });

  test("an Object keeps its type", async () => {
    for (const in0 of [
      { $type: "soapenc:int", $value: 5 },
      animal({ $type: "Dog", trained: false }),
      null,
    ])
      expect(await zoo.echoAny({ in0 })).toEqual({ echoAnyReturn: in0 });
  });

  test("a Map may hold a Vector that the contract does not mention", async () => {
    const { censusReturn } = await zoo.census();
    const long = { $type: "soapenc:long", $value: 9007199254740993n };
    expect(censusReturn.item).toEqual([
      {
        key: { $type: "soapenc:string", $value: "list" },
        value: { $type: "Vector", item: [long, null] },
      },
    ]);
  });

  test("each overload reaches its method", async () => {
    const answers = [
      await zoo.find({ in0: 1 }),
      await zoo.find2({ in0: "Rex", in1: true }),
    ];
    expect(answers).toEqual([
      { findReturn: "by id" },
      { findReturn: "by name" },
    ]);
  });

  test("a void method answers, or throws its declared fault", async () => {
    expect(await zoo.open({ in0: null })).toEqual({});
    await expect(zoo.open({ in0: "7" })).rejects.toMatchObject({
      detail: { cage: "7" },
    });
  });
});
