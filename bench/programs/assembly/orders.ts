import { random, seed } from "./random";

class Line {
  constructor(public product: string, public count: i32, public price: f64) {}
}
class Order {
  lines: Line[] = [];
  constructor(public customer: string, public isPaid: bool) {}
  total(): f64 { return this.lines.reduce<f64>((sum: f64, line: Line) => sum + line.count * line.price, 0); }
}
class Summary {
  constructor(public customer: string, public spent: f64) {}
}

const PRODUCTS = ["tea", "coffee", "bread", "cheese", "apples", "rice"];

function report(): f64 {
  const orders: Order[] = [];
  for (let i = 0; i < 400; i++) {
    const order = new Order("customer " + random(60).toString(), random(4) > 0);
    for (let n = random(5); n >= 0; n--) order.lines.push(new Line(PRODUCTS[random(6)], 1 + random(3), 0.25 * random(40)));
    orders.push(order);
  }
  const summaries = orders
    .filter((order: Order) => order.isPaid && order.lines.some((line: Line) => line.product == "tea"))
    .map<Summary>((order: Order) => new Summary(order.customer, order.total()))
    .sort((a: Summary, b: Summary) => (a.spent < b.spent ? 1 : a.spent > b.spent ? -1 : 0));
  return summaries[0].customer.length + summaries.reduce<f64>((sum: f64, each: Summary) => sum + each.spent, 0);
}

export function run(): f64 {
  seed(12);
  let total: f64 = 0;
  for (let i = 0; i < 60; i++) total += report();
  return total;
}
