// The types that XML cannot carry, and what to use in their place.
import { ts } from "ts-morph";
import { lineage, platformName } from "../source/symbols.js";
import type { Site } from "./scope.js";

const { TypeFlags } = ts;
type Refusal = readonly [flaw: string, hint: string];

const INSTEAD: readonly (readonly [RegExp, string])[] = [
  [/^Promise/, "Await it first. Only a method's result may be a promise."],
  [
    /Buffer$|^DataView$|(8|16|32|64)(Clamped)?Array$/,
    "Use Uint8Array for bytes, or an array of numbers.",
  ],
  [
    /^(Blob|File)$|Stream$|^Readable$/,
    "Use DataHandler, which wsimport/runtime exports.",
  ],
  [
    /Itera|Generator$|^Array$|^(Weak)?(Set|Map)$/,
    "Use a plain array, Set or Map.",
  ],
  [/^URL$/, 'Use AnyUri, which "wsimport" exports.'],
  [/Error$/, "Throw it, and declare it with @throws."],
  [/^(String|Number|Boolean)$/, "Write the primitive's name, in lower case."],
];

export function whyUnmappable(
  checker: ts.TypeChecker,
  type: ts.Type,
  site: Site,
): Refusal | undefined {
  const text = checker.typeToString(type);
  const has = (what: string, hint: string): Refusal => [
    `${what}, which XML cannot carry`,
    hint,
  ];
  if (
    type.flags & TypeFlags.Any &&
    (type as { intrinsicName?: string }).intrinsicName !== "any"
  ) {
    return [
      `has a type that cannot be resolved${site.node ? `: ${site.node.getText()}` : ""}`,
      "Check its import, and the paths and types of the tsconfig.",
    ];
  }
  if (type.flags & (TypeFlags.Any | TypeFlags.Unknown | TypeFlags.NonPrimitive))
    return has(
      `is of type ${text}`,
      "Declare what it holds, or use a string with JSON in it.",
    );
  if (type.flags & TypeFlags.ESSymbolLike)
    return has("is a symbol", "Use a string or an enum.");
  if (type.flags & (TypeFlags.TemplateLiteral | TypeFlags.StringMapping))
    return [
      `is of type ${text}, which a request cannot be checked against`,
      "Use string, with @pattern.",
    ];
  if (
    !(type.flags & TypeFlags.StructuredType) ||
    (type.isIntersection() &&
      type.types.some((it) => it.flags & TypeFlags.Instantiable))
  )
    return [
      `is of type ${text}, which is not known until it is called`,
      "An operation cannot be generic: declare a concrete type.",
    ];
  if (
    type.getCallSignatures().length + type.getConstructSignatures().length >
    0
  )
    return has(
      "is a function",
      "Take it out of the data, or tag the member with @exclude.",
    );
  const parts = type.isIntersection() ? type.types : [type];
  const platform = parts.flatMap(lineage).map(platformName).find(Boolean);
  if (!platform) return undefined;
  const hint = INSTEAD.find(([names]) => names.test(platform))?.[1];
  return has(
    `is ${platform === platformName(type) ? "" : "derived from "}the built-in ${platform}`,
    hint ?? "Use a string, or an interface of its data.",
  );
}
