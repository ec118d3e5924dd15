import { random, seed } from "./random";

class Queue {
  private costs: i32[] = [];
  private places: i32[] = [];

  get size(): i32 {
    return this.costs.length;
  }

  add(cost: i32, place: i32): void {
    this.costs.push(cost);
    this.places.push(place);
    for (let i = this.size - 1; i > 0 && this.costs[i] < this.costs[(i - 1) >> 1]; i = (i - 1) >> 1) {
      this.swap(i, (i - 1) >> 1);
    }
  }

  takeCheapest(): i32 {
    this.swap(0, this.size - 1);
    this.costs.pop();
    const place = <i32>this.places.pop();
    for (let i = 0, child = 1; child < this.size; i = child, child = 2 * i + 1) {
      if (child + 1 < this.size && this.costs[child + 1] < this.costs[child]) child++;
      if (this.costs[i] <= this.costs[child]) break;
      this.swap(i, child);
    }
    return place;
  }

  private swap(a: i32, b: i32): void {
    const cost = this.costs[a];
    this.costs[a] = this.costs[b];
    this.costs[b] = cost;
    const place = this.places[a];
    this.places[a] = this.places[b];
    this.places[b] = place;
  }
}

export function run(): f64 {
  seed(4);
  const width = 300;
  const terrain = new Uint8Array(width * width);
  for (let i = 0; i < terrain.length; i++) terrain[i] = 1 + random(9);
  const best = new Int32Array(terrain.length).fill(1 << 30);
  const moves = [1, -1, width, -width];
  const queue = new Queue();
  best[0] = 0;
  queue.add(0, 0);
  while (queue.size > 0) {
    const place = queue.takeCheapest();
    for (let i = 0; i < moves.length; i++) {
      const next = place + moves[i];
      if (next < 0 || next >= best.length || best[place] + terrain[next] >= best[next]) continue;
      best[next] = best[place] + terrain[next];
      queue.add(best[next], next);
    }
  }
  return best[best.length - 1];
}
