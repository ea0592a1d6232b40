/** A client's advice on logging in, with the flags in the place of the options that it names. */
export function loginInTermsOfFlags(advice: string): string {
  return advice
    .replace(
      /set auth and use httpAuth\("(\w+)"\)/g,
      "give --user and --auth-scheme $1",
    )
    .replace('use httpAuth("negotiate")', "use --auth-scheme negotiate")
    .replace("set the spn option", "give --spn");
}
