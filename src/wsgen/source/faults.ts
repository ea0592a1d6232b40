import { ts } from "ts-morph";
import type { ComplexType, Fault, Field, Operation } from "../model.js";
import { describe } from "../types/naming.js";
import { resolveName } from "../types/objects.js";
import { dataOf, fieldOf } from "../types/properties.js";
import { complexType } from "../types/scope.js";
import type { Scope } from "../types/scope.js";
import { choiceIn, tagsOf } from "./comments.js";
import type { Comment, Tag } from "./comments.js";
import {
  declarationOf,
  exportOf,
  hasMembers,
  isClass,
  lineage,
  platformName,
} from "./symbols.js";

/** Never sent: they tell of the server's insides. */
const OF_ERROR = ["name", "stack", "cause"];

/** The faults of one service. Its operations share them. */
export class Faults {
  readonly #scope: Scope;
  readonly #known = new Map<ts.Symbol, Fault | undefined>();

  constructor(scope: Scope) {
    this.#scope = scope;
  }

  get all(): Fault[] {
    return [...this.#known.values()].filter((it) => it !== undefined);
  }

  declaredBy(comment: Comment, node: ts.Node): Operation["faults"] {
    const declared = new Map<Fault, string | undefined>();
    for (const tag of tagsOf(comment, "throws")) {
      const [, braced, bare = "", text] =
        /^(?:\{([^}]*)\}|([^\s:,]*))[\s:,-]*([^]*)$/.exec(tag.text)!;
      for (const name of (braced ?? bare).split("|").map((it) => it.trim())) {
        const symbol = resolveName(this.#scope, name, node);
        if (symbol && !this.#known.has(symbol))
          this.#known.set(symbol, this.#read(symbol, tag));
        const fault = symbol && this.#known.get(symbol);
        if (fault) declared.set(fault, text || undefined);
        // `@throws if it is late` is only prose.
        else if (
          !symbol &&
          (braced !== undefined || /^[A-Z]\w*[A-Z]\w*[a-z]$/.test(name))
        )
          this.#scope.problems.error(
            "INVALID_TAG",
            tag.location,
            `There is no class ${name} here.`,
            "Import it into this file; import type will do.",
          );
      }
    }
    return [...declared].map(([fault, documentation]) => ({
      fault,
      documentation,
    }));
  }

  #read(symbol: ts.Symbol, tag: Tag): Fault | undefined {
    const scope = this.#scope;
    const { checker, problems } = scope;
    const type = checker.getDeclaredTypeOfSymbol(symbol);
    // Declaring Error would send the caller the message of every bug.
    if (platformName(type) || /^(SoapFault|WebServiceError)$/.test(symbol.name))
      return undefined;
    const exported =
      isClass(type) && hasMembers(type, "message") && exportOf(checker, symbol);
    if (!exported) {
      problems.error(
        "INVALID_FAULT",
        tag.location,
        `${symbol.name} cannot be a fault.`,
        "A fault is a class that extends Error, and that your own code exports.",
      );
      return undefined;
    }
    const location = problems.locate(declarationOf(symbol)!);
    const site = {
      location,
      label: exported.name,
      stem: exported.name,
      node: undefined,
    };
    const { naming, comment } = describe(scope, type, site);
    const detail = complexType(scope, "object", naming);
    detail.documentation = comment.text;

    const soapFault = lineage(type).find(
      (it) => it.symbol?.name === "SoapFault" && hasMembers(it, "faultCode"),
    );
    const given =
      soapFault && checker.getTypeOfSymbol(type.getProperty("detail")!);
    const inDetail =
      !!given &&
      !(given.flags & (ts.TypeFlags.Unknown | ts.TypeFlags.Undefined));
    if (
      inDetail &&
      (given.isUnion() ||
        !(given.flags & ts.TypeFlags.StructuredType) ||
        platformName(given))
    )
      problems.error(
        "INVALID_FAULT",
        location,
        `The detail of ${exported.name} is not a plain object.`,
        "Give it a type such as { code: string }.",
      );
    else {
      const members = inDetail
        ? dataOf(scope, given)
        : dataOf(scope, type).filter(
            ({ name }) =>
              name === "message" ||
              !(OF_ERROR.includes(name) || soapFault?.getProperty(name)),
          );
      detail.fields = members.map((member) => fieldOf(scope, member, site));
    }
    const element: Field & { type: ComplexType } = {
      key: exported.name,
      name: naming.wanted as string,
      as: "element",
      type: detail,
      optional: false,
      nullable: false,
      location,
    };
    const code = choiceIn(
      comment,
      "faultCode",
      ["Client", "Server", "Sender", "Receiver"],
      problems,
    );
    return {
      element,
      class: exported,
      inDetail,
      blamesClient: code === "Client" || code === "Sender",
      depth: lineage(type).length,
    };
  }
}
