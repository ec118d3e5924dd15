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

const borders = Object.entries(MAY_IMPORT).map(([folder, allowed]) => {
  // The runtime goes into users' bundles. Every other folder may import common/.
  const permitted = [folder, ...allowed.split(" "), ...(folder === "runtime" ? [] : ["common"])];
  const forbidden = (names) => names.filter((name) => !permitted.includes(name));
  const paths = forbidden(Object.keys(MAY_IMPORT))
    .map((name) => `(integrations/)?${name.replace("integrations/", "")}/`)
    .join("|");
  const packages = forbidden(["webpack", "assemblyscript"]).map((name) => `|^${name}($|/)`);
  const message = `src/${folder} may import only: ${allowed || "itself"}.`;
  return {
    files: [`src/${folder}/**/*.{ts,cts}`],
    rules: {
      "no-restricted-imports": [
        "error",
        { patterns: [{ regex: `^(\\.\\./)+(${paths})${packages.join("")}`, message }] },
      ],
    },
  };
});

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
