import { WebServiceError } from "../../core/errors.js";
import { refusesControl } from "../../xml/characters.js";
import type { XmlWriter } from "../../xml/writer.js";
import type { WriteOptions } from "../context.js";
import type { Root } from "../root.js";
import { referenceFields } from "../shared/markup.js";
import { RepeatedObjects } from "../shared/write.js";
import { uncheckedHint } from "../unchecked.js";
import { writeMembers } from "./content.js";
import { canWriteDirectly, writeDirectly } from "./direct.js";
import { writeValue } from "./value.js";
import { Writing } from "./writing.js";
import type { Decorate, WriteValue } from "./writing.js";

export function writeRoot(
  writer: XmlWriter,
  root: Root,
  given: unknown,
  options: WriteOptions,
  inBody: boolean,
  decorate?: Decorate,
): void {
  const { slot, bare, encoding, encoded } = root;
  const value =
    given === undefined && slot.type.kind === "complex" ? {} : given;
  const references = encoded && encoding?.writer(value, encoded, inBody);
  const write =
    references?.value ??
    (!encoded && canWriteDirectly(writer, options)
      ? writeDirectly
      : writeValue);
  const writeTop: WriteValue = (writer, slot, value, writing) =>
    write(writer, slot, value, writing, (writer) => {
      writer.hoistNamespaces();
      references?.markStyle(writer);
      decorate?.(writer);
    });
  const writing = new Writing(options, root.types, {
    value: bare
      ? (writer, slot, value, writing) =>
          (writing.depth === 0 ? writeTop : write)(writer, slot, value, writing)
      : write,
    support: root.support,
    encodedArray: encoding?.writeArray,
    encoded,
  });
  writing.path.push(root.label);
  if (!encoded) {
    // A header's ids must not meet the body's, or another header's.
    const stem = inBody ? "ref" : `${slot.name.localName}.`;
    const wrapped = inBody && !slot.type.name && !referenceFields(slot.type);
    writing.repeated = new RepeatedObjects(value, stem, wrapped);
  }

  const isSpellingLifted = options.unchecked?.includes("spelling");
  if (isSpellingLifted) writer.allowControlCharacters?.(true);
  try {
    if (bare) {
      const parts = writing.struct(value);
      const keys = new Set(bare.members.map(({ key }) => key));
      writeMembers(writer, bare, keys, parts, writing);
    } else {
      writeTop(writer, slot, value, writing);
    }
    references?.finish(writer, writing);
  } catch (error) {
    // The writer refuses a character without knowing whose it is.
    const pathless =
      error instanceof WebServiceError &&
      error.code === "INVALID_VALUE" &&
      error.path === undefined;
    if (!pathless) throw error;
    const message =
      isSpellingLifted === false &&
      writer.allowControlCharacters &&
      refusesControl(error)
        ? error.message.slice(0, -1) + uncheckedHint("spelling")
        : error.message;
    throw writing.error(message, error);
  } finally {
    if (isSpellingLifted) writer.allowControlCharacters?.(false);
  }
}
