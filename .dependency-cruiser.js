/** Each layer, and what it may import besides itself and the runtime's types. */
const LAYERS = {
  documents: ["runtime"],
  modules: [
    "config",
    "documents/diagnostics",
    "documents/diagnostic-codes",
    "documents/lines",
  ],
  xsd: ["documents", "runtime/xml"],
  // Its advice on a security policy comes from the rules that the runtime follows.
  wsdl: [
    "xsd",
    "modules",
    "documents",
    "runtime/xml",
    "runtime/features/policy/alternative",
  ],
  // It reads literals as the runtime will, so that their types are true.
  mapping: [
    "wsdl",
    "xsd",
    "documents",
    "runtime/xml",
    "runtime/binding/simple",
    "runtime/protocol/soap/actions",
    "runtime/transport/wcf-transports",
  ],
  emit: ["mapping", "documents/diagnostics", "documents/diagnostic-codes"],
  contract: [
    "documents",
    "wsdl",
    "mapping",
    "snapshot",
    "options",
    "build/inputs",
    "build/document-inputs",
    "emit/output",
    "toolbox/diff",
  ],
  toolbox: [
    "contract/load",
    "mapping",
    "runtime",
    "wsdl/parser",
    "wsdl/model",
    "xsd/components",
    "documents/unknown-name",
    "documents/document-set",
    "documents/diagnostics",
    "documents/diagnostic-codes",
  ],
  snapshot: [
    "documents",
    "emit/format",
    "emit/output",
    "emit/project",
    "build/digest",
    "build/document-inputs",
  ],
  build: [
    "modules",
    "documents",
    "options",
    "emit/format/prettier",
    "emit/layout",
    "emit/output",
    "emit/package-root",
    "wsdl/discovery",
    "wsdl/extension",
  ],
  project: [
    "build/digest",
    "build/inputs",
    "documents/diagnostics",
    "emit/layout",
  ],
  // It writes a WSDL, and knows the contract only as wsimport reads that.
  wsgen: [
    "mapping",
    "emit",
    "options",
    "option-error",
    "generate",
    "result",
    "build/inputs",
    "build/tool-inputs",
    "documents/diagnostics",
    "documents/diagnostic-codes",
    "contract/load",
    "project/settings",
    "wsdl/discovery",
    "wsdl/extension",
    "runtime/xml",
    "runtime/binding/simple",
    "runtime/server/class/members",
  ],
};

const NODE_ONLY = [
  "/node/",
  "/node\\.ts$",
  "/node-[^/]*$",
  "/(security|tcp|testing)\\.ts$",
];
const RUNTIME = "^src/runtime/";

const rule = (name, from, to) => ({ name, severity: "error", from, to });

function layerRules([layer, others]) {
  const from = { path: `^src/${layer}/` };
  const allowed = [layer, ...others].map((place) => `^src/${place}[/.]`);
  return [
    rule(`${layer}-layer`, from, {
      path: "^src/",
      pathNot: [...allowed, RUNTIME],
    }),
    rule(`${layer}-takes-only-types-from-the-runtime`, from, {
      path: RUNTIME,
      pathNot: allowed,
      dependencyTypesNot: ["type-only"],
    }),
  ];
}

/** The runtime's folders from the ground up. Each imports only from earlier rows. */
const RUNTIME_ROWS = [
  ["core"],
  ["xml"],
  ["binding"],
  ["pipeline"],
  ["protocol"],
  ["transport"],
  ["client", "server"],
  ["gateway", "testing"],
];

const runtimeRules = RUNTIME_ROWS.flatMap((row, index) =>
  row.map((folder) =>
    rule(
      `runtime-${folder}-imports-only-earlier-rows`,
      { path: `${RUNTIME}${folder}/` },
      {
        path: RUNTIME,
        pathNot: [folder, ...RUNTIME_ROWS.slice(0, index).flat()].map(
          (it) => `${RUNTIME}${it}/`,
        ),
      },
    ),
  ),
);

const FEATURES = `${RUNTIME}features/`;

/** The rows above keep the core from importing a feature. */
const featureRules = [
  rule(
    "features-import-only-the-spi-and-entry-points-of-features",
    { path: `${FEATURES}([^/]+)/` },
    {
      path: RUNTIME,
      pathNot: [
        `${FEATURES}$1/`,
        `${FEATURES}[^/]+/index\\.ts$`,
        // The top level, less the entry points that hold the core and the server.
        `${RUNTIME}(?!(index|node)\\.ts$)[^/]+$`,
      ],
    },
  ),
  rule(
    "only-entry-points-import-a-feature",
    { path: RUNTIME, pathNot: [FEATURES, `${RUNTIME}(v1/)?[^/]+$`] },
    { path: FEATURES },
  ),
  rule(
    "the-spi-holds-no-feature",
    { path: `${RUNTIME}(node-)?spi\\.ts$` },
    { path: FEATURES },
  ),
];

export default {
  forbidden: [
    rule("no-cycles", {}, { circular: true }),
    rule("resolvable", { path: "^src/" }, { couldNotResolve: true }),
    ...Object.entries(LAYERS).flatMap(layerRules),
    ...runtimeRules,
    ...featureRules,
    rule(
      "cli-on-top",
      { path: "^src/", pathNot: "^src/cli/" },
      { path: "^src/cli/" },
    ),
    rule("bin-only-starts-cli", { path: "^bin/" }, { pathNot: "dist/cli/" }),
    rule(
      "runtime-stands-alone",
      { path: RUNTIME },
      { pathNot: RUNTIME, dependencyTypesNot: ["core"] },
    ),
    rule(
      "builtins-only-in-node-modules",
      { path: RUNTIME, pathNot: NODE_ONLY },
      { dependencyTypes: ["core"] },
    ),
    rule(
      "web-modules-never-reach-node",
      { path: RUNTIME, pathNot: NODE_ONLY },
      { path: NODE_ONLY },
    ),
    rule(
      "no-dev-dependencies",
      { path: "^src/" },
      { dependencyTypes: ["npm-dev", "npm-no-pkg"] },
    ),
  ],
  options: {
    doNotFollow: { path: "^(node_modules|dist)/" },
    tsPreCompilationDeps: true,
    tsConfig: { fileName: "tsconfig.json" },
    enhancedResolveOptions: {
      exportsFields: ["exports"],
      conditionNames: ["import", "require", "node", "default", "types"],
    },
  },
};
