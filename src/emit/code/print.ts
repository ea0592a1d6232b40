import { createRequire } from "node:module";
import type * as Morph from "ts-morph";
import { prebuilt } from "../prebuilt.js";
import type { Statement, Structure } from "./structures.js";

type Printer = Pick<
  typeof Morph,
  "printStructure" | "StructureKind" | "VariableDeclarationKind"
>;

/** The part of ts-morph that prints, which loads many times as fast as the whole. */
const part = prebuilt<Printer>("printer");

/** Needs no project, so nothing is parsed. */
export function print(statement: Statement): string {
  if (typeof statement === "string") return statement;
  try {
    if (part) return printWith(part, statement);
  } catch {
    // The statement needs the compiler, or is wrong and fails again below.
  }
  const whole = createRequire(import.meta.url)("ts-morph") as Printer;
  return printWith(whole, statement);
}

function printWith(morph: Printer, statement: Structure): string {
  const structure = {
    ...statement,
    kind: morph.StructureKind[statement.kind],
    declarationKind: morph.VariableDeclarationKind.Const,
  } as Morph.StatementStructures;
  return morph.printStructure(structure, { indentNumberOfSpaces: 2 });
}
