import { bodyOf, wsdlOf } from "../support/contract.js";
import { describeDotnet, runDotnet } from "../support/dotnet.js";

describeDotnet("shared objects against DataContractSerializer", () => {
  let sample, body;
  beforeAll(async () => {
    sample = JSON.parse(await runDotnet("Staff", ["write"]));
    body = await bodyOf(wsdlOf(sample.schemas));
  }, 120_000);

  test.each(["isReference", "preserved"])("%s is read as a graph", (mode) => {
    const { Desks, Staff } = body.read(sample[mode], { validate: true });
    const [ann, bob] = Staff.Employee;
    expect(ann).toMatchObject({ $type: "Boss", Name: "Ann" });
    expect(bob.Name).toBe("Bob");
    expect(ann.Manager).toBe(ann);
    expect(bob.Manager).toBe(ann);
    expect(ann.Reports).toBe(Staff);
    const [first, second, third] = Desks.Desk;
    expect(first.Owner).toBe(bob);
    expect(second).toEqual({
      Owner: { $type: "xs:string", $value: "north" },
      Photo: new Uint8Array([1, 2]),
      Room: "Bob",
      Tags: { string: ["Ann", "quiet"] },
    });
    expect(first.Room).toBe("north");
    expect(third === first).toBe(mode === "preserved");
    expect(second.Tags === first.Tags).toBe(mode === "preserved");
  });

  test(".NET reads the graph that goes back, with or without its ids", async () => {
    const sent = ["isReference", "preserved"].map((mode) =>
      body.write(body.read(sample[mode]), { validate: true }),
    );
    const verdicts = await runDotnet("Staff", ["read", ...sent]);
    expect(JSON.parse(verdicts)).toEqual([true, true]);
  }, 120_000);
});
