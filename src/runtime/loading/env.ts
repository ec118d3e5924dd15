// The imports that every AssemblyScript program may use without declaring them.

export function abort(
  message: string | null,
  file: string | null,
  line: number,
  column: number,
): never {
  throw new Error((message ?? "Aborted") + (file ? ` at ${file}:${line}:${column}` : ""));
}

export function trace(message: string, count: number, ...values: number[]): void {
  console.log(`trace: ${message}`, ...values.slice(0, count));
}

export function seed(): number {
  return Date.now() * Math.random();
}

/** For a prebuilt binary, whose strings cannot be read without knowing its compiler. */
export function abortUnread(): never {
  throw new Error("The WebAssembly module called abort");
}
