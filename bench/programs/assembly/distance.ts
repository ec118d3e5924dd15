function editDistance(a: string, b: string): i32 {
  let previous = new Int32Array(b.length + 1);
  let current = new Int32Array(b.length + 1);
  for (let j = 0; j <= b.length; j++) previous[j] = j;
  for (let i = 1; i <= a.length; i++) {
    current[0] = i;
    for (let j = 1; j <= b.length; j++) {
      let best = previous[j - 1] + (a.charCodeAt(i - 1) == b.charCodeAt(j - 1) ? 0 : 1);
      if (previous[j] + 1 < best) best = previous[j] + 1;
      if (current[j - 1] + 1 < best) best = current[j - 1] + 1;
      current[j] = best;
    }
    const spare = previous;
    previous = current;
    current = spare;
  }
  return previous[b.length];
}

export function run(): f64 {
  return editDistance("the quick brown fox ".repeat(70), "a lazy dog sleeps on ".repeat(70));
}
