// With PROGRAMS_MINUTES=20, a generator goes on for that long with new seeds. PROGRAMS_SEED sets the first.
const minutes = Number(process.env.PROGRAMS_MINUTES ?? 0);
const firstSeed = Number(process.env.PROGRAMS_SEED ?? (minutes ? Date.now() % 2 ** 31 : 20260101));

/** Calls `findFailures` with each seed, and throws with all the texts that it returns. */
async function forEachSeed(findFailures) {
  const end = Date.now() + minutes * 60_000;
  const failures = [];
  let seed = firstSeed;
  do {
    failures.push(...(await findFailures(seed)).map((failure) => `Seed ${seed}: ${failure}`));
    seed++;
  } while (Date.now() < end);
  if (minutes) console.log(`Tried the seeds from ${firstSeed} to ${seed - 1}.`);
  if (failures.length > 0) throw new Error(failures.join("\n\n----------\n\n"));
}

module.exports = { forEachSeed, isLongRun: minutes > 0, timeLimit: (minutes + 10) * 60_000 };
