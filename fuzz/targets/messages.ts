import { dime } from "../../src/runtime/dime.js";
import { addressing, mtom } from "../../src/runtime/index.js";
import { exchanges } from "./exchange.js";
import {
  LENIENT_WORDS,
  REFERENCE_WORDS,
  WCF,
  ENCODING_WORDS,
  PART_WORDS,
  VALUE_WORDS,
  XML_WORDS,
} from "./words.js";

const VAULT = "vault/vault.wsdl";

export const literal = () =>
  exchanges(
    [
      { wsdl: "samples/oddities.wsdl" },
      { wsdl: "samples/shapes.wsdl" },
      { wsdl: "depot/depot.wsdl" },
      { wsdl: VAULT, features: [addressing()] },
    ],
    [...XML_WORDS, ...VALUE_WORDS],
  );

export const encoded = () =>
  exchanges(
    [{ wsdl: "encoded/library.wsdl" }, { wsdl: "depot/encoded.wsdl" }],
    [...ENCODING_WORDS, ...ENCODING_WORDS, ...VALUE_WORDS, "__proto__"],
  );

/** The attributes of a target and of a reference to it, as PHP and WCF write them. */
const CONVENTIONS = [
  (id: string) => [` id="${id}"`, ` href="#${id}"`],
  (id: string) => [`${WCF} z:Id="${id}"`, `${WCF} z:Ref="${id}"`],
];

/** An element that has no attributes, with its content up to the first end tag of its name. */
const ELEMENT = /<((?![\w-]+:(?:Body|Header)>)[\w:-]+)>(.*?)<\/\1>/gs;
const LEAF = /<([\w:-]+)>([^<]*)<\/\1>/g;

/** Gives elements an id, with a reference before or after each, or within it. */
function withReferences(xml: string): string[] {
  return CONVENTIONS.flatMap((marks) =>
    [ELEMENT, LEAF].flatMap((pattern) =>
      ["before", "after", "within"].map((place) => {
        let count = 0;
        return xml.replace(pattern, (_, name: string, content: string) => {
          const [id, ref] = marks((10 + count++).toString(36));
          const at = (it: string, tag = name) =>
            place === it ? `<${tag}${ref}/>` : "";
          return `${at("before")}<${name}${id}>${content}${at("within", "friend")}</${name}>${at("after")}`;
        });
      }),
    ),
  );
}

export const references = () =>
  exchanges(
    ["shared/people.wsdl", "samples/shapes.wsdl"].map((wsdl) => ({
      wsdl,
      vary: withReferences,
    })),
    [...REFERENCE_WORDS, ...REFERENCE_WORDS, ...VALUE_WORDS],
  );

/** Respells booleans, numbers and dates, and renames the Body's element. */
const withLenientValues = (xml: string): string[] => [
  xml
    .replace(/>true</g, ">True<")
    .replace(/>(\d+\.\d+)</g, ">$1E-2<")
    .replace(/>(\d+)</g, ">$1.0<")
    .replace(/(T[\d:]{8})Z?</g, "$1+0100<"),
  xml
    .replace(/>\d{4}-\d\d-\d\d[^<]*/g, ">0000-00-00")
    .replace(/>\d+</g, ">1,5<"),
  xml.replace(/(<\/?[\w:]+)Response\b/g, "$1Result"),
];

export const lenient = () =>
  exchanges(
    ["samples/oddities.wsdl", "depot/depot.wsdl", "depot/encoded.wsdl"].map(
      (wsdl) => ({ wsdl, vary: withLenientValues, lenient: true }),
    ),
    [...LENIENT_WORDS, ...LENIENT_WORDS, ...VALUE_WORDS, ...REFERENCE_WORDS],
  );

export const mime = () =>
  exchanges(
    [
      { wsdl: VAULT, features: [mtom()] },
      { wsdl: VAULT, loosePart: true },
      { wsdl: "swa/claims.wsdl" },
    ],
    PART_WORDS,
  );

export const dimeRecords = () =>
  exchanges(
    [
      {
        wsdl: VAULT,
        features: [dime({ always: true, threshold: 0 })],
        loosePart: true,
      },
    ],
    // Heads of records: a chunk that goes on, a last chunk, and the last record.
    [
      "\x09\0\0\0\0\0\0\0\0\0\0\x04abcd",
      "\x08\0\0\0\0\0\0\0\0\0\0\0",
      "\x0a\x40\0\0\0\0\0\0\0\0\0\0",
      ...[' href="uuid:a"', "cid:", "%", "application/fastinfoset"],
    ],
  );
