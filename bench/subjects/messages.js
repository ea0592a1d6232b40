// The two messages, as values and as XML. The XML is written here, by no subject.
const CITIES = ["Zürich", "東京", "Kraków", "Αθήνα", "São Paulo"];
const TITLES = ["Schraube Ø 4", "歯車", "Nuts & bolts", "Пружина", "Gift 🎁"];
const two = (number) => String(number).padStart(2, "0");
const cents = (i) => `${i % 1000}.${two(i % 100)}`;
const day = (i) =>
  `${1990 + (i % 35)}-${two(1 + (i % 12))}-${two(1 + (i % 28))}`;

const record = (i) => ({
  id: 100_000 + i,
  name: `Product number ${i}`,
  price: cents(i * 7),
  weight: (1 + (i % 5000)) / 100,
  active: i % 3 > 0,
  created: `${day(i)}T${two(i % 24)}:${two(i % 60)}:00Z`,
});

const part = (i, depth) => ({
  quantity: 1 + (i % 9),
  title: `${TITLES[i % 5]} ${i}`,
  cost: { currency: "EUR", $value: cents(i) },
  ...(depth > 1 && { part: part(i + 1, depth - 1) }),
});

const order = (i) => ({
  id: 5_000_000_000n + BigInt(i),
  status: i % 2 ? "open" : "shipped",
  buyer: {
    ...(i % 2 ? { $type: "Person" } : { $type: "Company", vat: `DE${i}` }),
    name: `Jürgen Müller ${i}`,
    address: {
      country: "CH",
      ...(i % 3 ? { street: `Große Straße ${i}` } : { postBox: i }),
      city: CITIES[i % 5],
    },
    ...(i % 2 && { born: day(i) }),
  },
  note: i % 4 ? `Bitte läuten – Tür ${i}` : null,
  line: [part(i, 4), part(i + 7, 1)],
});

const ATTRIBUTES = ["quantity", "currency", "status", "vat", "country"];
const isAttribute = (element, key) =>
  ATTRIBUTES.includes(key) || (element === "order" && key === "id");

function toXml(name, value) {
  if (Array.isArray(value)) return value.map((it) => toXml(name, it)).join("");
  if (value === null) return `<${name} xsi:nil="true"/>`;
  if (typeof value !== "object")
    return `<${name}>${String(value).replaceAll("&", "&amp;")}</${name}>`;
  let tag = name;
  let content = "";
  for (const [key, child] of Object.entries(value)) {
    if (key === "$value") content = child;
    else if (key === "$type") tag += ` xsi:type="${child}"`;
    else if (isAttribute(name, key)) tag += ` ${key}="${child}"`;
    else content += toXml(key, child);
  }
  return `<${tag}>${content}</${name}>`;
}

/** As node-soap spells a value. It has no bigint, and nor has JSON. */
export function forNodeSoap(value, name) {
  if (Array.isArray(value)) return value.map((it) => forNodeSoap(it, name));
  if (value === null || typeof value !== "object") return value;
  const result = {};
  for (const [key, child] of Object.entries(value)) {
    if (key === "$type")
      (result.attributes ??= {}).xsi_type = { type: child, xmlns: "urn:bench" };
    else if (isAttribute(name, key))
      (result.attributes ??= {})[key] = String(child);
    else result[key] = forNodeSoap(child, key);
  }
  return result;
}

export const forJson = (value) =>
  JSON.parse(
    JSON.stringify(value, (_, it) =>
      typeof it === "bigint"
        ? Number(it)
        : it instanceof Uint8Array
          ? Buffer.from(it).toString("base64")
          : it,
    ),
  );

/** `shape` is "records" or "orders", which is also the operation. */
export function values(shape, count) {
  const make = shape === "records" ? record : order;
  return { [itemKey(shape)]: Array.from({ length: count }, (_, i) => make(i)) };
}

export const itemKey = (shape) => shape.slice(0, -1);

export const envelope = (body) =>
  `<?xml version="1.0" encoding="UTF-8"?><soap:Envelope xmlns:soap="http://schemas.xmlsoap.org/soap/envelope/" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"><soap:Body>${body}</soap:Body></soap:Envelope>`;

export function xml(shape, count, suffix = "") {
  const key = itemKey(shape);
  const items = toXml(key, values(shape, count)[key]);
  return envelope(
    `<${shape}${suffix} xmlns="urn:bench">${items}</${shape}${suffix}>`,
  );
}
