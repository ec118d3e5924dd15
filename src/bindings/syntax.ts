// Users' text enters generated code through this file only.

// prettier-ignore
const RESERVED = new Set([
  "arguments", "await", "break", "case", "catch", "class", "const", "continue", "debugger",
  "default", "delete", "do", "else", "enum", "eval", "export", "extends", "false", "finally", "for",
  "function", "if", "implements", "import", "in", "instanceof", "interface", "let", "new", "null",
  "package", "private", "protected", "public", "return", "static", "super", "switch", "this",
  "throw", "true", "try", "typeof", "undefined", "var", "void", "while", "with", "yield",
]);

export function quote(text: string): string {
  return JSON.stringify(text);
}

function isName(text: string): boolean {
  return /^[\p{ID_Start}_$][\p{ID_Continue}$]*$/u.test(text);
}

/** A name as the key in an object literal, a class or a type. */
export function key(name: string): string {
  if (name === "__proto__") return `[${quote(name)}]`;
  return isName(name) ? name : quote(name);
}

/** A name after `as` in an export list. */
export function exportName(name: string): string {
  return isName(name) ? name : quote(name);
}

export function access(object: string, name: string): string {
  return isName(name) ? `${object}.${name}` : `${object}[${quote(name)}]`;
}

/** Creates unique identifiers that resemble the requested names. */
export class Scope {
  private readonly taken: Set<string>;

  constructor(taken: string[] = []) {
    this.taken = new Set([...RESERVED, ...taken]);
  }

  /** An identifier of the user's. It never starts with `$`, as all of ours do. */
  declare(wanted: string): string {
    return this.unique(wordOf(wanted).replace(/^(?=[^\p{ID_Start}_]|$)/u, "_"));
  }

  /** An identifier of ours. */
  declareOwn(wanted: string): string {
    return this.unique(`$${wordOf(wanted)}`);
  }

  private unique(stem: string): string {
    let name = stem;
    for (let count = 2; this.taken.has(name); count++) name = `${stem}${count}`;
    this.taken.add(name);
    return name;
  }
}

export function parameterNames(parameters: { name: string }[]): string[] {
  const scope = new Scope();
  return parameters.map(({ name }) => scope.declare(name));
}

function wordOf(text: string): string {
  return text
    .split(/[^\p{ID_Continue}$]+/u)
    .filter(Boolean)
    .join("_");
}

export function indent(lines: string[]): string[] {
  return lines.flatMap((line) => line.split("\n")).map((line) => line && `  ${line}`);
}

/** `open`, the lines indented, then `close`, as one text. */
export function block(open: string, lines: string[], close = "}"): string {
  return lines.length === 0 ? open + close : [open, ...indent(lines), close].join("\n");
}

export function objectLiteral(properties: string[]): string {
  return block(
    "{",
    properties.map((property) => `${property},`),
  );
}

/** An object literal on one line, of our own names. It leaves out what is undefined. */
export function inlineObject(
  values: Record<string, string | number | boolean | undefined>,
): string {
  const given = Object.entries(values).filter(([, value]) => value !== undefined);
  return given.length === 0
    ? "{}"
    : `{ ${given.map(([name, value]) => `${name}: ${value}`).join(", ")} }`;
}

/** An export of the binary. */
export function wasm(name: string): string {
  return access("$wasm", name);
}
