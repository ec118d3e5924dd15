// Edits a module again and again under watch. Prints each rebuild's time and the memory after it.
const { Project } = require("./projects");

const [workload, contender, count, pause] = process.argv.slice(2);
const project = new Project(workload, contender).create();
const compiler = require("webpack")(project.config("development"));
const rebuilds = [];
let started;
let edit = 0;

// From when webpack has noticed the edit until the output is written.
compiler.hooks.watchRun.tap("bench", () => void (started = performance.now()));
const watching = compiler.watch({ aggregateTimeout: 5 }, (error, stats) => {
  const milliseconds = performance.now() - started;
  if (error || stats.hasErrors()) throw error ?? new Error(stats.toString("errors-only"));
  if (edit > 0 && ![...compiler.modifiedFiles].some((file) => /module0\.[jt]s$/.test(file))) return;
  rebuilds[edit] ??= { milliseconds, mebibytes: process.memoryUsage.rss() / 2 ** 20 };
  clearTimeout(watching.next);
  watching.next = setTimeout(next, edit === 0 ? 3000 : Number(pause));
});

function next() {
  if (edit < Number(count)) return project.write(0, ++edit);
  project.check(edit);
  watching.close(() => console.log(JSON.stringify(rebuilds.slice(1))));
}
