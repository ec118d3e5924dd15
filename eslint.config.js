const js = require("@eslint/js");
const { defineConfig } = require("eslint/config");
const globals = require("globals");
const typescript = require("typescript-eslint");

/** Keeps the files of one folder from importing what they should not know of. */
function border(folder, reason, regex) {
  return {
    files: [`src/${folder}/**`],
    ignores: ["**/*.json"],
    rules: { "no-restricted-imports": ["error", { patterns: [{ regex, message: reason }] }] },
  };
}

module.exports = defineConfig(
  { ignores: ["**/dist/", "**/assembly/", "fixtures/**/*.ts", "bench/.work/"] },
  js.configs.recommended,
  { languageOptions: { globals: { ...globals.node, ...globals.browser } } },
  { files: ["test/**"], languageOptions: { globals: globals.jest } },
  { files: ["**/*.{ts,cts}"], extends: [typescript.configs.strict] },
  {
    files: ["src/**/*.ts"],
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
    },
  },
  border("compiler", "The compiler knows nothing of webpack.", "^webpack|/bundler/|/runtime/"),
  border(
    "bundler",
    "The bundler side knows nothing of asc.",
    "^assemblyscript|/compiler/(?!(job|cache|pool|installation)\\.js)",
  ),
  border(
    "bindings",
    "Bindings are rendered from data alone.",
    "^(webpack|assemblyscript)|/(compiler|bundler)/",
  ),
  border("options", "Options are data.", "^(webpack|assemblyscript)|/(compiler|bundler|bindings)/"),
  border(
    "runtime",
    "The runtime ships in bundles, alone.",
    "/(compiler|bundler|bindings|options|binary|text)/|/problem",
  ),
);
