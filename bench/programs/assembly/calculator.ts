import { random, seed } from "./random";

class Token {
  constructor(public kind: string, public text: string) {}
}

abstract class Expression {
  abstract evaluate(variables: Map<string, f64>): f64;
}
class Literal extends Expression {
  constructor(public value: f64) { super(); }
  evaluate(variables: Map<string, f64>): f64 { return this.value; }
}
class Variable extends Expression {
  constructor(public name: string) { super(); }
  evaluate(variables: Map<string, f64>): f64 { return variables.get(this.name); }
}
class Operation extends Expression {
  constructor(public sign: string, public left: Expression, public right: Expression) { super(); }
  evaluate(variables: Map<string, f64>): f64 {
    const left = this.left.evaluate(variables), right = this.right.evaluate(variables);
    if (this.sign == "+") return left + right;
    return this.sign == "-" ? left - right : (left * right) % 1000;
  }
}

function tokenize(source: string): Token[] {
  const tokens: Token[] = [];
  let at = 0;
  while (at < source.length) {
    const letter = source.charAt(at);
    if (letter == " ") at++;
    else if ("+-*()".includes(letter)) { tokens.push(new Token("sign", letter)); at++; }
    else {
      let word = "";
      while (at < source.length && !" +-*()".includes(source.charAt(at))) word += source.charAt(at++);
      tokens.push(new Token(letter >= "0" && letter <= "9" ? "number" : "name", word));
    }
  }
  tokens.push(new Token("end", ""));
  return tokens;
}

class Parser {
  position: i32 = 0;
  constructor(public tokens: Token[]) {}
  sum(): Expression {
    let left = this.product();
    while (this.peek() == "+" || this.peek() == "-") left = new Operation(this.next().text, left, this.product());
    return left;
  }
  product(): Expression {
    let left = this.atom();
    while (this.peek() == "*") left = new Operation(this.next().text, left, this.atom());
    return left;
  }
  atom(): Expression {
    const token = this.next();
    if (token.kind == "number") return new Literal(parseFloat(token.text));
    if (token.kind == "name") return new Variable(token.text);
    const inner = this.sum();
    this.next();
    return inner;
  }
  peek(): string { return this.tokens[this.position].text; }
  next(): Token { return this.tokens[this.position++]; }
}

function formula(depth: i32): string {
  if (depth == 0) return random(2) == 0 ? random(100).toString() : ["width", "height", "depth"][random(3)];
  return "(" + formula(depth - 1) + " " + "+-*".charAt(random(3)) + " " + formula(depth - 1) + ")";
}

export function run(): f64 {
  seed(11);
  const variables = new Map<string, f64>();
  variables.set("width", 3).set("height", 5).set("depth", 7);
  let total: f64 = 0;
  for (let i = 0; i < 500; i++) total += new Parser(tokenize(formula(5))).sum().evaluate(variables);
  return total;
}
