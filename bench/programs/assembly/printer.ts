import { random, seed } from "./random";

interface Value {
  print(indent: string): string;
}
class Whole implements Value {
  constructor(public value: i32) {}
  print(indent: string): string { return this.value.toString(); }
}
class Text implements Value {
  constructor(public value: string) {}
  print(indent: string): string { return '"' + this.value.replaceAll('"', '\\"') + '"'; }
}
class Group implements Value {
  names: string[] = [];
  values: Value[] = [];
  print(indent: string): string {
    const lines: string[] = [];
    for (let i = 0; i < this.names.length; i++) lines.push(`${indent}  "${this.names[i]}": ${this.values[i].print(indent + "  ")}`);
    return "{\n" + lines.join(",\n") + "\n" + indent + "}";
  }
}

function make(depth: i32): Value {
  if (depth == 0 || random(8) == 0) {
    if (random(2) == 0) return new Whole(random(100000));
    return new Text(random(4) == 0 ? 'a "quoted" word' : "some plain text");
  }
  const group = new Group();
  for (let i = 0; i < 4; i++) {
    group.names.push("field" + i.toString());
    group.values.push(make(depth - 1));
  }
  return group;
}

export function run(): f64 {
  seed(24);
  let total = 0;
  for (let i = 0; i < 150; i++) total += make(4).print("").length;
  return total;
}
