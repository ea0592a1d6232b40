import { bytesInMemory, DataHandler } from "../../core/data-handler.js";
import type { BodyBinding } from "../bindings.js";
import { ReadContext } from "../context.js";
import type { MimePartDescriptor } from "../descriptors.js";
import type { ComplexBinding, Struct } from "../plan.js";
import { getProperty, property, setProperty } from "../properties.js";
import type { Root } from "../root.js";
import { expectData } from "../write/simple.js";
import { writeValue } from "../write/value.js";
import { Writing } from "../write/writing.js";
import { findPart } from "./find-part.js";
import { attach } from "./references.js";

/** Gives data of no particular type the one that the contract declares. */
function labeller(contentType?: string): (data: DataHandler) => DataHandler {
  // A value that is written twice must be the same attachment.
  const labelled = new WeakMap<DataHandler, DataHandler>();
  return (data) => {
    if (!contentType || data.contentType !== "application/octet-stream")
      return data;
    if (!labelled.has(data)) {
      const { name, size } = data;
      const source = bytesInMemory(data) ?? (() => data.stream());
      labelled.set(data, DataHandler.from(source, { contentType, name, size }));
    }
    return labelled.get(data)!;
  };
}

/** A body whose value also has the parts that travel beside the envelope. */
export function withMimeParts(
  body: BodyBinding,
  { types, label, slot }: Root,
  descriptors: readonly MimePartDescriptor[],
): BodyBinding {
  const names = descriptors.map(({ part }) => part);
  const parts = descriptors.map((descriptor) => ({
    ...property(descriptor.part),
    descriptor,
    withType: labeller(descriptor.contentType),
  }));
  const { members } = (slot.type as ComplexBinding).plan().shape;
  const keys = new Set([...members.map(({ key }) => key), ...names]);
  return {
    name: body.name,
    root: body.root,

    read(reader, options, messagePart) {
      const value = body.read(reader, options, messagePart) as Struct;
      const { unmarshaller } = options;
      const context = new ReadContext(options);
      for (const part of parts) {
        const data =
          unmarshaller && findPart(part.descriptor, names, unmarshaller);
        context.path.splice(0, 2, label, part.key);
        if (data) setProperty(value, part, data);
        else
          context.warn(
            "MISSING_VALUE",
            "is required as an attachment, but was not sent",
          );
      }
      return value;
    },

    write(writer, given, options) {
      const writing = new Writing(options, types, {
        support: {},
        value: writeValue,
        encodedArray: undefined,
        encoded: undefined,
      });
      writing.path.push(label);
      const value = writing.struct(given === undefined ? {} : given);
      writing.checkKeys(value, keys);
      for (const part of parts) {
        writing.path.push(part.key);
        const data = expectData(getProperty(value, part), writing);
        attach(part.withType(data), writing, `${encodeURI(part.key)}=`);
        writing.path.pop();
      }
      const inBody: Struct = {};
      for (const member of members)
        setProperty(inBody, member, getProperty(value, member));
      body.write(writer, inBody, options);
    },
  };
}
