// One build, in a process of its own. Prints its peak memory and its longest stall.
const { monitorEventLoopDelay } = require("node:perf_hooks");
const { Project } = require("./projects");

const [workload, contender, mode] = process.argv.slice(2);
const project = new Project(workload, contender);
for (const name of project.names) project.contender.before?.(project.folder, name);

const compiler = require("webpack")(project.config(mode));
// Stalls count while modules are being built, which is the loader's part.
const delay = monitorEventLoopDelay({ resolution: 5 });
compiler.hooks.make.tap("bench", () => void delay.enable());
compiler.hooks.finishMake.tap("bench", () => void delay.disable());
compiler.run((error, stats) => {
  if (error || stats.hasErrors()) throw error ?? new Error(stats.toString("errors-only"));
  console.log(
    JSON.stringify({ mebibytes: process.resourceUsage().maxRSS / 1024, stall: delay.max / 1e6 }),
  );
});
