import { random, seed } from "./random";

function compress(text: string): i32[] {
  const codes = new Map<string, i32>();
  for (let i = 0; i < 128; i++) codes.set(String.fromCharCode(i), i);
  const output: i32[] = [];
  let phrase = "";
  for (let i = 0; i < text.length; i++) {
    const longer = phrase + text.charAt(i);
    if (codes.has(longer)) phrase = longer;
    else {
      output.push(codes.get(phrase));
      codes.set(longer, codes.size);
      phrase = text.charAt(i);
    }
  }
  output.push(codes.get(phrase));
  return output;
}

function expand(codes: i32[]): string {
  const phrases: string[] = [];
  for (let i = 0; i < 128; i++) phrases.push(String.fromCharCode(i));
  let previous = phrases[codes[0]];
  let text = previous;
  for (let i = 1; i < codes.length; i++) {
    const phrase = codes[i] < phrases.length ? phrases[codes[i]] : previous + previous.charAt(0);
    text += phrase;
    phrases.push(previous + phrase.charAt(0));
    previous = phrase;
  }
  return text;
}

export function run(): f64 {
  seed(22);
  const words = ["the ", "quick ", "brown ", "fox ", "jumps ", "over ", "a ", "lazy ", "dog. "];
  let text = "";
  while (text.length < 120000) text += words[random(9)];
  const codes = compress(text);
  return expand(codes) == text ? codes.length : -1;
}
