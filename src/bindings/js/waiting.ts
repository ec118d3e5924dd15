// Writes what is special about `@js.promise`. `runtime/waiting/` runs it.
import { RESERVE_IMPORT } from "../../protocol/boundary.js";
import { block, objectLiteral, quote } from "../syntax.js";
import type { ModuleWriter } from "./module-writer.js";

/** The statements of a call of a marked export, by when they run. */
interface CallSteps {
  setUp: string[];
  lower: string[];
  run: string[];
  /** These get the export's result as `$value`. */
  finish: string[];
  cleanUp: string[];
}

/** The expression that creates an instance's `$waiting`. */
export function createWaiting(writer: ModuleWriter, hasStackTraces: boolean): string {
  const debugging = hasStackTraces
    ? writer.call("debug/blocked-calls.js", "debugWaiting", "$stackTraces")
    : undefined;
  return `new ${writer.call("waiting/waiting.js", "Waiting", "$heap", "$mode", debugging)}`;
}

export function waitingCall(
  label: string,
  { setUp, lower, run, finish, cleanUp }: CallSteps,
): string[] {
  const step = (name: string, parameters: string, body: string[]): string =>
    block(`$steps.${name} = (${parameters}) => {`, body, "};");
  const prepare = [
    ...setUp,
    ...(cleanUp.length > 0 ? [step("cleanUp", "", cleanUp)] : []),
    ...lower,
    step("run", "", run),
    step("finish", "$value", finish),
  ];
  return [block(`return $waiting.call(${quote(label)}, ($steps) => {`, prepare, "});")];
}

/** Wraps the body of an export that is not marked, but can reach a marked import. */
export function withoutWaiting(label: string, body: string[]): string[] {
  return [block(`return $waiting.withoutWaiting(${quote(label)}, () => {`, body, "});")];
}

/** The same as `toHost` in `host-calls.ts`, from its two halves. */
export function waitingImport(
  label: string,
  callHost: string,
  lowerResult: string,
  placeholder: string,
): string {
  return block(
    "($host) => $waiting.wrapImport(",
    [quote(label), callHost, `($result) => ${lowerResult}`, placeholder].map(
      (value) => `${value},`,
    ),
    ")",
  );
}

/** The entry for `link` of the import through which the module asks for space for its frames. */
export function reserveImport(): string {
  const { module, name } = RESERVE_IMPORT;
  return objectLiteral([
    `module: ${quote(module)}`,
    `name: ${quote(name)}`,
    "make: () => $waiting.stack.reserve",
  ]);
}
