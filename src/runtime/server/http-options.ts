import type { OptionRules, Rule } from "../core/options.js";
import { checkLogical, withoutSoap } from "../protocol/http/options.js";
import type { WithoutSoap } from "../protocol/http/options.js";
import { checkEndpointOptions, endpointRules } from "./options.js";
import type { EndpointOptions } from "./options.js";

/** The options of an endpoint that speaks HTTP with no envelope. */
export interface HttpEndpointOptions extends WithoutSoap<EndpointOptions> {
  /** Where it is mounted, if neither `publish` nor Express's `use` tells it. */
  readonly basePath?: string | undefined;
}

export function checkHttpEndpointOptions(
  options: HttpEndpointOptions,
  more: OptionRules = {},
): void {
  const basePath: Rule = [
    'a path that starts with "/"',
    (it) => typeof it === "string" && it.startsWith("/"),
  ];
  checkEndpointOptions(options, {
    ...withoutSoap(endpointRules()),
    basePath,
    ...more,
  });
  checkLogical(options);
}
