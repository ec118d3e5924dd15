const js = require("@eslint/js");
const { defineConfig } = require("eslint/config");
const globals = require("globals");
const typescript = require("typescript-eslint");
const noImportCycles = require("./scripts/no-import-cycles");

/** What each folder of src/ may import, of the other folders and of the packages that matter. */
const MAY_IMPORT = {
  "integrations/webpack":
    "integrations/turbopack core bindings options protocol binary text webpack",
  "integrations/turbopack": "integrations/webpack core bindings options text",
  "integrations/next": "core options text",
  "integrations/vite": "integrations/rollup core bindings options protocol text",
  "integrations/rollup": "core bindings options text",
  "integrations/esbuild": "core bindings options text",
  "integrations/jest": "core bindings options protocol text",
  "integrations/node": "core",
  "integrations/cli": "core bindings options text",
  core: "cache pool bindings options protocol binary text",
  cache: "protocol",
  pool: "protocol text",
  compiler: "protocol options binary text assemblyscript",
  bindings: "protocol binary",
  protocol: "options binary",
  options: "text",
  binary: "",
  text: "",
  common: "",
  runtime: "",
};

/** The same for the folders of src/compiler/. The steps of the pipeline do not import each other. */
const STEP = "asc ir library program-context";
const COMPILER_MAY_IMPORT = {
  asc: "",
  transforms: "",
  decorators: "asc",
  binaryen: "asc check-dce",
  ir: "asc program-context",
  library: "asc program-context",
  boundary: STEP,
  checks: STEP,
  coverage: STEP,
  debug: STEP,
  optimize: STEP,
  repairs: STEP,
  waiting: `${STEP} decorators`,
  worker: "asc binaryen compile coverage library transforms",
};

function borderOf(folder) {
  const allowed = MAY_IMPORT[folder];
  // The runtime goes into users' bundles. Every other folder may import common/.
  const permitted = [folder, ...allowed.split(" "), ...(folder === "runtime" ? [] : ["common"])];
  const forbidden = (names) => names.filter((name) => !permitted.includes(name));
  const paths = forbidden(Object.keys(MAY_IMPORT))
    .map((name) => `(integrations/)?${name.replace("integrations/", "")}/`)
    .join("|");
  const packages = forbidden(["webpack", "assemblyscript"]).map((name) => `|^${name}($|/)`);
  const message = `src/${folder} may import only: ${allowed || "itself"}.`;
  return { regex: `^(\\.\\./)+(${paths})${packages.join("")}`, message };
}

function compilerBorderOf(folder) {
  const allowed = COMPILER_MAY_IMPORT[folder];
  const all = [
    ...Object.keys(COMPILER_MAY_IMPORT),
    "program-context",
    "pipeline",
    "compile",
    "check-dce",
  ];
  const forbidden = all.filter((name) => ![folder, ...allowed.split(" ")].includes(name));
  const message = `Of src/compiler, ${folder} may import only: ${allowed || "itself"}.`;
  return { regex: `^(\\.\\./)+(${forbidden.join("|")})[/.]`, message };
}

const restrict = (folder, ...patterns) => ({
  files: [`src/${folder}/**/*.{ts,cts}`],
  rules: { "no-restricted-imports": ["error", { patterns }] },
});
const borders = [
  ...Object.keys(MAY_IMPORT).map((folder) => restrict(folder, borderOf(folder))),
  ...Object.keys(COMPILER_MAY_IMPORT).map((folder) =>
    restrict(`compiler/${folder}`, borderOf("compiler"), compilerBorderOf(folder)),
  ),
];

module.exports = defineConfig(
  {
    ignores: [
      "**/dist/",
      "**/assembly/",
      "fixtures/**/*.ts",
      "fixtures/reference/",
      "bench/.work/",
    ],
  },
  js.configs.recommended,
  { languageOptions: { globals: { ...globals.node, ...globals.browser } } },
  { files: ["test/**"], languageOptions: { globals: globals.jest } },
  { files: ["**/*.{ts,cts}"], extends: [typescript.configs.strict] },
  {
    files: ["src/**/*.ts"],
    plugins: { local: { rules: { "no-import-cycles": noImportCycles } } },
    rules: {
      "local/no-import-cycles": "error",
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
    },
  },
  {
    files: ["src/**/*.ts"],
    ignores: ["src/protocol/value-types.ts"],
    rules: {
      "no-restricted-syntax": [
        "error",
        {
          selector: "BinaryExpression > Literal[value=/^(scalar|reference|external|vector)$/]",
          message: "Use a switch over every kind, or a function of protocol/value-types.ts.",
        },
      ],
    },
  },
  borders,
);
