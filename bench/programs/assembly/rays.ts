class Vector {
  constructor(public x: f64, public y: f64, public z: f64) {}
  plus(o: Vector): Vector { return new Vector(this.x + o.x, this.y + o.y, this.z + o.z); }
  minus(o: Vector): Vector { return new Vector(this.x - o.x, this.y - o.y, this.z - o.z); }
  times(k: f64): Vector { return new Vector(this.x * k, this.y * k, this.z * k); }
  dot(o: Vector): f64 { return this.x * o.x + this.y * o.y + this.z * o.z; }
  unit(): Vector { return this.times(1 / Math.sqrt(this.dot(this))); }
}
class Ray {
  constructor(public origin: Vector, public direction: Vector) {}
}
class Hit {
  constructor(public sphere: Sphere, public distance: f64) {}
}
class Sphere {
  constructor(public center: Vector, public radius: f64, public color: Vector) {}
  intersect(ray: Ray): Hit | null {
    const toCenter = this.center.minus(ray.origin);
    const along = toCenter.dot(ray.direction);
    const gap = this.radius * this.radius - toCenter.dot(toCenter) + along * along;
    return along < 0.001 || gap < 0 ? null : new Hit(this, along - Math.sqrt(gap));
  }
}

function trace(ray: Ray, scene: Sphere[], depth: i32): Vector {
  let nearest: Hit | null = null;
  for (let i = 0; i < scene.length; i++) {
    const hit = scene[i].intersect(ray);
    if (hit != null && (nearest == null || hit.distance < nearest.distance)) nearest = hit;
  }
  if (nearest == null) return new Vector(0.1, 0.1, 0.2);
  const point = ray.origin.plus(ray.direction.times(nearest.distance));
  const normal = point.minus(nearest.sphere.center).unit();
  const color = nearest.sphere.color.times(Math.max(0, normal.dot(new Vector(1, 1, -1).unit())));
  if (depth == 0) return color;
  const reflected = ray.direction.minus(normal.times(2 * normal.dot(ray.direction)));
  return color.plus(trace(new Ray(point, reflected), scene, depth - 1).times(0.5));
}

export function run(): f64 {
  const scene: Sphere[] = [];
  for (let i = 0; i < 6; i++) scene.push(new Sphere(new Vector(1.5 * i - 4, i % 2, 6), 0.9, new Vector(0.2 * i, 0.5, 1)));
  let light = new Vector(0, 0, 0);
  for (let y = 0; y < 160; y++) {
    for (let x = 0; x < 240; x++)
      light = light.plus(trace(new Ray(new Vector(0, 0, 0), new Vector(x - 120, y - 80, 160).unit()), scene, 3));
  }
  return light.x + light.y + light.z;
}
