const { samplePrograms } = require("./programs/compose");
const { forEachSeed, isLongRun, timeLimit } = require("./programs/seeds");
const { tryPrograms } = require("./programs/try-programs");

// A long run asks plain asc about every program.
const findFailures = (seed) =>
  tryPrograms(samplePrograms(seed, 200), isLongRun ? { askEvery: 1 } : {});

test(
  "small programs build, answer rightly and type-check, however they are built",
  () => forEachSeed(findFailures),
  timeLimit,
);
