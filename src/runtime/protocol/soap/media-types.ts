import type { Codec } from "../../pipeline/codec.js";

/** Registered types of SOAP that is not XML text, which a client must not try to read as text. */
const BINARY = /^multipart\/|dime$|fastinfoset$|\+msbin/;

/** Whether a media type names SOAP in another form than XML text, with a codec for it or without. */
export function isBinarySoap(mediaType: string, codec?: Codec): boolean {
  return (
    BINARY.test(mediaType) ||
    (!/xml$/.test(mediaType) && !!codec?.mediaTypes.includes(mediaType))
  );
}
