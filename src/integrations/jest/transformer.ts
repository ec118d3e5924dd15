import fs from "node:fs";
import { shortHash } from "../../common/short-hash.js";
import { glueSourceMap, type SourceMap } from "../../core/glue-source.js";
import { buildBlocking } from "../../core/standalone/blocking.js";
import type { BuildRequest } from "../../core/standalone/build-standalone.js";
import { checkIntegrationOptions } from "../../options/integration-options.js";
import type { LoaderOptions } from "../../options/types.js";
import {
  COVERAGE_VARIABLE,
  type CoverageOptions,
  isUntested,
  registerFiles,
  wantsCounters,
  warningForV8,
} from "./coverage.js";
import { renderForwarding } from "./forwarding.js";
import { readQueryFile } from "./query-files.js";

/** The part of Jest's `TransformOptions` that we read. */
export type JestContext = CoverageOptions & {
  config: { rootDir: string; moduleNameMapper?: BuildRequest["aliases"] };
  supportsStaticESM: boolean;
};

export interface Transformer {
  /** We add the counters to the binary, so Jest must not add any to the glue. */
  canInstrument: true;
  getCacheKey(text: string, file: string, context: JestContext): string;
  process(text: string, file: string, context: JestContext): { code: string; map: SourceMap };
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

  const build = (text: string, file: string, context: JestContext): string => {
    const { config, supportsStaticESM } = context;
    // A hand-written pattern may match a declaration, which has no code.
    if (file.endsWith(".d.ts")) return "";
    const target = readQueryFile(file, text);
    const isForwarding = supportsStaticESM && !target;
    const only = isUntested(context) ? "outlines" : isForwarding ? "names" : undefined;
    const { code, names, outlines, messages, files } = buildBlocking({
      ...(target ?? { file, query: "" }),
      root: config.rootDir,
      // These only affect emitted files, and may be functions, which cannot be sent to a thread.
      options: { ...options, name: undefined, outputPath: undefined, publicPath: undefined },
      syntax: supportsStaticESM ? "module" : "commonjs",
      isTest: true,
      importsPaths: true,
      aliases: config.moduleNameMapper,
      coverageVariable: wantsCounters(context) ? COVERAGE_VARIABLE : undefined,
      only,
    });
    touchOnChange(file, files);
    if (only === "names") return renderForwarding(names);
    for (const message of [...messages, ...warningForV8(target?.file ?? file, context)])
      process.stderr.write(`${message}\n`);
    return outlines.length > 0 ? registerFiles(outlines, context) + code : code;
  };

  return {
    canInstrument: true,
    // Only a build knows which files the result depends on. Our own cache makes a repeated build
    // fast.
    getCacheKey(text, file, context) {
      latest = { file, code: build(text, file, context) };
      return shortHash(latest.code, 32);
    },
    process(text, file, context) {
      const code = latest?.file === file ? latest.code : build(text, file, context);
      const module = {
        root: context.config.rootDir,
        file,
        query: "",
        ...readQueryFile(file, text),
      };
      return { code, map: glueSourceMap(module, code) };
    },
  };
}
