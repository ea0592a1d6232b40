// The JSON forms of simple values.
import { encodeBase64 } from "../../core/base64.js";
import { isBytes } from "../../core/bytes.js";
import type { SchemaDescriptor } from "../descriptors.js";
import type { SimpleBinding, TypeTable } from "../plan.js";
import { isDate } from "../simple/describe.js";
import { flattenSimpleType } from "../simple/flatten.js";
import type { FlatSimpleType } from "../simple/flatten.js";
import { integerRange, valueKind } from "../simple/kinds.js";
import type { ValueKind } from "../simple/kinds.js";
import type { SimpleType } from "../simple/simple-type.js";
import { Trial } from "../simple/trial.js";
import { describeJson, expectedJson, isJsonObject, Misfit } from "./dialect.js";
import type { JsonDialect } from "./dialect.js";
import { exactParser, numberReader } from "./numbers.js";
import { shortCutOf } from "./short-cut.js";
import type { ShortCut } from "./short-cut.js";

interface SimpleConversions {
  /** Passes on what is not of the type. */
  readonly toJson: (value: unknown) => unknown;
  /** Gives the value or a `Misfit`, and checks no facet. It also takes a typed value. */
  readonly fromJson: (json: unknown) => unknown;
}

/** How one simple type goes to JSON and back. */
export interface SimpleForm extends SimpleConversions {
  readonly type: SimpleType;
  readonly flat: FlatSimpleType;
  /** The JavaScript form, unless it is a list or a union. */
  readonly kind: ValueKind | undefined;
  /** Whatever `fromJson` gives is valid, so it needs no further check. */
  readonly selfChecking: boolean;
  /** Set for strings and small integers with no facets, which most leaves are. */
  readonly shortCut: ShortCut | undefined;
}

/** The JSON of a value that needs no type to be spelled. */
export function scalarToJson(value: unknown, dialect: JsonDialect): unknown {
  if (typeof value === "number") {
    if (!Number.isFinite(value)) return `${value}`.replace("Infinity", "INF");
    return Object.is(value, -0) && !dialect.negativeZero ? "-0" : value;
  }
  // Most readers of JSON would round a long that is written as a number.
  if (typeof value === "bigint") return `${value}`;
  return typeof value === "object" && isBytes(value)
    ? encodeBase64(value)
    : value;
}

const fitsType = (form: SimpleForm, value: unknown, strict: boolean): boolean =>
  new Trial(strict).format(form.type, value) !== undefined;

/** Builds the form of each simple type when it is first asked for. */
export class SimpleForms {
  readonly #schema: SchemaDescriptor;
  readonly #table: TypeTable;
  readonly #dialect: JsonDialect;
  readonly #forms = new Map<string, SimpleForm>();

  constructor(
    schema: SchemaDescriptor,
    table: TypeTable,
    dialect: JsonDialect,
  ) {
    this.#schema = schema;
    this.#table = table;
    this.#dialect = dialect;
  }

  of(key: string): SimpleForm {
    let form = this.#forms.get(key);
    if (!form) this.#forms.set(key, (form = this.#build(key)));
    return form;
  }

  #type(key: string): SimpleType {
    return (this.#table.byKey(key) as SimpleBinding).simple;
  }

  #build(key: string): SimpleForm {
    const flat = flattenSimpleType(this.#schema.types, key);
    const { builtin, item, members } = flat;
    // A DataHandler is a matter of the place, and not of the type.
    const forms = { ...this.#schema.representation, binary: "bytes" } as const;
    const kind = builtin === undefined ? undefined : valueKind(builtin, forms);
    const { toJson, fromJson } = kind
      ? this.#builtin(this.#type(`xs:${builtin}`), kind)
      : item
        ? this.#list(this.of(item))
        : this.#union(members!.map((it) => this.of(it)));
    const selfChecking =
      flat.steps.length === 0 &&
      (kind === "boolean" || kind === "bigint" || builtin === "decimal");
    const type = this.#type(key);
    const shortCut = shortCutOf(flat, kind);
    return { type, flat, kind, selfChecking, shortCut, toJson, fromJson };
  }

  #list(item: SimpleForm): SimpleConversions {
    return {
      toJson: (value) =>
        Array.isArray(value) ? value.map(item.toJson) : item.toJson(value),
      fromJson: (json) => {
        if (!Array.isArray(json))
          return expectedJson("an array", json, this.#dialect);
        const items = json.map(item.fromJson);
        const at = items.findIndex((it) => it instanceof Misfit);
        return at < 0
          ? items
          : new Misfit(`item ${at}: ${(items[at] as Misfit).reason}`);
      },
    };
  }

  #union(members: readonly SimpleForm[]): SimpleConversions {
    const dialect = this.#dialect;
    return {
      toJson(value) {
        if (typeof value !== "object") return scalarToJson(value, dialect);
        const member =
          members.find((it) => fitsType(it, value, true)) ??
          members.find((it) => fitsType(it, value, false));
        return member ? member.toJson(value) : scalarToJson(value, dialect);
      },
      fromJson(json) {
        for (const strict of [true, false])
          for (const member of members) {
            const value = member.fromJson(json);
            if (!(value instanceof Misfit) && fitsType(member, value, strict))
              return value;
          }
        const subject = describeJson(json, dialect);
        return new Misfit(`${subject} fits no member of its union`);
      },
    };
  }

  #builtin(type: SimpleType, kind: ValueKind): SimpleConversions {
    const dialect = this.#dialect;
    const { builtin } = type;
    const toJson = (value: unknown): unknown => scalarToJson(value, dialect);
    const only = (what: string, fits: (json: unknown) => boolean) => ({
      toJson,
      fromJson: (json: unknown) =>
        fits(json) ? json : expectedJson(what, json, dialect),
    });
    const asText = (what: string, isValue: (json: unknown) => boolean) => {
      const parse = exactParser(type);
      const trial = new Trial(false);
      return {
        toJson: (value: unknown) => trial.format(type, value) ?? toJson(value),
        fromJson: (json: unknown) =>
          typeof json === "string"
            ? parse(json)
            : isValue(json)
              ? json
              : expectedJson(what, json, dialect),
      };
    };

    if (kind === "qname")
      return only("{ namespace, localName }", (it) =>
        isJsonObject(it, dialect),
      );
    if (kind === "boolean")
      return only("true or false", (it) => typeof it === "boolean");
    if (kind === "date") return asText("a string (xs:dateTime)", isDate);
    if (builtin === "hexBinary") return asText("a hexadecimal string", isBytes);
    if (kind === "bytes") return asText("a base64 string", isBytes);
    const range = integerRange(builtin);
    if (kind === "string" && !range && builtin !== "decimal")
      return only(`a string (xs:${builtin})`, (it) => typeof it === "string");
    const signedZero = builtin === "float" || builtin === "double";
    return {
      toJson: signedZero
        ? toJson
        : (value) => (value === 0 ? 0 : toJson(value)),
      fromJson: numberReader(type, kind, dialect),
    };
  }
}
