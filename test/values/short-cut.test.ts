import { element, OPTIONAL, rootOf, sequence } from "../support/contract.js";
import { valuesOf } from "./kit.js";

let root;
beforeAll(async () => {
  const content = sequence([
    element("text", "xs:string", OPTIONAL),
    element("small", "xs:unsignedByte", OPTIONAL),
    element("wide", "xs:unsignedInt", OPTIONAL),
    element("set", "xs:string", `${OPTIONAL} fixed="a"`),
  ]);
  ({ root } = (await valuesOf(rootOf(content))).elements);
});

test.each([
  [{ text: "Zoë\n😀", small: 255, wide: 2 ** 32 - 1, set: "a" }, true],
  [{ text: "", small: 0 }, true],
  [{ text: "\u001f" }, false],
  [{ text: "\ud800" }, false],
  [{ text: "\uffff" }, false],
  [{ text: 0 }, false],
  [{ small: 256 }, false],
  [{ small: -1 }, false],
  [{ small: 1.5 }, false],
  [{ set: "b" }, false],
])("%j at the edge of the short cut is valid: %s", (value, isValid) => {
  expect(root.validate(value).length === 0).toBe(isValid);
  if (isValid) expect(root.fromJson(value)).toEqual(value);
  else expect(() => root.fromJson(value)).toThrow(Object.keys(value)[0]);
});

test("an integer has no negative zero", () => {
  expect(root.fromJson({ small: -0 }).small).toBe(0);
});
