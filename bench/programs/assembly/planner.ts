import { random, seed } from "./random";

class Task {
  needs: Task[] = [];
  finish: i32 = 0;
  constructor(public name: string, public duration: i32) {}
}

function visit(task: Task, done: Set<Task>, order: Task[]): void {
  if (done.has(task)) return;
  done.add(task);
  for (let i = 0; i < task.needs.length; i++) visit(task.needs[i], done, order);
  task.finish = task.duration + task.needs.reduce<i32>((latest: i32, need: Task) => (need.finish > latest ? need.finish : latest), 0);
  order.push(task);
}

export function run(): f64 {
  seed(25);
  let total = 0;
  for (let round = 0; round < 40; round++) {
    const byName = new Map<string, Task>();
    for (let i = 0; i < 500; i++) {
      const task = new Task("task-" + i.toString(), 1 + random(9));
      for (let n = i > 0 ? random(4) : 0; n > 0; n--) task.needs.push(byName.get("task-" + random(i).toString()));
      byName.set(task.name, task);
    }
    const done = new Set<Task>();
    const order: Task[] = [];
    for (let i = 499; i >= 0; i--) visit(byName.get("task-" + i.toString()), done, order);
    order.sort((a: Task, b: Task) => b.finish - a.finish);
    total += order[0].finish + order[250].name.length;
  }
  return total;
}
