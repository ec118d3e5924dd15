/** Tells the host that a word was seen for the first time. */
@external("app", "discovered")
declare function discovered(word: string): void;

export class WordCount {
  word: string = "";
  count: i32;
}

/** Counts the words in texts. */
export class Tally {
  private counts: Map<string, i32> = new Map();

  add(text: string): void {
    const words = text.toLowerCase().split(" ");
    for (let index = 0; index < words.length; index++) {
      const word = words[index];
      if (!this.counts.has(word)) discovered(word);
      this.counts.set(word, this.counts.has(word) ? this.counts.get(word) + 1 : 1);
    }
  }

  /** The most frequent words, most frequent first. */
  top(limit: i32 = 3): WordCount[] {
    const words = this.counts.keys();
    const ranking: WordCount[] = [];
    for (let index = 0; index < words.length; index++) {
      ranking.push({ word: words[index], count: this.counts.get(words[index]) });
    }
    return ranking.sort((a, b) => b.count - a.count).slice(0, limit);
  }
}
