interface Shape {
  area(): f64;
}

class Circle implements Shape {
  constructor(private radius: f64) {}
  area(): f64 {
    return Math.PI * this.radius * this.radius;
  }
}

class Rectangle implements Shape {
  constructor(private width: f64, private height: f64) {}
  area(): f64 {
    return this.width * this.height;
  }
}

export function run(): f64 {
  const shapes: Shape[] = [];
  for (let i = 0; i < 1000; i++) {
    if (i % 3 == 0) shapes.push(new Circle(i));
    else shapes.push(new Rectangle(i, 2));
  }
  let total: f64 = 0;
  for (let round = 0; round < 1000; round++) {
    for (let i = 0; i < shapes.length; i++) total += shapes[i].area();
    total -= shapes.reduce((sum: f64, shape: Shape): f64 => sum + shape.area() / 2, <f64>0);
  }
  return total;
}
