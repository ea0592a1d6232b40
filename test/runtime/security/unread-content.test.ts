// A Body that stays text must behave as its tree does.
import { clientLimits } from "../../../src/runtime/core/limits.js";
import { readMessage } from "../../../src/runtime/protocol/soap/read-message.js";
import {
  indexIds,
  putBody,
  takeEnvelope,
} from "../../../src/runtime/features/security/envelope.js";
import {
  ds,
  wsu,
  XENC_NS,
} from "../../../src/runtime/features/security/names.js";
import {
  canonicalize,
  exclusiveMethod,
} from "../../../src/runtime/features/security/node/canonical.js";
import { prefixListFor } from "../../../src/runtime/features/security/prefixes.js";
import { unreadContent } from "../../../src/runtime/features/security/unread-content.js";
import { XmlTextReader } from "../../../src/runtime/xml/text-reader.js";
import { XmlTextWriter } from "../../../src/runtime/xml/text-writer.js";
import { AWKWARD_XML } from "./kit.js";

function open(content: string, limits = {}) {
  const text = `<e:Envelope xmlns:e="http://schemas.xmlsoap.org/soap/envelope/" xmlns="u:d" xmlns:p="u:p" xmlns:u="${wsu("Id").namespace}"><e:Body u:Id="b" xmlns:q="u:q" k="q:v">${content}</e:Body></e:Envelope>`;
  const message = readMessage(
    new XmlTextReader(text, { limits: { ...clientLimits, ...limits } }),
  );
  const envelope = takeEnvelope(message);
  return { message, envelope, body: envelope.body };
}

test.each([
  "<a/>",
  `\n ${AWKWARD_XML} <!-- c --> <a xmlns="">p:x</a>&#13;<p:b xmlns:p="u:other"/>\n`,
  '<a xmlns:i="http://www.w3.org/2001/XMLSchema-instance"><b i:type="T">x<![CDATA[<]]>y</b></a>',
])("%j gives the same as text and as a tree", (content) => {
  const [asText, asTree] = [false, true].map((isTree) => {
    const { message, body } = open(content);
    if (isTree) expect(body.children.length).toBeGreaterThan(0);
    const list = prefixListFor(body).sort();
    const forms = [
      undefined,
      exclusiveMethod(ds("Transform"), []),
      exclusiveMethod(ds("Transform"), list),
    ].map((it) => canonicalize(body, it, clientLimits));
    putBody(message, body);
    const writer = new XmlTextWriter();
    message.copy().writeTo(writer);
    expect(unreadContent(body) === undefined).toBe(isTree);
    const resent = takeEnvelope(
      readMessage(new XmlTextReader(writer.toString())),
    ).body;
    return {
      list,
      forms,
      name: message.payloadName,
      resent: canonicalize(resent, undefined, clientLimits),
    };
  });
  expect(asText).toEqual(asTree);
});

test.each(["", " ", "<a/>text", `<a/><EncryptedData xmlns="${XENC_NS}"/>`])(
  "%j is made a tree, where it can be checked",
  (content) => expect(unreadContent(open(content).body)).toBeUndefined(),
);

test("ids within the text are found, and their duplicates refused", () => {
  const find = (content, uri) => indexIds(open(content).envelope)(uri);
  expect(find('<a><c Id="x"/></a>', "#x")).toMatchObject({
    element: { localName: "c" },
    parent: { element: { localName: "a" } },
  });
  expect(find('<a Id="x"><c Id="x"/></a>', "#b").element.localName).toBe(
    "Body",
  );
  for (const [content, uri] of [
    ['<a Id="x"><c Id="x"/></a>', "#x"],
    ['<a><c id=" b "/></a>', "#b"],
    ['<a u:Id="x"><c u:Id="x"/></a>', "#b"],
  ])
    expect(() => find(content, uri)).toThrow("More than one element");
});

test("only what is kept counts towards maxTreeNodes", () => {
  const many = (make) => () =>
    open(`<a>${Array.from({ length: 50 }, (_, n) => make(n)).join("")}</a>`, {
      maxTreeNodes: 20,
    });
  expect(many(() => "<b c='p:d'/>")).not.toThrow();
  expect(many((n) => `<b Id="${n}"/>`)).toThrow("maxTreeNodes");
  expect(many((n) => `<b xmlns:p${n}="u:p">p${n}:c</b>`)).toThrow(
    "maxTreeNodes",
  );
});
