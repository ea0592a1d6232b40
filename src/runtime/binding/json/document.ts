// A value as an element of its own, outside any message.
import { WebServiceError } from "../../core/errors.js";
import { clientLimits } from "../../core/limits.js";
import { XmlTextWriter } from "../../xml/text-writer.js";
import type { ElementBinding } from "../bindings.js";
import type { Slot } from "../plan.js";
import { readSingle } from "../read/root.js";
import type { Root } from "../root.js";
import { writeRoot } from "../write/root.js";
import type { Finding } from "./issues.js";
import type { Places } from "./places.js";

/** The literal reader and writer of any slot. The paths in its errors start with `label`. */
export function documentBinding(
  { table, tables: { support } }: Places,
  slot: Slot,
  label: string,
): ElementBinding {
  const root: Root = {
    types: table,
    support,
    encoding: support.encoding,
    encoded: undefined,
    slot,
    label,
    rpc: false,
    bare: undefined,
  };
  const binding: ElementBinding = {
    name: slot.name,
    root,
    read: (reader, options) => readSingle(reader, root, options),
    write: (writer, value, options, decorate) =>
      writeRoot(writer, root, value, options, false, decorate),
  };
  return support.structure?.(binding, root) ?? binding;
}

/** Writes a value to find the first problem that only its XML shows, such as a repeated key. */
export function documentFindings(
  places: Places,
  slot: Slot,
  value: unknown,
): Finding[] {
  const { structure, encoding } = places.tables.support;
  // SOAP encoding does not follow its schema's order, and may hold cycles.
  if (!structure || encoding) return [];
  try {
    documentBinding(places, slot, "value").write(new XmlTextWriter(), value, {
      validate: true,
      limits: clientLimits,
      marshaller: { add: () => "unsent", standIn: () => "unsent" },
    });
    return [];
  } catch (error) {
    if (!(error instanceof WebServiceError)) throw error;
    const { path = "", message } = error;
    const steps = [...path.matchAll(/\.([^.[]+)|\[(\d+)\]/g)];
    return [
      {
        path: steps.map(([, key, index]) => key ?? Number(index)),
        message: path ? message.replace(`${path}: `, "") : message,
      },
    ];
  }
}
