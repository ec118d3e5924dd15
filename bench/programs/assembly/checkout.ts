import { random, seed } from "./random";

class Customer {
  constructor(public arrival: i32, public items: i32) {}
}
class Event {
  constructor(public time: i32, public kind: string, public till: i32, public customer: Customer) {}
}

class Agenda {
  events: Event[] = [];
  add(event: Event): void {
    const events = this.events;
    let at = events.push(event) - 1;
    for (; at > 0 && events[(at - 1) >> 1].time > event.time; at = (at - 1) >> 1) events[at] = events[(at - 1) >> 1];
    events[at] = event;
  }
  take(): Event {
    const events = this.events;
    const first = events[0], last = events.pop();
    let at = 0;
    for (let child = 1; child < events.length; child = 2 * at + 1) {
      if (child + 1 < events.length && events[child + 1].time < events[child].time) child++;
      if (events[child].time >= last.time) break;
      events[at] = events[child];
      at = child;
    }
    if (at < events.length) events[at] = last;
    return first;
  }
}

export function run(): f64 {
  seed(16);
  const agenda = new Agenda();
  const queues: Customer[][] = [[], [], [], [], [], []];
  agenda.add(new Event(0, "arrive", 0, new Customer(0, 1)));
  let waited: f64 = 0;
  for (let step = 0; step < 150000; step++) {
    const event = agenda.take();
    const queue = queues[event.till];
    if (event.kind == "arrive") {
      const next = event.time + 1 + random(5);
      agenda.add(new Event(next, "arrive", random(6), new Customer(next, 1 + random(25))));
      if (queue.push(event.customer) > 1) continue;
    } else waited += event.time - queue.shift().arrival;
    if (queue.length > 0) agenda.add(new Event(event.time + queue[0].items, "leave", event.till, queue[0]));
  }
  return waited;
}
