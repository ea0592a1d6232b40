import { decodeBase64, encodeBase64 } from "../../core/base64.js";
import { isBytes } from "../../core/bytes.js";
import { wrongText, wrongValue } from "./describe.js";
import { scalar } from "./simple-type.js";
import type { SimpleType } from "./simple-type.js";
import { collapse } from "./white-space.js";

function hexDigit(code: number): number {
  return (code & 15) + (code > 57 ? 9 : 0);
}

function decodeHex(raw: string): Uint8Array | undefined {
  const text = collapse(raw);
  if (text.length % 2 || /[^\da-f]/i.test(text)) return undefined;
  const bytes = new Uint8Array(text.length / 2);
  for (let i = 0; i < bytes.length; i++) {
    bytes[i] =
      hexDigit(text.charCodeAt(2 * i)) * 16 +
      hexDigit(text.charCodeAt(2 * i + 1));
  }
  return bytes;
}

export function encodeHex(bytes: Uint8Array): string {
  const digits = "0123456789ABCDEF";
  const codes = new Uint8Array(bytes.length * 2);
  for (let i = 0; i < bytes.length; i++) {
    codes[2 * i] = digits.charCodeAt(bytes[i]! >> 4);
    codes[2 * i + 1] = digits.charCodeAt(bytes[i]! & 15);
  }
  return new TextDecoder().decode(codes);
}

export function binaryType(builtin: "base64Binary" | "hexBinary"): SimpleType {
  const [decode, encode] =
    builtin === "hexBinary"
      ? [decodeHex, encodeHex]
      : [decodeBase64, encodeBase64];
  return {
    builtin,
    ...scalar,
    acceptsEmpty: true,
    identity: (value) => (isBytes(value) ? `\0${encode(value)}` : value),
    parse(text, context, scope) {
      const bytes = decode(text);
      if (!bytes) throw wrongText(context, builtin, text);
      context.charge(scope);
      return bytes;
    },
    format(value, context) {
      if (isBytes(value)) return encode(value);
      throw wrongValue(context, "a Uint8Array", builtin, value);
    },
  };
}
