const SINGLE_VALUED =
  /^(content-type|soapaction|host|user-agent|(proxy-)?authorization)$/i;

/** What joins the values of a request header that is repeated. One that has a single value has nothing. */
export function separatorOf(name: string): ", " | "; " | undefined {
  if (SINGLE_VALUED.test(name)) return undefined;
  return /^cookie$/i.test(name) ? "; " : ", ";
}
