class Scanner {
  private position: i32 = 0;

  constructor(private text: string) {}

  get done(): bool {
    return this.position >= this.text.length;
  }

  private peek(): i32 {
    return this.done ? 0 : this.text.charCodeAt(this.position);
  }

  /** Reads a number, a word or one other character, and returns a value for it. */
  next(): i32 {
    let value = 0;
    if (this.peek() >= 48 && this.peek() <= 57) {
      while (this.peek() >= 48 && this.peek() <= 57) value = value * 10 + this.text.charCodeAt(this.position++) - 48;
    } else if (this.peek() >= 97) {
      for (; this.peek() >= 97; this.position++) value++;
    } else {
      this.position++;
    }
    return value;
  }
}

export function run(): f64 {
  const text = "let width = 1280 * scale + (margin - 16) / 2;\n".repeat(1000);
  let total = 0;
  for (let round = 0; round < 30; round++) {
    const scanner = new Scanner(text);
    while (!scanner.done) total += scanner.next();
  }
  return total;
}
