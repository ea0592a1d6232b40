// Simple values in their places: fixed values, IDs and references to them.
import type { SimpleBinding, Slot } from "../../runtime/binding/plan.js";
import { literalValue } from "../../runtime/binding/simple/trial.js";
import { DataHandler } from "../../runtime/core/data-handler.js";
import type { DataSource } from "../../runtime/core/data-handler.js";
import type { Draft } from "./draft.js";

/** `name` is what a string says, where its facets allow. */
export function simpleValue(slot: Slot, name: string, draft: Draft): unknown {
  const { key, simple } = slot.type as SimpleBinding;
  const { ids, sources, options } = draft;
  const isId = simple.builtin === "ID";
  let value =
    slot.fixed === undefined ? undefined : literalValue(simple, slot.fixed);

  if (sources.simple.builtin(key) === "IDREF") {
    draft.references = "sent";
    const { target } = options;
    if (target) value ??= simple.builtin === "list" ? [target] : target;
  }
  const word = name.replace(/[^\w.-]/g, "x");
  if (value === undefined) {
    const sample = sources.simple.sample(
      key,
      isId
        ? { word: "id", serial: ids.size }
        : { word, serial: draft.turn(`${key} ${word}`) },
      // An empty element would be read as its default.
      (guess) => !(isId && ids.has(guess)) && !(guess === "" && slot.default),
    );
    value = sample.value;
    if (!sample.valid && !sources.simple.hasValue(key))
      draft.flaws.add(
        `at ${name}, no value was found that meets the facets of ${key}`,
      );
  }
  if (isId) ids.add(value);

  const { contentType } = slot;
  if (contentType === undefined) return value;
  // A receiver may parse what is said to be XML.
  const isXml = key === "xs:base64Binary" && /[/+]xml$/.test(contentType);
  const content = isXml ? "<sample>text</sample>" : (value as DataSource);
  return DataHandler.from(content, { contentType });
}

/** Whether to fill an optional attribute or element. */
export function isWanted({ type }: Slot, draft: Draft): boolean {
  if (type.kind !== "simple") return draft.isGenerous();
  const { sources, options } = draft;
  const builtin = sources.simple.builtin(type.key);
  if (builtin === "ID" && options.needsId && draft.ids.size === 0) return true;
  if (!draft.isGenerous()) return false;
  if (builtin === "IDREF") {
    if (draft.references === "none") draft.references = "left out";
    return options.target !== undefined;
  }
  // What these name is declared outside the message.
  if (builtin === "ENTITY" || builtin === "NOTATION") return false;
  return sources.simple.hasValue(type.key);
}
