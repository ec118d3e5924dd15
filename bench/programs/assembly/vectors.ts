class Vector {
  constructor(public x: f64, public y: f64, public z: f64) {}
  plus(other: Vector): Vector {
    return new Vector(this.x + other.x, this.y + other.y, this.z + other.z);
  }
  times(factor: f64): Vector {
    return new Vector(this.x * factor, this.y * factor, this.z * factor);
  }
}

export function run(): f64 {
  let position = new Vector(1, 0, 0);
  let velocity = new Vector(0, 1, 0.5);
  for (let step = 0; step < 80000; step++) {
    velocity = velocity.plus(position.times(-0.001));
    position = position.plus(velocity.times(0.001));
  }
  return position.x + position.y + position.z;
}
