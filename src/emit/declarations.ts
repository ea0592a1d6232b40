import type { PropertySignatureStructure, OptionalKind } from "ts-morph";
import type { Declaration, FaultClass, Property } from "../mapping/contract.js";
import { commentLine, commentLines, docs } from "./code/jsdoc.js";
import {
  constant,
  literal,
  memberName,
  stringLiteral,
} from "./code/literals.js";
import type { Structure } from "./code/structures.js";
import { RUNTIME, typeText } from "./code/type-text.js";

/** The statements that declare one type of the schema. */
export function declarationStatements(declaration: Declaration): Structure[] {
  const { name } = declaration;
  const comment = commentLines(declaration.documentation);
  switch (declaration.kind) {
    case "interface":
      return [
        {
          kind: "Interface",
          isExported: true,
          name,
          docs: docs(comment),
          extends: declaration.extends ? [declaration.extends] : [],
          properties: declaration.properties.map(propertySignature),
        },
      ];
    case "alias":
      return [typeAlias(name, typeText(declaration.type), comment)];
    case "enumeration":
      return enumeration(declaration, comment);
  }
}

export function propertySignature(
  property: Property,
): OptionalKind<PropertySignatureStructure> {
  return {
    name: memberName(property.name),
    hasQuestionToken: property.optional,
    type: typeText(property.type),
    docs: docs(commentLines(property.documentation)),
  };
}

export function typeAlias(
  name: string,
  type: string,
  comment: readonly string[],
): Structure {
  return {
    kind: "TypeAlias",
    isExported: true,
    name,
    type,
    docs: docs(comment),
  };
}

function enumeration(
  {
    name,
    valuesName,
    values,
    documentation,
  }: Declaration & { kind: "enumeration" },
  comment: readonly string[],
): Structure[] {
  // Editors show the comment of a type, but none of a union's member.
  const legend = values.flatMap(({ value, documentation: text }) =>
    text
      ? [`- ${commentLine(literal(value))}: ${text.replace(/\s+/g, " ")}`]
      : [],
  );
  const text = [documentation?.text ?? "", "", ...legend].join("\n");
  return [
    typeAlias(
      name,
      `(typeof ${valuesName})[number]`,
      legend.length > 0 ? commentLines({ ...documentation, text }) : comment,
    ),
    {
      kind: "VariableStatement",
      isExported: true,
      docs: docs(
        commentLines({
          tags: documentation?.tags?.filter(([tag]) => tag === "deprecated"),
        }),
      ),
      declarations: [
        {
          name: valuesName,
          initializer: `[${values.map(({ value }) => constant(value)).join(", ")}] as const`,
        },
      ],
    },
  ];
}

export function faultStatement(fault: FaultClass): Structure {
  const detail = typeText(fault.detail);
  return {
    kind: "Class",
    isExported: true,
    name: fault.name,
    docs: docs(commentLines(fault.documentation)),
    extends: `${RUNTIME}.SoapFault<${detail}>`,
    properties: [
      {
        name: "name",
        hasOverrideKeyword: true,
        initializer: stringLiteral(fault.name),
      },
    ],
    ctors: [
      {
        parameters: [
          { name: "reason", type: "string" },
          {
            name: "detail",
            type: detail,
            hasQuestionToken: detail === "undefined",
          },
          {
            name: "init",
            type: `${RUNTIME}.SoapFaultInit`,
            hasQuestionToken: true,
          },
        ],
        statements: ["super(reason, { ...init, detail });"],
      },
    ],
  };
}
