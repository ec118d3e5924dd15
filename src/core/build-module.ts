import path from "node:path";
import { exportNames, renderModule, renderTranslation } from "../bindings/js/render.js";
import { chooseShape } from "../options/module-shape.js";
import { parseQuery, queryForPart } from "../options/query.js";
import type { LoaderOptions } from "../options/types.js";
import type { FileOutline } from "../protocol/coverage.js";
import { decodeText } from "../text/decode.js";
import type { BuildContext, Output } from "./build-context.js";
import { createCompileJob } from "./compile-job.js";
import { planDebugging } from "./debugging.js";
import { type Declaration, declarationOf, updateDeclaration } from "./declaration-file.js";
import { MAX_SYNC_BYTES, withEmbeddedMap } from "./delivery.js";
import { relativeName } from "./files.js";
import { withoutWarnings } from "./report.js";
import { runJob } from "./run-job.js";
import { targetOf } from "./runtime-files.js";

/**
 * Builds the module for a source file, and returns its JavaScript or the bare binary. The steps
 * are: merge the options, compile, deliver the binary, and generate the glue.
 */
export async function buildModule(
  given: BuildContext,
  output: Output,
  content: Buffer,
  options: LoaderOptions,
): Promise<string | Buffer> {
  const query = parseQuery(given.query);
  const shape = chooseShape(options, query, output.linksBinary);
  // The main module has already reported the warnings of this compile.
  const context = query.part ? withoutWarnings(given) : given;
  const job = { ...(await createCompileJob(context, content, options)), keep: query.keep };

  if (shape.raw) {
    // A bundler that links the binary has no `env` module to provide `abort`.
    const use = [...(output.linksBinary ? ["abort="] : []), ...(job.options.use ?? [])];
    const bare = { ...job, kind: "bare", options: { ...job.options, use } } as const;
    return Buffer.from((await runJob(context, bare, options)).binary);
  }

  job.sourceMap = output.wantsSourceMap(options.sourceMap);
  if (output.isTest || context.mode === "development") job.stackTraces = true;
  if (output.coverage) job.coverage = true;
  const compiled = await runJob(context, job, options);
  const translate = async (): Promise<string> =>
    (await runJob(context, { kind: "translate", binary: compiled.binary }, options)).code;
  if (query.part === "binary") return Buffer.from(withEmbeddedMap(compiled, false));
  if (query.part === "translation") return renderTranslation(await translate(), targetOf(output));

  if (options.declaration) {
    // All imports of a source share one declaration, so it follows the rule's options and ignores
    // the query.
    const whole = job.keep
      ? await runJob(withoutWarnings(context), { ...job, keep: undefined }, options)
      : compiled;
    await updateDeclaration(context, declarationOf(context, whole.boundary, options), options);
  }

  const canAwait = output.hasTopLevelAwait ?? output.syntax === "module";
  const sync = shape.sync || (shape.named && !canAwait);
  const request = output.requestForSelf?.(queryForPart(context.query, "translation"));
  const fallback =
    !shape.fallback || sync ? undefined : request ? { request } : { code: await translate() };
  const loading = output.deliver(compiled, options, sync);
  // WebKit fails if two modules load at once and both import one that awaits at its top level.
  const { location } = loading;
  const needsNoDownload =
    location.kind === "inline"
      ? location.bytes.length <= MAX_SYNC_BYTES
      : location.kind === "compiled";
  if (shape.named && output.keepsAwait && needsNoDownload && !fallback) loading.sync = true;
  return renderModule(compiled.boundary, {
    ...loading,
    ...targetOf(output),
    named: shape.named,
    isDevelopment: context.mode === "development",
    ...planDebugging(context, output, compiled),
    fallback,
    // An `@external` names a path from the file that declares it, or a package.
    locateHostModule: (request, file) =>
      file !== undefined && /^\.\.?\//.test(request)
        ? output.requestFor(path.resolve(context.root, path.dirname(file), request))
        : request,
  });
}

/** Returns a source's declaration, without building its module. */
export async function buildDeclaration(
  context: BuildContext,
  content: Buffer,
  options: LoaderOptions,
): Promise<Declaration> {
  const { boundary } = await runJob(
    context,
    await createCompileJob(context, content, options),
    options,
  );
  return declarationOf(context, boundary, options);
}

/**
 * Returns every name that a source's module can export, for an integration that must list them
 * before it knows the query.
 */
export async function exportsUnderAnyQuery(
  context: BuildContext,
  content: Buffer,
  options: LoaderOptions,
): Promise<string[]> {
  const { boundary } = await runJob(
    context,
    await createCompileJob(context, content, options),
    options,
  );
  return exportNames(boundary);
}

/** Returns what there is to cover in a source that no test has loaded. */
export async function buildOutline(
  context: BuildContext,
  content: Buffer,
  options: LoaderOptions,
): Promise<FileOutline[]> {
  const entry = relativeName(context, context.file);
  const job = { kind: "outline", entry, source: decodeText(content, entry) } as const;
  const { files } = await runJob(context, job, options);
  return files.map((outline) => ({ ...outline, file: context.file }));
}
