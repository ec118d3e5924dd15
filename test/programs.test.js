// PROGRAMS_MINUTES=20 npx jest programs.test goes on for that long with new seeds, and asks plain
// asc about every program. PROGRAMS_SEED sets the first seed.
const { samplePrograms } = require("./programs/compose");
const { tryPrograms } = require("./programs/try-programs");

const minutes = Number(process.env.PROGRAMS_MINUTES ?? 0);
const firstSeed = Number(process.env.PROGRAMS_SEED ?? (minutes ? Date.now() % 2 ** 31 : 20260101));

test(
  "small programs build, answer rightly and type-check, however they are built",
  async () => {
    const end = Date.now() + minutes * 60_000;
    const failures = [];
    let seed = firstSeed;
    do {
      const found = await tryPrograms(samplePrograms(seed, 200), minutes ? { askEvery: 1 } : {});
      failures.push(...found.map((failure) => `Seed ${seed}: ${failure}`));
      seed++;
    } while (Date.now() < end);
    if (minutes) console.log(`Tried 200 programs for each seed from ${firstSeed} to ${seed - 1}.`);
    if (failures.length > 0) throw new Error(failures.join("\n\n----------\n\n"));
  },
  (minutes + 10) * 60_000,
);
