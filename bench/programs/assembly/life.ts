import { random, seed } from "./random";

const SIZE = 100;

function emptyGrid(): i32[][] {
  const grid: i32[][] = [];
  for (let y = 0; y < SIZE; y++) grid.push(new Array<i32>(SIZE).fill(0));
  return grid;
}

function neighbours(grid: i32[][], x: i32, y: i32): i32 {
  let count = -grid[y][x];
  for (let dy = -1; dy <= 1; dy++) {
    for (let dx = -1; dx <= 1; dx++) count += grid[y + dy][x + dx];
  }
  return count;
}

export function run(): f64 {
  seed(2);
  let grid = emptyGrid();
  for (let y = 1; y < SIZE - 1; y++) for (let x = 1; x < SIZE - 1; x++) grid[y][x] = random(2);
  let births = 0;
  for (let generation = 0; generation < 40; generation++) {
    const next = emptyGrid();
    for (let y = 1; y < SIZE - 1; y++) {
      for (let x = 1; x < SIZE - 1; x++) {
        const count = neighbours(grid, x, y);
        next[y][x] = count == 3 || (count == 2 && grid[y][x] == 1) ? 1 : 0;
        if (next[y][x] > grid[y][x]) births++;
      }
    }
    grid = next;
  }
  return births;
}
