// Bundled by features.js, beside one program with and without `@js.promise`.
import createMarked from "./marked.ts";
import createUnmarked from "./unmarked.ts";

/** Each loop does `count` rounds, and gives `count` if they have all been right. */
async function compare(against, count, ours, theirs) {
  const row = { against, ours: [], theirs: [] };
  // The sides take turns, and the first two rounds only warm up.
  for (let round = -2; round < 11; round++) {
    for (const [side, loop] of Object.entries({ ours, theirs })) {
      const started = performance.now();
      if ((await loop(count)) !== count) throw new Error("wrong answer");
      if (round >= 0) row[side].push(((performance.now() - started) * 1e6) / count);
    }
  }
  return row;
}

const awaiting = (call) => async (count) => {
  let n = 0;
  for (let index = 0; index < count; index++) n = await call(n);
  return n;
};

globalThis.measure = async () => {
  const plain = (n) => n + 1;
  const next = (n) => Promise.resolve(n + 1);
  const marked = await createMarked({ app: { next, plain, load: String } });
  const unmarked = await createUnmarked({ app: { next: plain, plain, load: String } });
  const same = (name, count) => compare("no @js.promise", count, marked[name], unmarked[name]);
  return {
    "a wait": await compare("await", 1e5, marked.waits, awaiting(next)),
    "a call with one wait": await compare("await", 1e5, awaiting(marked.once), awaiting(next)),
    "code that cannot wait": await same("splits", 1e5),
    "a host function that cannot wait": await same("callsHost", 1e6),
  };
};
