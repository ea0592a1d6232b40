const SINGLE_VALUED =
  /^(content-type|soapaction|host|user-agent|(proxy-)?authorization)$/i;

/**
 * The separator that joins the values of a repeated request header, or nothing
 * if the header allows only one value.
 */
export function separatorOf(name: string): ", " | "; " | undefined {
  if (SINGLE_VALUED.test(name)) return undefined;
  return /^cookie$/i.test(name) ? "; " : ", ";
}
