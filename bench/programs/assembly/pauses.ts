class Entity {
  constructor(public id: i32, public next: Entity | null) {}
}

const world: Entity[] = [];
let latest: Entity | null = null;

/** Keeps this many objects alive, in lists of ten. */
export function keep(count: i32): void {
  for (let i = 0; i < count; i++) world[i / 10] = new Entity(i, i % 10 ? world[i / 10] : null);
}

export function frame(): void {
  for (let i = 0; i < 200; i++) latest = new Entity(i, null);
}
