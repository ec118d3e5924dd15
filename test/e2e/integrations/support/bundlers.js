const { installed } = require("./applications");

const NODE_22 = parseInt(process.versions.node) >= 22 ? undefined : process.env.INSTALLED_NODE_22;
const json = JSON.stringify;
const fileFor = (format) => `index.${format === "cjs" ? "cjs" : "js"}`;

// Rollup needs a plugin to find a package. This is the least that the suite needs.
const FIND_RUNTIME = `{ name: "runtime", resolveId: (id) => id === "asc-loader/runtime" ? ${json(installed("asc-loader/dist/esm/runtime/index.js"))} : null }`;
const forRollup =
  (name, command, more) =>
  (format, options, entry = "src/answers.js") => ({
    command: [installed(command), "-c"],
    watchFlags: ["--watch"],
    files: {
      [`${name}.config.mjs`]: `import asc from "asc-loader/rollup";
export default { input: ${json(entry)}, ${more(format)} plugins: [asc(${json(options)}), ${FIND_RUNTIME}],
  output: { dir: "dist", format: ${json(format)}, name: "library", entryFileNames: ${json(`deep/${fileFor(format)}`)} } };`,
    },
  });

/** Each gives the files and the command that build `entry` to `dist/deep/index.js`, or `.cjs`. */
const TOOLS = {
  Rollup: forRollup("rollup", "rollup/dist/bin/rollup", () => ""),
  Rolldown: forRollup("rolldown", "rolldown/bin/cli.mjs", (format) =>
    format === "cjs" ? 'platform: "node",' : "",
  ),
  esbuild: (format, options, entry = "src/answers.js") => ({
    command: ["build.mjs"],
    watchFlags: ["--watch"],
    files: {
      "build.mjs": `import * as esbuild from "esbuild"; import asc from "asc-loader/esbuild";
const options = { entryPoints: [${json(entry)}], bundle: true, format: ${json(format)}, globalName: "library", logLevel: "info",
  platform: ${json(format === "cjs" ? "node" : "browser")}, outfile: ${json(`dist/deep/${fileFor(format)}`)}, plugins: [asc(${json(options)})] };
if (process.argv[2]) await (await esbuild.context(options)).watch();
else await esbuild.build(options).catch(() => process.exit(1));`,
    },
  }),
  tsup: (format, options, entry = "src/answers.js") => ({
    command: [installed("tsup/dist/cli-default.js")],
    files: {
      "tsup.config.mjs": `import asc from "asc-loader/esbuild";
export default { entry: { "deep/index": ${json(entry)} }, format: ${json(format)}, target: "es2022", esbuildPlugins: [asc(${json(options)})] };`,
    },
  }),
  tsdown: (format, options, entry = "src/answers.js") => ({
    node: NODE_22,
    command: [installed(".bin/tsdown")],
    files: {
      "tsdown.config.mjs": `import asc from "asc-loader/rollup";
export default { entry: { "deep/index": ${json(entry)} }, format: ${json(format)}, fixedExtension: false, plugins: [asc(${json(options)})] };`,
    },
  }),
  Vite: (format, options, entry = "src/answers.js") => ({
    command: [installed("vite/bin/vite.js"), "build"],
    files: {
      "vite.config.js": `import asc from "asc-loader/vite";
export default { plugins: [asc(${json(options)})], build: { lib: { entry: ${json(entry)}, name: "library",
  formats: [${json(format === "esm" ? "es" : format)}], fileName: () => ${json(`deep/${fileFor(format)}`)} } } };`,
    },
  }),
};

module.exports = { fileFor, TOOLS };
