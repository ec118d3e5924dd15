const js = require("@eslint/js");
const { defineConfig } = require("eslint/config");
const globals = require("globals");
const typescript = require("typescript-eslint");

/** What each folder of src/ may import, of the other folders and of the packages that matter. */
const MAY_IMPORT = {
  "hosts/webpack": "hosts/node build bindings options protocol binary text webpack",
  "hosts/next": "hosts/node options text",
  "hosts/vite": "hosts/node build bindings options text",
  "hosts/jest": "hosts/node build bindings options text",
  "hosts/cli": "hosts/node build options",
  "hosts/node": "build options protocol text",
  build: "jobs bindings options protocol binary text",
  jobs: "protocol text",
  compiler: "protocol options binary text assemblyscript",
  bindings: "protocol binary",
  protocol: "options binary",
  options: "text",
  binary: "",
  text: "",
  runtime: "",
};

const borders = Object.entries(MAY_IMPORT).map(([folder, allowed]) => {
  const forbidden = (names) =>
    names.filter((name) => ![folder, ...allowed.split(" ")].includes(name));
  const folders = forbidden(Object.keys(MAY_IMPORT)).map(
    (name) => `(hosts/)?${name.replace("hosts/", "")}/`,
  );
  const paths = [...folders, ...(folder === "runtime" ? ["problem"] : [])].join("|");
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
  borders,
);
