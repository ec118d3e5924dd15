import instantiate, { type WordCount } from "./assembly/words";

const vocabulary: string[] = [];
const { Tally } = await instantiate({ app: { discovered: (word) => vocabulary.push(word) } });

using tally = new Tally();
tally.add("the cat saw the dog and the dog saw nothing the whole day");

const describe = ({ word, count }: WordCount): string => `${word} (${count})`;
console.log(`${vocabulary.length} words, led by ${tally.top(1).map(describe).join()}`);
