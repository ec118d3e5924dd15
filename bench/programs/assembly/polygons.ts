import { random, seed } from "./random";

class Point {
  constructor(public x: f64, public y: f64) {}
  minus(other: Point): Point { return new Point(this.x - other.x, this.y - other.y); }
  cross(other: Point): f64 { return this.x * other.y - this.y * other.x; }
  towards(other: Point, share: f64): Point { return new Point(this.x + (other.x - this.x) * share, this.y + (other.y - this.y) * share); }
}
class Edge {
  constructor(public from: Point, public to: Point) {}
  side(point: Point): f64 { return this.to.minus(this.from).cross(point.minus(this.from)); }
}

function edgesOf(polygon: Point[]): Edge[] {
  return polygon.map<Edge>((point: Point, i: i32, all: Point[]) => new Edge(point, all[(i + 1) % all.length]));
}

function clip(polygon: Point[], window: Point[]): Point[] {
  const borders = edgesOf(window);
  for (let b = 0; b < borders.length; b++) {
    const inside: Point[] = [];
    const edges = edgesOf(polygon);
    for (let e = 0; e < edges.length; e++) {
      const edge = edges[e];
      const from = borders[b].side(edge.from), to = borders[b].side(edge.to);
      if (from >= 0) inside.push(edge.from);
      if (from * to < 0) inside.push(edge.from.towards(edge.to, from / (from - to)));
    }
    polygon = inside;
  }
  return polygon;
}

export function run(): f64 {
  seed(23);
  const window = [new Point(20, 20), new Point(80, 20), new Point(90, 50), new Point(80, 80), new Point(20, 80)];
  let area: f64 = 0;
  for (let i = 0; i < 8000; i++) {
    const triangle = [new Point(random(100), random(100)), new Point(random(100), random(100)), new Point(random(100), random(100))];
    area += Math.abs(edgesOf(clip(triangle, window)).reduce<f64>((sum: f64, edge: Edge) => sum + edge.from.cross(edge.to), 0));
  }
  return area;
}
