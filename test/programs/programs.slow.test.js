const { samplePrograms } = require("./compose");
const { forEachSeed, isLongRun, timeLimit } = require("./seeds");
const { tryPrograms } = require("./try-programs");

// A long run asks plain asc about every program.
const findFailures = (seed) =>
  tryPrograms(samplePrograms(seed, 200), isLongRun ? { askEvery: 1 } : {});

test(
  "small programs build, answer rightly and type-check, however they are built",
  () => forEachSeed(findFailures),
  timeLimit,
);
