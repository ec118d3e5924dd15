/** Conway's Game of Life, on a board whose edges wrap around. */
export class Life {
  generation: i32 = 0;
  /** For each cell: 0 if it is dead, else how many generations it has lived, up to 255. */
  private ages: Uint8Array;
  private spare: Uint8Array;
  private glow: Uint8Array;

  constructor(
    public readonly width: i32,
    public readonly height: i32,
  ) {
    this.ages = new Uint8Array(width * height);
    this.spare = new Uint8Array(width * height);
    this.glow = new Uint8Array(width * height);
  }

  get population(): i32 {
    return this.ages.reduce<i32>((count, age) => count + i32(age > 0), 0);
  }

  /** Brings to life the cells that are `#` in a picture. */
  draw(left: i32, top: i32, rows: string[]): void {
    for (let y = 0; y < rows.length; y++) {
      for (let x = 0; x < rows[y].length; x++) {
        if (rows[y].charAt(x) == "#") this.ages[this.indexOf(left + x, top + y)] = 1;
      }
    }
  }

  /** Starts over, with each cell alive by the given chance. */
  scatter(chance: f64): void {
    this.generation = 0;
    for (let cell = 0; cell < this.ages.length; cell++) this.ages[cell] = u8(Math.random() < chance);
  }

  step(): void {
    const ages = this.ages;
    for (let y = 0; y < this.height; y++) {
      for (let x = 0; x < this.width; x++) {
        const cell = this.indexOf(x, y);
        const age = i32(ages[cell]);
        const neighbours = this.aliveAround(x, y) - i32(age > 0);
        const lives = neighbours == 3 || (neighbours == 2 && age > 0);
        this.spare[cell] = lives ? u8(min(age + 1, 255)) : 0;
        this.glow[cell] = age > 0 ? 255 : u8(i32(this.glow[cell]) * 7 / 8);
      }
    }
    this.ages = this.spare;
    this.spare = ages;
    this.generation++;
  }

  /** Paints a pixel for each cell: the young are warm, the old cool, and the dead fade. */
  paint(pixels: Uint8ClampedArray): void {
    for (let cell = 0; cell < this.ages.length; cell++) {
      const age = min(i32(this.ages[cell]), 16);
      const glow = i32(this.glow[cell]);
      pixels[cell * 4] = age ? 255 - age * 11 : 13 + glow / 4;
      pixels[cell * 4 + 1] = age ? 214 : 17 + glow / 9;
      pixels[cell * 4 + 2] = age ? 130 + age * 7 : 30 + glow / 3;
      pixels[cell * 4 + 3] = 255;
    }
  }

  toString(): string {
    let text = "";
    for (let cell = 0; cell < this.ages.length; cell++) {
      text += (this.ages[cell] ? "#" : ".") + ((cell + 1) % this.width ? " " : "\n");
    }
    return text;
  }

  private aliveAround(x: i32, y: i32): i32 {
    let count = 0;
    for (let dy = -1; dy <= 1; dy++) {
      for (let dx = -1; dx <= 1; dx++) count += i32(this.ages[this.indexOf(x + dx, y + dy)] > 0);
    }
    return count;
  }

  private indexOf(x: i32, y: i32): i32 {
    return ((y + this.height) % this.height) * this.width + ((x + this.width) % this.width);
  }
}
