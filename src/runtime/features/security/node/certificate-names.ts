// The ways to name a certificate that X509Certificate lacks.
import { createHash } from "node:crypto";
import type { X509Certificate } from "node:crypto";

const [SEQUENCE, EXTENSIONS] = [0x30, 0xa3];
const SUBJECT_KEY_IDENTIFIER = "551d0e";

/** The names that RFC 4514 has every reader know, as OpenSSL spells them. */
const COMMON_TYPE = /^(CN|L|ST|O|OU|C|street|DC|UID)=/;

interface Item {
  readonly tag: number;
  readonly content: Buffer;
  readonly whole: Buffer;
}

/** The values in a DER sequence. It may throw on what OpenSSL has not parsed before. */
function items(der: Buffer): Item[] {
  const found: Item[] = [];
  for (let at = 0; at < der.length;) {
    const first = der.readUInt8(at + 1);
    const size = first < 0x80 ? 0 : first - 0x80;
    const start = at + 2 + size;
    const end = start + (size ? der.readUIntBE(at + 2, size) : first);
    found.push({
      tag: der.readUInt8(at),
      content: der.subarray(start, end),
      whole: der.subarray(at, end),
    });
    at = end;
  }
  return found;
}

const inside = (der: Buffer): Buffer => items(der)[0]!.content;

export function subjectKeyIdentifier({
  raw,
}: X509Certificate): Buffer | undefined {
  const list = items(inside(inside(raw))).find((it) => it.tag === EXTENSIONS);
  for (const extension of list ? items(inside(list.content)) : []) {
    const fields = items(extension.content);
    if (fields[0]!.content.toString("hex") === SUBJECT_KEY_IDENTIFIER)
      return inside(fields.at(-1)!.content);
  }
  return undefined;
}

/**
 * A certificate's SHA-1 thumbprint. SHA-1 is safe here, since it only names the
 * certificate that then checks the signature.
 */
export function thumbprint({ raw }: X509Certificate): Buffer {
  return createHash("sha1").update(raw).digest();
}

export function serialOf({ serialNumber }: X509Certificate): string {
  const sign = serialNumber.startsWith("-") ? "-" : "";
  return sign + BigInt(`0x${serialNumber.slice(sign.length)}`).toString();
}

/**
 * Formats a name by RFC 4514, last part first. Node gives each part on its own
 * line, already escaped.
 */
export function distinguishedName(lines = ""): string {
  return lines.split("\n").reverse().join(",").replaceAll(" + ", "+");
}

function dotted(oid: Buffer): string {
  const arcs = [BigInt(0)];
  for (const byte of oid) {
    arcs.push((arcs.pop()! << BigInt(7)) | BigInt(byte & 0x7f));
    if (byte < 0x80) arcs.push(BigInt(0));
  }
  // The first number holds two arcs.
  const both = arcs[0]!;
  const top = both < 80 ? both / BigInt(40) : BigInt(2);
  return [top, both - BigInt(40) * top, ...arcs.slice(1, -1)].join(".");
}

/** The e-mail address's type, which Java and .NET spell differently by name. */
const EMAIL = "1.2.840.113549.1.9.1";
const [UTF8_STRING, PRINTABLE_STRING, IA5_STRING] = [0x0c, 0x13, 0x16];
const PRINTABLE = /^[A-Za-z0-9 '()+,./:=?-]*$/;

/**
 * Quotes a value that OpenSSL has escaped. .NET takes a backslash as itself,
 * and every reader knows quotes. A value that has either of them stays escaped,
 * since Java and .NET share no spelling for it.
 */
function quoted(escaped: string): string {
  const plain = escaped.replace(/\\([,+;<>#= ])/g, "$1");
  return plain === escaped || /["\\]/.test(plain) ? escaped : `"${plain}"`;
}

/**
 * Whether Java makes these bytes again from the text of an uncommon type's
 * value. It compares such values by their encoding.
 */
function survivesAsText(type: string, { tag, content }: Item): boolean {
  if (type === EMAIL) return tag === IA5_STRING;
  const isPrintable = PRINTABLE.test(content.toString("latin1"));
  return tag === (isPrintable ? PRINTABLE_STRING : UTF8_STRING);
}

/**
 * The issuer's name, spelled so that both Java and .NET match it. Uncommon types
 * go by number, since the peer may not know OpenSSL's names. Their values are in
 * hex, which .NET cannot read, only where Java would not match the text.
 */
export function issuerName({ raw, issuer = "" }: X509Certificate): string {
  // The first sequence is the signature's algorithm.
  const name = items(inside(inside(raw))).filter(
    (it) => it.tag === SEQUENCE,
  )[1]!;
  const lines = issuer.split("\n");
  const parts = items(name.content).map((set, line) => {
    const texts = lines[line]!.split(" + ");
    return items(set.content).map((pair, at) => {
      const text = texts[at]!;
      const start = text.indexOf("=") + 1;
      const spelled = quoted(text.slice(start));
      if (COMMON_TYPE.test(text)) return text.slice(0, start) + spelled;
      const [type, value] = items(pair.content) as [Item, Item];
      const oid = dotted(type.content);
      return survivesAsText(oid, value)
        ? `${oid}=${spelled}`
        : `${oid}=#${value.whole.toString("hex")}`;
    });
  });
  return parts
    .map((it) => it.join("+"))
    .reverse()
    .join(",");
}

/**
 * The holder's certificate in a PkiPath, which runs from the CA to the holder.
 */
export function endOfPath(path: Uint8Array): Buffer {
  return items(inside(Buffer.from(path))).at(-1)!.whole;
}
