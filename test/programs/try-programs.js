const fs = require("node:fs");
const path = require("node:path");
const { tryBuild } = require("../support/build");
const { installed, project } = require("../support/project");
const { evaluate, execute, node, save } = require("../support/run");
const { compilerOptions } = require("../support/tsconfig");

/** Builds the programs of one mode together, and runs each. */
async function buildAndRun(folder, mode, programs) {
  const result = await tryBuild(folder, {
    mode,
    entry: Object.fromEntries(programs.map(({ id }) => [id, `./${id}/app.js`])),
    optimization: { splitChunks: false, emitOnErrors: true },
    performance: false,
    module: {
      rules: programs.map(({ id, options }) => ({
        test: /\.ts$/,
        include: path.join(folder, id, path.sep),
        loader: "asc-loader",
        options,
      })),
    },
  });
  const { errors, warnings } = result.stats.toJson({ all: false, errors: true, warnings: true });
  for (const { moduleName, message } of [...errors, ...warnings]) {
    const program = programs.find(({ id }) => moduleName?.includes(`${id}/`)) ?? programs[0];
    program.faults.push(message);
  }
  const output = save(result);
  for (const { id, withoutWebAssembly, faults } of programs) {
    if (faults.length > 0) continue;
    try {
      const hidden = withoutWebAssembly ? ["WebAssembly"] : [];
      await (await evaluate(path.join(output, `${id}.js`), hidden)).default();
    } catch (error) {
      faults.push(String(error));
    }
  }
}

async function checkTypes(folder, programs) {
  const built = programs.filter(({ id }) =>
    fs.existsSync(path.join(folder, id, "index.wasm.d.ts")),
  );
  const files = built.map(({ id }) => `${id}/typed.ts`);
  fs.writeFileSync(path.join(folder, "tsconfig.json"), JSON.stringify({ compilerOptions, files }));
  const { stdout } = await execute(process.execPath, [installed("typescript/bin/tsc")], {
    cwd: folder,
  });
  for (const error of stdout.split(/\n(?=\S)/).filter(Boolean))
    (programs.find(({ id }) => error.startsWith(`${id}/`)) ?? programs[0]).faults.push(error);
}

/** A program that plain asc refuses is the generator's fault, and must not pass for the loader's. */
async function askAsc(folder, programs) {
  const jobs = programs.map(({ id, forAsc }) => [`${id}/index.ts`, ...forAsc]);
  const printed = await node([path.join(__dirname, "plain-asc.mjs"), JSON.stringify(jobs)], {
    cwd: folder,
  });
  JSON.parse(printed).forEach((refusal, index) => {
    if (refusal) programs[index].faults = [`Plain asc refuses this program:\n${refusal}`];
  });
}

/**
 * Builds, runs and type-checks programs, and describes each that fails. Plain asc is asked about
 * those, and about one in `askEvery` of the rest.
 */
async function tryPrograms(given, { askEvery = 10 } = {}) {
  const programs = given.map((program, index) => ({
    ...program,
    id: `program${index}`,
    faults: [],
  }));
  const folder = project({
    "checks.js": fs.readFileSync(path.join(__dirname, "checks.mjs")),
    "checks.d.ts": fs.readFileSync(path.join(__dirname, "checks.d.ts")),
    ...Object.fromEntries(
      programs.flatMap(({ id, files }) =>
        Object.entries(files).map(([name, text]) => [`${id}/${name}`, text]),
      ),
    ),
  });
  for (const mode of new Set(programs.map((program) => program.mode))) {
    await buildAndRun(
      folder,
      mode,
      programs.filter((program) => program.mode === mode),
    );
  }
  await checkTypes(folder, programs);
  await askAsc(
    folder,
    programs.filter(({ faults }, index) => faults.length > 0 || index % askEvery === 0),
  );
  return programs
    .filter(({ faults }) => faults.length > 0)
    .map(({ title, faults, files }) =>
      [title, ...faults, files["index.ts"], files["app.js"]].join("\n\n"),
    );
}

module.exports = { tryPrograms };
