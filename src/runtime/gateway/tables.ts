import type { Schema } from "../binding/schema.js";
import type {
  BindingDescriptor,
  HttpBindingDescriptor,
} from "../binding/service-descriptors.js";
import { portKey } from "../client/client.js";

/** The tables that a typed client was made from. */
export interface ClientTables {
  readonly schema: Schema;
  readonly binding: BindingDescriptor | HttpBindingDescriptor;
}

/** Gives the tables of a generated client, and nothing for any other value. */
export function tablesOf(client: unknown): ClientTables | undefined {
  return Reflect.get(Object(client) as object, portKey) as
    ClientTables | undefined;
}
