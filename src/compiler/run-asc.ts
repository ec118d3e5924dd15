import type { AscCli } from "./asc-types.js";
import type { CompileJob } from "./job.js";

export const OUT_FILE = "asc-loader-output.wasm";
/** asc always looks for a configuration. Ours is merged already, so it is sent where none is. */
export const NO_CONFIG = "asc-loader-no-config.json";

/** The options that `compile.ts` and `sources.ts` carry out themselves. */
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
  if (job.sourceMap) argv.push("--sourceMap");
  for (const [name, value] of Object.entries(job.options)) {
    if (NOT_FOR_ASC.includes(name) || value === false || String(value) === "") continue;
    argv.push(`--${name}`, ...(value === true ? [] : [String(value)]));
  }
  return argv;
}

/**
 * Runs asc, and turns a crash into an exception. asc reports one by printing a banner with the
 * stack and calling `process.exit(1)`; both are this thread's own, and are put back afterwards.
 */
export async function runAsc(
  cli: AscCli,
  ...parameters: Parameters<AscCli["main"]>
): ReturnType<AscCli["main"]> {
  const { error } = console;
  const { exit } = process;
  let crash: string | undefined;
  console.error = (...values: unknown[]) => {
    const banner = /compiler has crashed during [^]*?(?:useful|console)\?\W*(?:Error: )?(.*)/.exec(
      String(values[0]),
    );
    if (banner) crash = banner[1];
    else error(...values);
  };
  process.exit = (code) => {
    throw new Error(crash ?? `process.exit(${code ?? ""}) was called`);
  };
  try {
    return await cli.main(...parameters);
  } finally {
    console.error = error;
    process.exit = exit;
  }
}
