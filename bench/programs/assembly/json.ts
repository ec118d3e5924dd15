import { JSON } from "json-as";

@json
class Item {
  id: i32 = 0;
  name: string = "";
  price: f64 = 0;
  tags: string[] = [];
}

@json
class Order {
  customer: string = "";
  items: Item[] = [];
}

export function run(): f64 {
  const order = new Order();
  order.customer = "Ada";
  for (let i = 0; i < 50; i++) {
    order.items.push({ id: i, name: "item " + i.toString(), price: <f64>i * 1.25, tags: ["new", "sale"] });
  }
  let total: f64 = 0;
  for (let round = 0; round < 400; round++) {
    const text = JSON.stringify(order);
    total += text.length + JSON.parse<Order>(text).items[round % 50].price;
  }
  return total;
}
