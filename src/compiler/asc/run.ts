import type { CompileJob } from "../../protocol/job.js";
import { NO_CONFIG, OUT_FILE } from "./files.js";
import type { AscCli } from "./types.js";

/** The options that `compile.ts` and `sources.ts` implement themselves. */
const NOT_FOR_ASC = ["lib", "path", "disableWarning", "runtime"];

export function toArguments(
  job: CompileJob,
  entry: string,
  runtime: string,
  baseDir: string,
): string[] {
  // A value that starts with a dash would read as the next option.
  const argv = [
    `./${entry}`,
    "--runtime",
    runtime,
    "--baseDir",
    `./${baseDir}`.replace(/^\.\/(?=\w:)/, ""),
  ];
  argv.push("--config", NO_CONFIG, "--outFile", OUT_FILE, "--noColors");
  if (job.sourceMap || job.stackTraces) argv.push("--sourceMap");
  for (const [name, value] of Object.entries(job.options)) {
    if (NOT_FOR_ASC.includes(name) || value === false || String(value) === "") continue;
    argv.push(`--${name}`, ...(value === true ? [] : [String(value)]));
  }
  return argv;
}

/**
 * Matches asc's crash report: the stage, and the first line of the stack unless Binaryen crashed.
 */
const CRASH = /compiler has crashed during (\w+)(?:[^]*?useful\?\W*(?:Error: )?(.*))?/;

/**
 * Runs asc, and turns a crash into an exception. asc reports one by printing a banner with the
 * stack and calling `process.exit(1)`; both are this thread's own, and are put back afterwards.
 */
export async function runAsc(
  cli: AscCli,
  ...parameters: Parameters<AscCli["main"]>
): ReturnType<AscCli["main"]> {
  const { exit, stderr } = process;
  const write = stderr.write.bind(stderr) as (...values: unknown[]) => boolean;
  let crash: string | undefined;
  stderr.write = (chunk: unknown, ...rest: unknown[]) => {
    const [, stage, reason] = CRASH.exec(String(chunk)) ?? [];
    if (!stage) return write(chunk, ...rest);
    const advice = stage === "runPasses" ? '. Check the names in the option "runPasses"' : "";
    crash = reason ?? `Binaryen failed in ${stage}${advice}`;
    return true;
  };
  process.exit = (code) => {
    throw new Error(crash ?? `process.exit(${code ?? ""}) was called`);
  };
  try {
    return await cli.main(...parameters);
  } finally {
    Reflect.deleteProperty(stderr, "write");
    process.exit = exit;
  }
}
