// Gives Vitest's coverage the true figures for the sources, and keeps the glue out of it.
//
// Relies on `vitest.coverageProvider`, and on replacing its methods. `isIncluded` (Vitest 4 and later)
// and `testExclude` (Vitest 3) are not documented.
import path from "node:path";
import { emptyCoverage, renderRegistration } from "../../bindings/js/coverage.js";
import type { Output } from "../../core/build-context.js";
import { buildOutline } from "../../core/build-module.js";
import { isGluePath } from "../../core/glue-source.js";
import { buildOnDisk } from "../../core/standalone/build-on-disk.js";
import { combineErrors, type DiskContext } from "../../core/standalone/disk-context.js";
import { splitQuery } from "../../core/standalone/sources.js";
import type { LoaderOptions } from "../../options/types.js";
import type { FileOutline } from "../../protocol/coverage.js";
import { withSlashes } from "../../text/paths.js";

const COVERAGE_VARIABLE = "__VITEST_COVERAGE__";

/** The part of istanbul's `CoverageMap` that we use. */
interface CoverageMap {
  data: Record<string, { s: object } | undefined>;
  filter(keep: (file: string) => boolean): void;
  addFileCoverage(data: object): void;
}

interface Provider {
  name: string;
  isIncluded?(file: string, ...rest: unknown[]): boolean;
  testExclude?: { shouldInstrument(file: string): boolean };
  onFileTransform?(code: string, id: string, ...rest: unknown[]): unknown;
  generateCoverage(...values: unknown[]): Promise<CoverageMap>;
}

export interface Vitest {
  config: { coverage: { enabled: boolean } };
  coverageProvider?: Provider | null;
}

/**
 * Vitest 3.0 gives plugins no way to its provider, so the sources cannot be measured. This keeps the
 * glue out of the report, and says so. Relies on `_vitest`, which has the command line's options too.
 */
export function leaveOutOfCoverage(config: object, context: DiskContext, code: string): string {
  if (!(config as { _vitest?: Partial<Vitest["config"]> })._vitest?.coverage?.enabled) return code;
  const text = `${path.basename(context.file)} is left out of the coverage report. Measuring it needs Vitest 3.1 or later.`;
  context.report({ severity: "warning", text });
  return `/* istanbul ignore file -- @preserve */ /* v8 ignore start -- @preserve */ ${code}`;
}

export class VitestCoverage {
  private patched?: Provider;
  private isReporting = false;
  /** The sources that the current report has asked for because no test has loaded them. */
  private readonly untested = new Map<string, FileOutline[]>();

  /** `isOurs` takes a path, or a module's id. */
  constructor(
    private readonly vitest: Vitest,
    private readonly isOurs: (id: string) => boolean,
  ) {}

  private get provider(): Provider | undefined {
    return (this.vitest.config.coverage.enabled && this.vitest.coverageProvider) || undefined;
  }

  get wantsCounters(): boolean {
    return this.provider?.name === "istanbul";
  }

  /** Builds a module with counters, and registers the files that the configuration does not exclude. */
  async load(context: DiskContext, output: Output, options: LoaderOptions): Promise<string> {
    const { provider } = this;
    let files: FileOutline[] = [];
    const coverage = {
      variable: COVERAGE_VARIABLE,
      pathOf: withSlashes,
      onFiles: (all: FileOutline[]) => void (files = all),
    };
    const code = await buildOnDisk(context, { ...output, coverage }, options);
    const included = files.filter(
      ({ file }) => provider?.isIncluded?.(file) ?? provider?.testExclude?.shouldInstrument(file),
    );
    return renderRegistration(COVERAGE_VARIABLE, included) + code;
  }

  /** Whether the provider is loading a module only to list it as untested. It adds `cache` to the query, or `v` in Vitest 3.1. */
  isUntested(query: string): boolean {
    return this.wantsCounters && this.isReporting && /[?&](cache|v)=/.test(query);
  }

  /** Returns an empty module, and keeps the source's outline for the report. */
  async loadUntested(context: DiskContext, options: LoaderOptions): Promise<string> {
    try {
      const outlines = await buildOutline(context, await context.readFile(context.file), options);
      this.untested.set(
        context.file,
        outlines.map((outline) => ({ ...outline, file: withSlashes(context.file) })),
      );
    } catch (error) {
      throw combineErrors(context, error);
    }
    return "export {};";
  }

  /** Call this for each module that is loaded. Vitest creates the provider after its plugins. */
  patchProvider(): void {
    const { provider } = this;
    if (!provider || provider === this.patched) return;
    this.patched = provider;
    const { isIncluded, onFileTransform, generateCoverage } = provider;
    if (isIncluded && !this.wantsCounters)
      provider.isIncluded = (file, ...rest) =>
        !this.isOurs(file) && isIncluded.call(provider, file, ...rest);
    // The provider expects to have instrumented an untested file. That is an empty module, not the glue.
    if (onFileTransform)
      provider.onFileTransform = (code, id, ...rest) =>
        this.isOurs(id) && !(this.isReporting && this.untested.has(path.resolve(splitQuery(id)[0])))
          ? undefined
          : onFileTransform.call(provider, code, id, ...rest);
    provider.generateCoverage = async (...values) => {
      this.isReporting = true;
      this.untested.clear();
      try {
        return this.correct(await generateCoverage.apply(provider, values));
      } finally {
        this.isReporting = false;
      }
    };
  }

  private correct(map: CoverageMap): CoverageMap {
    // Vitest 4 reads the paths of tested files as globs, so it may have asked for those too.
    for (const file of this.untested.keys())
      if (Object.keys(map.data[withSlashes(file)]?.s ?? {}).length > 0) this.untested.delete(file);
    const isSpurious = (file: string): boolean =>
      this.wantsCounters ? this.untested.has(path.resolve(file)) : this.isOurs(file);
    map.filter((file) => !isSpurious(file) && !isGluePath(file));
    for (const outline of [...this.untested.values()].flat())
      map.addFileCoverage(emptyCoverage(outline));
    return map;
  }
}
