export function hex(@clamp(0, 255) red: i32, @clamp(0, 255) green: i32, @clamp(0, 255) blue: i32): string {
  return "#" + ((red << 16) | (green << 8) | blue).toString(16).padStart(6, "0");
}

export class Dimmer {
  level: f64 = 1;

  dim(@clamp(0, 1) level: f64): void {
    this.level = level;
  }
}
