// Reads istanbul's comments, such as `/* istanbul ignore next */`.

export type Hint = "next" | "if" | "else";

const HINT = /\/[/*]\s*istanbul\s+ignore\s+(next|if|else|file)\b/g;
const SPACE_AND_COMMENTS = /(?:\s|\/\/.*|\/\*[^]*?\*\/)*/y;

export function ignoresFile(text: string): boolean {
  return [...text.matchAll(HINT)].some(([, hint]) => hint === "file");
}

/** Returns each hint by the position of the code that follows it. */
export function readHints(text: string): Map<number, Hint> {
  const hints = new Map<number, Hint>();
  for (const { 1: hint, index } of text.matchAll(HINT)) {
    SPACE_AND_COMMENTS.lastIndex = index;
    SPACE_AND_COMMENTS.exec(text);
    hints.set(SPACE_AND_COMMENTS.lastIndex, hint as Hint);
  }
  return hints;
}
