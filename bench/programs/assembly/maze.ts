import { random, seed } from "./random";

class Cell {
  constructor(public x: i32, public y: i32) {}
  key(): string { return `${this.x},${this.y}`; }
  neighbours(): Cell[] {
    return [new Cell(this.x + 1, this.y), new Cell(this.x - 1, this.y), new Cell(this.x, this.y + 1), new Cell(this.x, this.y - 1)];
  }
}
class Step {
  constructor(public cell: Cell, public previous: Step | null, public distance: i32) {}
}

const SIZE = 50;

function explore(walls: Set<string>): i32 {
  const seen = new Set<string>();
  const queue = [new Step(new Cell(25, 25), null, 0)];
  let total = 0;
  while (queue.length > 0) {
    const step = queue.shift();
    total += step.distance;
    const around = step.cell.neighbours();
    for (let i = 0; i < around.length; i++) {
      const cell = around[i];
      if (cell.x < 0 || cell.y < 0 || cell.x >= SIZE || cell.y >= SIZE) continue;
      const key = cell.key();
      if (walls.has(key) || seen.has(key)) continue;
      seen.add(key);
      queue.push(new Step(cell, step, step.distance + 1));
    }
  }
  return total;
}

export function run(): f64 {
  seed(13);
  let total = 0;
  for (let round = 0; round < 8; round++) {
    const walls = new Set<string>();
    for (let i = 0; i < 500; i++) walls.add(new Cell(random(SIZE), random(SIZE)).key());
    total += explore(walls);
  }
  return total;
}
