import fs from "node:fs";
import { shortHash } from "../../common/short-hash.js";
import { buildBlocking } from "../../core/standalone/blocking.js";
import type { BuildRequest } from "../../core/standalone/build-standalone.js";
import { checkIntegrationOptions } from "../../options/integration-options.js";
import type { LoaderOptions } from "../../options/types.js";
import { renderForwarding } from "./forwarding.js";
import { readQueryFile } from "./query-files.js";

/** The part of Jest's `TransformOptions` that we read. */
export interface JestContext {
  config: { rootDir: string; moduleNameMapper?: BuildRequest["aliases"] };
  supportsStaticESM: boolean;
}

export interface Transformer {
  /** Keeps the glue out of coverage reports, where it would be mistaken for the source. */
  canInstrument: true;
  getCacheKey(text: string, file: string, context: JestContext): string;
  process(text: string, file: string, context: JestContext): { code: string };
}

/** Under `--watch --runInBand`, Jest keeps a file's code for as long as its time stamp stays. */
function touchOnChange(file: string, dependencies: string[]): void {
  if (process.send || !process.argv.some((flag) => /^--watch(All)?(=true)?$/.test(flag))) return;
  const watchers = dependencies
    .filter((other) => other !== file && fs.statSync(other, { throwIfNoEntry: false })?.isFile())
    .map((other) =>
      fs.watch(other, { persistent: false }, () => {
        for (const watcher of watchers) watcher.close();
        if (fs.existsSync(file)) fs.utimesSync(file, new Date(), new Date());
      }),
    );
}

export function createTransformer(options: LoaderOptions = {}): Transformer {
  checkIntegrationOptions(options, "Jest");
  // Jest asks for the key, and at once for the code if that is new.
  let latest: { file: string; code: string } | undefined;

  const build = (
    text: string,
    file: string,
    { config, supportsStaticESM }: JestContext,
  ): string => {
    // A hand-written pattern may match a declaration, which has no code.
    if (file.endsWith(".d.ts")) return "";
    const target = readQueryFile(file, text);
    const namesOnly = supportsStaticESM && !target;
    const { code, names, messages, files } = buildBlocking({
      ...(target ?? { file, query: "" }),
      root: config.rootDir,
      // These only affect emitted files, and may be functions, which cannot be sent to a thread.
      options: { ...options, name: undefined, outputPath: undefined, publicPath: undefined },
      syntax: supportsStaticESM ? "module" : "commonjs",
      isTest: true,
      importsPaths: true,
      aliases: config.moduleNameMapper,
      namesOnly,
    });
    touchOnChange(file, files);
    if (namesOnly) return renderForwarding(names);
    for (const message of messages) process.stderr.write(`${message}\n`);
    return code;
  };

  return {
    canInstrument: true,
    // Only a build knows which files the result depends on. Our own cache makes a repeated build
    // fast.
    getCacheKey(text, file, context) {
      latest = { file, code: build(text, file, context) };
      return shortHash(latest.code, 32);
    },
    process: (text, file, context) => ({
      code: latest?.file === file ? latest.code : build(text, file, context),
    }),
  };
}
