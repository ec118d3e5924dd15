// `npm run bench`, or `node bench <section>...` for some of the sections at the end of this file.
const { execFileSync } = require("node:child_process");
const os = require("node:os");
const path = require("node:path");
const { measureCalls, measureSize } = require("./calls");
const { measureFilter, measurePauses, measurePrograms } = require("./programs");
const { drawChart } = require("./chart");
const { measureDce, measureWaiting, measureWaitingSize } = require("./features");
const PROGRAMS = require("./programs/list");
const { Project } = require("./projects");

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
const geometricMean = (values) => values.reduce((a, b) => a * b) ** (1 / values.length);
const figure = (value) => Number(value.toPrecision(3));

function run(script, ...parameters) {
  const started = performance.now();
  const printed = execFileSync(process.execPath, [path.join(__dirname, script), ...parameters]);
  return { result: JSON.parse(printed), seconds: (performance.now() - started) / 1000 };
}

/** Builds in new processes. The contenders take turns, so that drift hits them alike. */
function builds(workload, rounds, contenders, mode = "production") {
  const samples = {};
  for (let round = 0; round < rounds; round++) {
    for (const contender of contenders) {
      const project = new Project(workload, contender).create();
      for (const name of contender === "ours" ? ["ours", "ours, unchanged"] : [contender]) {
        const { result, seconds } = run("build-once.js", workload, contender, mode);
        project.check();
        (samples[name] ??= []).push({ seconds, ...result });
      }
    }
  }
  const of = (name, key) => median(samples[name].map((sample) => sample[key]));
  console.log(`\nBuild of "${workload}" in ${mode}, median of ${rounds}`);
  const rows = Object.keys(samples).map((name) => [
    name,
    {
      seconds: figure(of(name, "seconds")),
      "x peer": figure(of(name, "seconds") / of("peer", "seconds")),
      "x floor": figure(of(name, "seconds") / of("floor", "seconds")),
      // asc's command line runs in other processes, which these two do not see.
      ...(name !== "cli" && {
        MiB: Math.round(of(name, "mebibytes")),
        "longest stall, ms": Math.round(of(name, "stall")),
      }),
    },
  ]);
  console.table(Object.fromEntries(rows));
}

/** `pause` is the time between a rebuild and the next edit. */
function rebuilds(workload, count, pause = 100) {
  const times = { ours: [], peer: [], floor: [] };
  for (let round = 0; round < 3; round++) {
    for (const [contender, samples] of Object.entries(times)) {
      samples.push(
        ...run("rebuild.js", workload, contender, count, pause).result.map(
          ({ milliseconds }) => milliseconds,
        ),
      );
    }
  }
  console.log(
    `\nDevelopment rebuild of "${workload}", median of 3 x ${count} edits, ${pause} ms apart`,
  );
  const rows = Object.entries(times).map(([name, samples]) => [
    name,
    { ms: figure(median(samples)), "x peer": figure(median(samples) / median(times.peer)) },
  ]);
  console.table(Object.fromEntries(rows));
}

/** `PROGRAMS=matrix,sieve` runs only those, and then leaves the chart as it is. */
async function programs() {
  const results = await measurePrograms(process.env.PROGRAMS?.split(","));
  const rows = results.map(({ size, times }) => {
    const row = {};
    for (const [engine, { ours, asc, javascript, first }] of Object.entries(times)) {
      row[`${engine}: asc`] = median(asc) / median(ours);
      if (engine === "Node") row["first call: asc"] = first.asc / first.ours;
      if (javascript) row[`${engine}: JS`] = median(javascript) / median(ours);
    }
    return { ...row, "gzipped size": size };
  });
  if (!process.env.PROGRAMS) {
    const engines = ["Node", "Chromium"].filter((engine) => results[0].times[engine]);
    const bars = results.map(({ name }, index) => ({
      about: PROGRAMS[name].about,
      ratios: engines.map((engine) => rows[index][`${engine}: JS`]),
    }));
    drawChart(
      engines,
      bars.filter(({ ratios }) => ratios[0]),
    );
  }
  const table = Object.fromEntries(results.map(({ name }, index) => [name, rows[index]]));
  for (const kind of new Set(results.map((result) => result.kind))) {
    const group = rows.filter((_, index) => results[index].kind === kind);
    const columns = [...new Set(group.flatMap(Object.keys))];
    table[`all ${kind}`] = Object.fromEntries(
      columns.map((column) => [column, geometricMean(group.flatMap((row) => row[column] ?? []))]),
    );
  }
  for (const row of Object.values(table)) for (const key in row) row[key] = figure(row[key]);
  console.log("\nTimes faster than asc -O3 --noAssert and than JavaScript, median of 15 runs");
  console.table(table);
}

function printCalls(results) {
  for (const [engine, rows] of Object.entries(results)) {
    console.log(`\nCalls in ${engine}, median nanoseconds of 11`);
    const table = Object.entries(rows).map(([name, { against, ours, theirs }]) => [
      name,
      {
        ours: figure(median(ours)),
        against,
        theirs: figure(median(theirs)),
        "times faster": figure(median(theirs) / median(ours)),
      },
    ]);
    console.table(Object.fromEntries(table));
  }
}

const sections = {
  programs,
  async filter() {
    console.log("\nThe filter example on 1200 x 800 pixels, median milliseconds of 15");
    const rows = Object.entries(await measureFilter()).map(([engine, { ours, javascript }]) => [
      engine,
      { ours: figure(median(ours)), JavaScript: figure(median(javascript)) },
    ]);
    console.table(Object.fromEntries(rows));
  },
  rebuild: () => rebuilds("small", 30),
  "rebuild-library": () => rebuilds("library", 10),
  "rebuild-json": () => [3000, 0].forEach((pause) => rebuilds("json", 5, pause)),
  first: () => builds("small", 7, ["ours", "peer", "floor"], "development"),
  small: () => builds("small", 5, ["ours", "oursAsPeer", "peer", "cli", "floor"]),
  library: () => builds("library", 3, ["ours", "peer", "cli", "floor"]),
  twenty: () => builds("twenty", 3, ["ours", "oursAsPeer", "peer", "floor"]),
  tenfold: () => builds("tenfold", 1, ["ours", "peer", "floor"]),
  long() {
    for (const name of ["long500", "long2000"])
      builds(name, 1, ["ours", "unoptimized", "peer", "floor"]);
  },
  async pauses() {
    console.log(
      "\nThe longest of 20,000 calls that each create 200 objects, in milliseconds, by live objects",
    );
    console.table(await measurePauses());
  },
  memory() {
    const { result } = run("rebuild.js", "small", "ours", 2000, 10);
    console.log("\nResident memory in watch mode, median MiB of each 200 rebuilds");
    console.log(
      Array.from({ length: 10 }, (_, part) =>
        Math.round(
          median(result.slice(part * 200, part * 200 + 200).map(({ mebibytes }) => mebibytes)),
        ),
      ).join(" "),
    );
  },
  calls: async () => printCalls(await measureCalls()),
  async waiting() {
    printCalls(await measureWaiting());
    console.log("\nBytes of the same program without and with @js.promise");
    console.table(await measureWaitingSize());
  },
  async dce() {
    console.log("\nGzipped bytes of JavaScript and WebAssembly, for a module with twenty exports");
    console.table(await measureDce());
  },
  async size() {
    console.log("\nBytes of minified JavaScript for an emitted module, the whole bundle");
    const row = async (name) => ({
      'publicPath "/"': await measureSize(name, "/"),
      'publicPath "auto"': await measureSize(name, "auto"),
    });
    console.table({ add: await row("add"), greet: await row("greet") });
  },
};

(async () => {
  const version = (name) => `${name} ${require(`${name}/package.json`).version}`;
  console.log(
    `${os.cpus()[0].model}, ${os.availableParallelism()} cores; Node ${process.version}, ${version("webpack")}, ${version("assemblyscript")}`,
  );
  const wanted = process.argv.slice(2);
  for (const name of wanted.length > 0 ? wanted : Object.keys(sections)) await sections[name]();
})();
