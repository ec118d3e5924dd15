import { random, seed } from "./random";

export function run(): f64 {
  seed(5);
  const words: string[] = [];
  for (let i = 0; i < 2000; i++) words.push("word" + i.toString());
  const counts = new Map<string, i32>();
  for (let i = 0; i < 150000; i++) {
    const word = words[random(words.length)];
    counts.set(word, counts.has(word) ? counts.get(word) + 1 : 1);
  }
  return counts.size + counts.get("word7");
}
