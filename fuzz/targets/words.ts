const split = (text: string) => text.split(/\s*\|\s*/);
const XSI = ' xmlns:i="http://www.w3.org/2001/XMLSchema-instance"';
const XS = ' xmlns:x="http://www.w3.org/2001/XMLSchema"';
const ENC = ' xmlns:e="http://schemas.xmlsoap.org/soap/encoding/"';
const ENC12 = ' xmlns:f="http://www.w3.org/2003/05/soap-encoding"';
export const WCF =
  ' xmlns:z="http://schemas.microsoft.com/2003/10/Serialization/"';
const XOP = ' xmlns:o="http://www.w3.org/2004/08/xop/include"';

export const XML_WORDS = [
  ...split(`<![CDATA[ | ]]> | <![CDATA[a]]> | <!-- | --> | <!--a--> | <?a b?> |
    <?xml version="1.1" encoding="utf-16"?> | <!DOCTYPE a [<!ENTITY b "c">]> |
    <a> | </a> | <a/> | <a:b xmlns:a="urn:a">c</a:b> | &amp; | &#0; | &#13; |
    &#xD800; | &#x10FFFF; | &#x110000; | &b; | &# | xmlns | xml: | é | 😀 |
    __proto__ | constructor | toString | <__proto__>a</__proto__> | $type |
    <constructor/> | iso-8859-1 | windows-1252 | utf-16be | utf-32 | us-ascii`),
  ...["\ufeff", "\uffff", "\r\n", "\r", "\t", " ", '"', "'", ":"],
  ...[' xmlns=""', ' xmlns:a=""', ' xml:lang="en"', ' __proto__="a"'],
];

export const VALUE_WORDS = [
  ...split(`true | INF | -INF | +.5 | 1E400 | 0x10 | 2024-02-30 | 24:00:00 |
    -0001-01-01T00:00:00+14:00 | 275761-01-01T00:00:00Z | --02-29 | ---31 |
    2024-01-01T23:59:60.1234567891Z | -P1Y2M3DT4H5M6.7S | PT | QQ== | = | ff |
    a:b | % | a b c | Fault | Header | Body`),
  `${XSI} i:nil="true"`,
  ' soap:mustUnderstand="1"',
  ...split(`string | int | long | decimal | double | dateTime | QName | anyType |
    base64Binary | hexBinary | duration | NMTOKENS | constructor`).map(
    (type) => `${XSI}${XS} i:type="x:${type}"`,
  ),
];

export const ENCODING_WORDS = [
  ...[' id="a"', ' href="#a"', ' href="#id0"', ' href="#id1"', ' href=""'],
  ...['<a id="a" href="#a"/>', '<a id="a"><item href="#a"/></a>'],
  ...["[]", "[,]", "[2,3]", "[4294967295]", "[0,99999999]", "* 2"],
  `${XSI}${ENC} i:type="e:Array"`,
  `${XSI}${ENC} i:type="e:Struct"`,
  ...split(`offset="[1]" | position="[2]" | position="[1,1]" | root="0" |
    position="[999999999]" | arrayType="x:int[2,2]" | arrayType="x:anyType[][1]"`).map(
    (it) => `${XS}${ENC} e:${it}`,
  ),
  ...split(`id="a" | ref="a" | arraySize="* 2" | itemType="x:int"`).map(
    (it) => `${XS}${ENC12} f:${it}`,
  ),
];

/** Spellings that a client reads though XML Schema forbids them, and some that it must refuse. */
export const LENIENT_WORDS =
  split(`True | FALSE | 1.0 | 3.7 | 1e3 | 1.25E-7 | 1e400 |
  1e-400 | 12.50- | 1,5 | Infinity | +INF | nan | null | 0000-00-00 | --07-- | P2W |
  0000-00-00T00:00:00 | 2026-1-2 | 20260102 | 2026-01-02 9:30 | 2026-01-02T03:61:00 |
  2026-01-02T03:04:05+0100 | +01 | UTC | a<b>c</b> | item | Result | Error`);

export const REFERENCE_WORDS = [
  ...[' id="a"', ' id="b"', ' href="#a"', ' href="#b"', ' href="#"'],
  ...split(`z:Id="a" | z:Id="1" | z:Ref="a" | z:Ref="b" | z:Size="9"`).map(
    (it) => `${WCF} ${it}`,
  ),
  ...[`${ENC12} f:id="a"`, `${ENC12} f:ref="#a"`],
  ...['<friend href="#a"/>', '<person href="#b"/>', '<name href="#a"/>'],
];

export const PART_WORDS = [
  ...split(`Content-Transfer-Encoding: base64 | Content-Length: 5 |
    Content-Transfer-Encoding: quoted-printable | Content-ID: <a> |
    Content-Location: a | Content-Type: text/xml; charset=utf-16 |
    Content-Disposition: attachment; filename*=utf-8''%e9%`).map(
    (it) => `${it}\r\n`,
  ),
  ...split(`base64 | quoted-printable | -- | =3D | = | cid: | cid:%zz | %40 |
    ; start="<a>" | ; boundary= | application/fastinfoset | multipart/related`),
  ...["\r\n", "\r\n\r\n", "\n ", "=\r\n", ' href="cid:a"'],
  `<o:Include${XOP} href="cid:a"/>`,
];

export const HEADER_WORDS = [
  ...split(`; | , | = | " | \\ | ;q=0.5 | */* | charset= | Domain=. | Path=/ |
    Max-Age=- | Expires= | Secure | 31 Feb 99 24:60:60 | Digest | NTLM | qop= |
    auth-int | algorithm=SHA-512-256-sess | userhash=true | __proto__ | é |
    constructor | proto=https | host=[::1]:8 | % | @`),
  ...[" ", "\t"],
];

const DS = ' xmlns:d="http://www.w3.org/2000/09/xmldsig#"';

export const SECURITY_WORDS = [
  ...XML_WORDS,
  ...PART_WORDS,
  ...split(`<d:Object${DS}>a</d:Object> | <d:Signature${DS}/> | <soap:Body/> |
    <wsse:Security/> | <wsse:UsernameToken/> | <v:seal xmlns:v="urn:vault">QQ==</v:seal> |
    <x><o:Include${XOP} href="cid:a"/></x> | # | #default | free | t |
    http://www.w3.org/TR/2001/REC-xml-c14n-20010315 |
    http://www.w3.org/2000/09/xmldsig#enveloped-signature`),
  ...split(`Id="a" | wsu:Id="a" | xmlns:free="urn:a" | xmlns:t="urn:a" |
    xmlns="urn:a" | soap:actor="urn:a" | soap:role="urn:a" | soap:mustUnderstand="1"`).map(
    (it) => ` ${it}`,
  ),
  "\r\n--b\r\nContent-ID: <a>\r\n\r\na",
];
