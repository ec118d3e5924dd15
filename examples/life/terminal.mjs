import instantiate from "./assembly/life.ts";

const { Life } = await instantiate();
const life = new Life(12, 6);
life.draw(1, 0, [".#.", "..#", "###"]);
life.draw(8, 2, ["###"]);

for (; life.generation < 4; life.step()) {
  console.log(`Generation ${life.generation}: ${life.population} alive\n${life}`);
}
