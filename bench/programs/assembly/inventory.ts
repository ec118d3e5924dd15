import { random, seed } from "./random";

class Item {
  constructor(public name: string, public count: i32) {}
}
class State {
  constructor(public items: Item[], public notes: string[], public money: i32) {}
}

let current = "";

function apply(state: State, kind: string, name: string): State {
  current = name;
  if (kind == "buy") {
    const items = state.items.some((item: Item) => item.name == current)
      ? state.items.map<Item>((item: Item) => (item.name == current ? new Item(item.name, item.count + 1) : item))
      : state.items.concat([new Item(name, 1)]);
    return new State(items, state.notes, state.money - 3);
  }
  if (kind == "drop") return new State(state.items.filter((item: Item) => item.name != current), state.notes, state.money + 5);
  return new State(state.items, state.notes.slice(-5).concat([`saw ${name} with ${state.money} left`]), state.money);
}

export function run(): f64 {
  seed(21);
  const kinds = ["buy", "buy", "drop", "note"];
  const names = ["rope", "lamp", "map", "bread", "knife", "coat", "flint", "flask", "tent", "boots"];
  let state = new State([], [], 0);
  for (let i = 0; i < 60000; i++) state = apply(state, kinds[random(4)], names[random(10)]);
  return state.money + state.notes.join("").length + state.items.reduce<i32>((sum: i32, item: Item) => sum + item.count, 0);
}
