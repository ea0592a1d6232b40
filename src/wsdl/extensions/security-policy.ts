import type { X509Certificate } from "node:crypto";
import { wayOutOf } from "../../runtime/features/policy/alternative.js";
import type { SecurityAlternative } from "../../runtime/features/policy/alternative.js";
import type { SecurityPolicy } from "../../runtime/features/policy/security-policy.js";
import type { WSDLParserExtension } from "../extension.js";
import type { FeatureReference, WSDLModel } from "../model.js";
import { identityOf } from "../policy/identity.js";
import {
  cautionsFor,
  isAdvised,
  listed,
  needsOf,
  wordsFor,
} from "../policy/security-needs.js";
import { SecurityReader } from "../policy/security-rules.js";
import { endpointsOf, switchOn } from "../policy/subjects.js";
import type { Endpoint } from "../policy/subjects.js";

/** Operations that have the same alternatives. */
interface Group {
  readonly operations: string[];
  readonly alternatives: readonly SecurityAlternative[];
  /** The alternatives that the user is told of. */
  readonly told: readonly SecurityAlternative[];
  readonly needs: string;
  /** Whether one of the operations has a reply. */
  replies: boolean;
}

const SHOWN = 5;

/** WCF declares this namespace on each WSDL that it writes. */
const WCF_NS = "http://schemas.microsoft.com/ws/2005/12/wsdl/contract";

/** Those that we can meet, if there are any, and none that only adds to another. */
function worthTelling(
  all: readonly SecurityAlternative[],
): SecurityAlternative[] {
  const possible = all.filter(({ unmet }) => !unmet);
  const ways = possible.length > 0 ? possible : all;
  const needs = ways.map(needsOf);
  return ways.filter(
    (_, index) =>
      !needs.some(
        (other) =>
          other.length < needs[index]!.length &&
          other.every((it) => needs[index]!.includes(it)),
      ),
  );
}

/** The largest group comes first. */
function groupsOf(endpoint: Endpoint, reader: SecurityReader): Group[] {
  const groups = new Map<string, Group>();
  for (const [operation, alternatives] of reader.alternativesFor(endpoint)) {
    const key = JSON.stringify(alternatives);
    let group = groups.get(key);
    if (!group) {
      const told = worthTelling(alternatives);
      const needs = told.map(wordsFor).join(", or ");
      group = { operations: [], alternatives, told, needs, replies: false };
      groups.set(key, group);
    }
    group.operations.push(operation.name);
    group.replies ||= !!operation.output;
  }
  return [...groups.values()].sort(
    (a, b) => b.operations.length - a.operations.length,
  );
}

function someOf(operations: readonly string[]): string {
  const more = operations.length - SHOWN;
  const names = operations.slice(0, SHOWN);
  return listed(more > 0 ? [...names, `${more} more`] : names);
}

function noteOf(
  groups: readonly Group[],
  identity: X509Certificate | undefined,
): string {
  const byNeeds = new Map<string, string[]>();
  for (const { needs, operations } of groups)
    byNeeds.set(needs, [...(byNeeds.get(needs) ?? []), ...operations]);
  const sentences = [...byNeeds]
    .filter(([needs]) => needs)
    .map(([needs, operations]) => {
      const scope = byNeeds.size > 1 ? `For ${someOf(operations)}, the` : "The";
      return `${scope} service's policy asks for ${needs}.`;
    });
  sentences.push(...cautionsFor(groups.flatMap((it) => it.alternatives)));
  const unverified = groups
    .filter(({ replies }) => replies)
    .filter(({ told }) =>
      told.some(
        (it) =>
          isAdvised(it) && it.binding === "asymmetric" && !it.reply?.signBody,
      ),
    )
    .flatMap(({ operations }) => operations);
  if (unverified.length > 0)
    sentences.push(
      `The policy does not sign the replies of ${someOf(unverified)}, so they are not verified.`,
    );
  if (identity && sentences.length > 0)
    sentences.push(
      `The WSDL holds a server certificate. Once the service's owner has confirmed it, serverFingerprint: "${identity.fingerprint256}" can stand for serverCertificate.`,
    );
  return sentences.join(" ");
}

function isFromWcf({ documents }: WSDLModel): boolean {
  return documents.some(({ text }) => text.includes(WCF_NS));
}

/**
 * Gives each client its security policy as data, says what that needs, and
 * warns of what we cannot provide.
 */
export const securityPolicyExtension: WSDLParserExtension = {
  name: "securityPolicy",
  postFinished(model, context) {
    const reader = new SecurityReader(isFromWcf(model));
    for (const endpoint of endpointsOf(model)) {
      const groups = groupsOf(endpoint, reader);
      const all = groups.flatMap(({ alternatives }) => alternatives);
      if (all.every((it) => needsOf(it).length === 0)) continue;
      const told = groups.flatMap((it) => it.told);
      const identity = all.some((it) => it.serverToken && !it.unmet)
        ? identityOf(endpoint.holder)
        : undefined;
      const policy: SecurityPolicy = {
        rules: groups.map(
          ({ operations, told, needs, alternatives }, index) => ({
            ...(index > 0 && { operations }),
            anyOf: told.map(needsOf),
            needs,
            alternatives,
          }),
        ),
        ...(identity && { serverCertificate: identity.raw.toString("base64") }),
      };
      switchOn(endpoint, {
        name: "securityPolicy",
        // The policy is plain data, which its interfaces cannot say.
        options: policy as unknown as FeatureReference["options"],
        note: noteOf(groups, identity) || undefined,
        ...(all.some(isAdvised) && { with: ["security"] }),
      });
      const lacking = [...new Set(told.flatMap(({ unmet = [] }) => unmet))];
      if (lacking.length === 0) continue;
      context.report(
        "UNSUPPORTED_POLICY",
        `The security policy of ${endpoint.name} asks for ${listed(lacking)}, which wsimport cannot provide.`,
        endpoint.holder,
        wayOutOf(lacking),
      );
    }
  },
};
