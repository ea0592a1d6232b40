import { existsSync, readFileSync, statSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { Project, ts } from "ts-morph";
import type { Inputs } from "../../build/inputs.js";
import { fail } from "../../documents/diagnostics.js";
import type { Problems } from "./problems.js";

export interface Program {
  readonly program: ts.Program;
  readonly checker: ts.TypeChecker;
  readonly entry: ts.SourceFile;
  readonly tsconfig: string | undefined;
}

const WITHOUT_TSCONFIG: ts.CompilerOptions = {
  target: ts.ScriptTarget.ES2022,
  lib: ["lib.es2022.d.ts"],
  module: ts.ModuleKind.Preserve,
  moduleResolution: ts.ModuleResolutionKind.Bundler,
};
/** "No inputs were found": we name the input ourselves. */
const NO_INPUTS = [18002, 18003];

/** Loads files with what they import; the first is the entry. `inputs` receives every file that matters. */
export function loadProgram(
  [file, ...others]: readonly [string, ...string[]],
  given: string | undefined,
  problems: Problems,
  inputs: Inputs,
): Program {
  const tsconfig = given ?? ts.findConfigFile(dirname(file), existsSync);
  for (const path of [
    file,
    ...others,
    ...(tsconfig ? [resolve(tsconfig)] : []),
  ]) {
    inputs.file(path);
    if (statSync(path, { throwIfNoEntry: false })?.isFile()) continue;
    fail("FILE_UNREADABLE", "There is no such file.", {
      location: { file: problems.display(path) },
      hint: "wsgen takes the path of a TypeScript file, such as src/shop.ts.",
    });
  }
  const config = tsconfig ? readConfig(tsconfig, problems, inputs) : undefined;
  const options = config?.options ?? WITHOUT_TSCONFIG;
  const project = new Project({
    compilerOptions: {
      ...options,
      // Else the checker drops `| null`, which the contract needs.
      strictNullChecks: true,
      allowJs: true,
      // Else the compiler passes over a file whose extension is in upper case.
      allowNonTsExtensions: true,
      types: options.types ?? ["node"],
      ...(!config && { configFilePath: resolve(file, "../tsconfig.json") }),
    },
  });
  const ambient = config?.fileNames.filter((it) => /\.d\.[cm]?ts$/i.test(it));
  for (const path of [...(ambient ?? []), ...others])
    project.addSourceFileAtPath(path);
  const path = project.addSourceFileAtPath(file).getFilePath();
  const program = project.getProgram().compilerObject;

  for (const source of program.getSourceFiles()) {
    if (isLibrary(source)) continue;
    noteSource(source, inputs);
    for (const diagnostic of program.getSyntacticDiagnostics(source))
      problems.fromCompiler(diagnostic);
  }
  problems.throwErrors();
  const entry = program.getSourceFile(path)!;
  return { program, checker: program.getTypeChecker(), entry, tsconfig };
}

function noteSource({ fileName, text }: ts.SourceFile, inputs: Inputs): void {
  const path = resolve(fileName);
  // A save while the compiler was reading must show as a change.
  if (!existsSync(path) || !readFileSync(path, "utf8").endsWith(text))
    inputs.add({ kind: "file", path, digest: "saved since" });
  inputs.file(path);
  // An import that is not found may be saved later.
  inputs.names(dirname(path), "\\.[cm]?[jt]sx?$");
}

function readConfig(
  path: string,
  problems: Problems,
  inputs: Inputs,
): ts.ParsedCommandLine {
  const source = ts.readJsonConfigFile(path, ts.sys.readFile);
  const config = ts.parseJsonSourceFileConfigFileContent(
    source,
    ts.sys,
    dirname(path),
    {},
    path,
  );
  for (const base of source.extendedSourceFiles ?? [])
    inputs.file(resolve(base));
  for (const diagnostic of ts.getConfigFileParsingDiagnostics(config)) {
    // The user's compiler may know options that ours does not.
    const isAboutOption = diagnostic.code > 5000 && diagnostic.file;
    if (!isAboutOption && !NO_INPUTS.includes(diagnostic.code))
      problems.fromCompiler(diagnostic);
  }
  problems.throwErrors();
  return config;
}

/** ts-morph keeps the standard library under `node_modules` too. */
export function isLibrary(node: ts.Node): boolean {
  return node.getSourceFile().fileName.includes("/node_modules/");
}

/** Whether JavaScript or Node declares it. */
export function isPlatform(node: ts.Node): boolean {
  return /\/node_modules\/(typescript\/lib|@types\/node|undici-types)\//.test(
    node.getSourceFile().fileName,
  );
}
