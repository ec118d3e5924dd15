import { random, seed } from "./random";

function sort(values: i32[], low: i32, high: i32): void {
  if (low >= high) return;
  const pivot = values[(low + high) >> 1];
  let left = low;
  let right = high;
  while (left <= right) {
    while (values[left] < pivot) left++;
    while (values[right] > pivot) right--;
    if (left > right) break;
    const moved = values[left];
    values[left++] = values[right];
    values[right--] = moved;
  }
  sort(values, low, right);
  sort(values, left, high);
}

export function run(): f64 {
  seed(3);
  const values: i32[] = [];
  for (let i = 0; i < 100000; i++) values.push(random(1000000));
  sort(values, 0, values.length - 1);
  return values[0] + values[50000] + values[99999];
}
