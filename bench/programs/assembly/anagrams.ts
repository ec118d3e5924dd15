import { random, seed } from "./random";

function word(): string {
  let letters = "";
  for (let n = 3 + random(3); n > 0; n--) letters += String.fromCharCode(97 + random(9));
  return letters;
}

export function run(): f64 {
  seed(17);
  const groups = new Map<string, string[]>();
  const keys: string[] = [];
  for (let i = 0; i < 20000; i++) {
    const next = word();
    const key = next.split("").sort().join("");
    if (!groups.has(key)) {
      groups.set(key, []);
      keys.push(key);
    }
    const group = groups.get(key);
    if (!group.includes(next)) group.push(next);
  }
  let total = 0;
  for (let i = 0; i < keys.length; i++) total += groups.get(keys[i]).length * keys[i].length;
  return total;
}
